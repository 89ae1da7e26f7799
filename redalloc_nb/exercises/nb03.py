"""Checks for notebook 03."""

from typing import Any

from ..model.subsystem import Subsystem
from ..paper.derivations import subsystem_reliability
from ..symbolic.chain import Chain
from ..symbolic.symbols import alpha, lam, r
from ._expressions import expect_expression
from .verdicts import expect_number


def exercise_1(answer: Any) -> str:
    right = subsystem_reliability("C", 5)
    slips = [
        (
            subsystem_reliability("C", 4),
            "That is for four components. k counts the running one too.",
        ),
        (
            subsystem_reliability("A", 5),
            "That has all five running. Here three of them start cold.",
        ),
        (subsystem_reliability("D", 5), "That is type D. Put α = 1 for a hot spare."),
    ]
    expect_expression(answer, right, "Take the closed form with α = 1 and k = 5.", slips)
    return f"At r = 0.5 it gives {right.subs(r, 0.5):.4f}."


def exercise_2(answer: Any) -> str:
    arrows = {(left, left - 1): (1 + (left - 1) * alpha) * lam for left in (3, 2, 1)}
    right = Chain(arrows, start=3, failed=[0]).mttf()
    slips = [
        (Chain.for_type("D", 3).mttf(), "That keeps the second spare cold. Here both can fail."),
        (right * lam, "Nearly: that is in mean lives of one component. Divide by lam."),
        (1 / sum(arrows.values()), "Add the mean times in the states, and not their rates."),
    ]
    expect_expression(answer, right, "Add 1/rate over the three working states.", slips)
    return f"With α = 1 it is {lam * right.subs(alpha, 1)} mean lives, as for active parallel."


def exercise_3(needed: Any, needed_if_cold: Any) -> str:
    extended = 0.5**3
    warm, cold = _fewest(extended, 0.3), _fewest(extended, 0)
    slips = [
        (_fewest(0.5, 0.3), "That is for twelve years. Over 36, r is 0.5 cubed."),
        (cold, "That many are too few: the warm spare ages as it waits."),
    ]
    expect_number(needed, warm, "Find the first k with Q below 0.001, for α = 0.3.", slips)
    expect_number(needed_if_cold, cold, "The first answer is right. Repeat it with α = 0.")
    missed = Subsystem("D", extended, alpha=0.3, k_max=cold).unreliability(cold)
    return f"With only {cold}, the true unreliability would be {missed:.4f}."


def _fewest(reliability: float, pace: float) -> int:
    unit = Subsystem("D", reliability, alpha=pace, k_max=20)
    return min(k for k in unit.admissible_k if unit.unreliability(k) < 1e-3)
