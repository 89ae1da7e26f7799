"""Checks for notebook 07."""

from typing import Any

from ..model.allocation import Allocation
from ..model.pumping_station import pumping_station
from ..model.system import System
from ..paper.examples import example
from ..solvers.front import pareto_front
from ..solvers.optimize import maximize_reliability, minimize_cost
from ._designs import as_design
from .verdicts import Wrong, expect_number


def exercise_1(answer: Any) -> str:
    system, target = System(pumping_station().subsystems[:3]), 0.99
    design, best = _design(system, answer), minimize_cost(system, target)
    if design.reliability < target:
        raise Wrong(
            f"That design reaches only {design.reliability:.4f}. Keep those that reach 0.99."
        )
    if design.cost > best.cost:
        raise Wrong(f"It reaches the target for {design.cost:g}, but a cheaper design does too.")
    return f"It costs {design.cost:g} and reaches {design.reliability:.4f}."


def exercise_2(answer: Any) -> str:
    system = example("P1")
    now = maximize_reliability(system, 3 * system.base_cost)
    halved = minimize_cost(system, 1 - now.unreliability / 2)
    extra = halved.cost - now.cost
    rounded = minimize_cost(system, 1 - round(now.unreliability, 3) / 2)
    slips = [
        (halved.cost, f"That is the whole cost. How much more than {now.cost:g} is it?"),
        (rounded.cost - now.cost, "Nearly: you rounded Q. Use best.unreliability as it is."),
    ]
    advice = "Halve the unreliability, and ask for the cheapest design that reaches 1 − Q/2."
    expect_number(getattr(answer, "cost", answer), extra, advice, slips, 1e-9)
    return f"That is {extra / now.cost:.0%} more money for half the failures."


def exercise_3(answer: Any) -> str:
    system, damage = pumping_station(), 600

    def bill(design: Allocation) -> float:
        return design.cost + damage * design.unreliability

    design, best = _design(system, answer), min(pareto_front(system), key=bill)
    if bill(design) > bill(best):
        side = "too much" if design.cost > best.cost else "too little, or in the wrong places"
        raise Wrong(f"Its cost plus expected damage is {bill(design):.1f}. It spends {side}.")
    return f"It costs {design.cost:g}, and {bill(design):.1f} with the expected damage."


def _design(system: System, answer: Any) -> Allocation:
    """The notebook also keeps a design as (cost, risk, k)."""
    is_triple = isinstance(answer, tuple) and len(answer) == 3 and isinstance(answer[2], tuple)
    return as_design(system, answer[2] if is_triple else answer)
