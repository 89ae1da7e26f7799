"""Checks for notebook 00."""

from typing import Any

from ..paper.examples import example
from ..solvers.optimize import minimize_cost
from .verdicts import expect_number


def exercise_1(least_cost: Any) -> str:
    """The least cost at which P1 reaches 0.9; the design itself will do."""
    system = example("P1")
    least, answer = minimize_cost(system, 0.9).cost, getattr(least_cost, "cost", least_cost)
    slips = [(3 * system.base_cost, "That is the cost of the design above.")]
    expect_number(answer, least, "Ask ra.minimize_cost for a target of 0.9.", slips, 1e-9)
    return f"That is {least / system.base_cost:.1f} times the cost without redundancy."
