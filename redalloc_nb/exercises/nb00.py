"""Checks for notebook 00."""

from typing import Any

from ..paper.examples import example
from ..solvers.optimize import maximize_reliability, minimize_cost
from .verdicts import expect_number


def exercise_1(answer: Any) -> str:
    system = example("P1")
    least = minimize_cost(system, 0.9).cost
    slips = [(maximize_reliability(system, 3723).cost, "That is the cost of the design above.")]
    answer = getattr(answer, "cost", answer)
    expect_number(answer, least, "Ask ra.minimize_cost for a target of 0.9.", slips, 1e-9)
    return f"That is {least / system.base_cost:.1f} times the cost without redundancy."
