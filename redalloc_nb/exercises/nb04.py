"""Checks for notebook 04."""

import math
from typing import Any

import sympy as sp

from ..paper.derivations import subsystem_reliability
from ..symbolic.chain import Chain
from ..symbolic.symbols import beta, lam, r
from ._expressions import as_expression, as_root, equivalent, expect_expression
from .verdicts import expect_number

_HOURS_IN_A_YEAR = 8766


def exercise_1(reliability: Any, mean_life: Any) -> str:
    vote, too_lax, too_strict = (_out_of_seven(needed) for needed in (4, 3, 5))
    slips = [
        (too_lax.in_terms_of_r(), "Three of seven are no majority."),
        (too_strict.in_terms_of_r(), "Four of seven are still a majority."),
        (35 * r**4 * (1 - r) ** 3, "That is exactly four. Add the cases of five, six and seven."),
    ]
    advice = "For the reliability, add the chances that exactly 4, 5, 6 and 7 work."
    expect_expression(reliability, vote.in_terms_of_r(), advice, slips)
    slips = [
        (too_strict.mttf(), "The state with four at work is a working state too."),
        (lam * vote.mttf(), "Nearly: that is in mean lives of one component. Divide by lam."),
    ]
    advice = "The reliability is right. For the mean life, add 1/rate over the working states."
    rounded = (round(float(lam * vote.mttf()), digits) / lam for digits in range(2, 10))
    if not any(equivalent(as_expression(mean_life), each) for each in rounded):
        expect_expression(mean_life, vote.mttf(), advice, slips)
    return f"Seven components last {float(lam * vote.mttf()):.0%} as long as one, on average."


def exercise_2(answer: Any) -> str:
    equal_at = float(sp.nsolve(subsystem_reliability("F", 3).subs(beta, 10) - r, r, 0.55))
    hours = -math.log(equal_at) / 1e-5
    slips = [
        (math.log(2) / 1e-5, "That is for a perfect voter. Use equation 26, with β = 10."),
        (equal_at, "That is r or λT at the crossing. Turn it into hours with equation 8."),
    ]
    advice = "Find where equation 26 equals r with sp.nsolve, from 0.55. Then use equation 8."
    expect_number(as_root(answer), hours, advice, slips, 1e-2)
    return f"That is {hours / _HOURS_IN_A_YEAR:.1f} years."


def exercise_3(answer: Any) -> str:
    def least_beta(computers: float) -> float:
        return math.log(0.98) / (math.log1p(-1e-4) - math.log(computers))

    computers = float(Chain.for_type("E", 4).in_terms_of_r().subs(r, 0.98))
    slips = [(least_beta(1), "That gives the voter the whole allowance. The computers fail too.")]
    advice = "Set equation 35, with r = 0.98, equal to 0.9999."
    expect_number(as_root(answer), least_beta(computers), advice, slips, 2e-3)
    return f"The computers take {(1 - computers) / 1e-4:.0%} of the allowance, the voter the rest."


def _out_of_seven(needed: int) -> Chain:
    arrows = {(n, n - 1): n * lam for n in range(7, needed - 1, -1)}
    return Chain(arrows, start=7, failed=[needed - 1])
