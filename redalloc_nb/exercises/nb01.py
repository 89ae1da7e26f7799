"""Checks for notebook 01."""

from typing import Any

import sympy as sp

from ..model.subsystem import Subsystem
from ..paper.derivations import subsystem_reliability
from ..symbolic.symbols import r
from ._expressions import as_root, expect_expression
from .verdicts import expect_number


def exercise_1(two_lines: Any, two_of_each: Any) -> str:
    pair = subsystem_reliability("A", 2)
    lines, each = pair.subs(r, r**2), pair**2
    slips = [
        (each, "That is two of each. Two lines fail when both whole lines do."),
        (1 - lines, "That is the chance that both lines fail. Subtract it from 1."),
        (2 * r**2, "Adding the two lines counts twice the case in which both work."),
    ]
    expect_expression(two_lines, lines, "For two lines, put one line's r² in equation 9.", slips)
    slips = [(1 - (1 - r) ** 4, "That puts all four parts in parallel, but a valve is no pump.")]
    expect_expression(two_of_each, each, "Two of each is two parallel pairs in series.", slips)
    return f"At r = 0.9 they give {lines.subs(r, 0.9):.4f} and {each.subs(r, 0.9):.4f}."


def exercise_2(with_switch: Any, break_even: Any) -> str:
    p = sp.Symbol("p", positive=True)
    cold = subsystem_reliability("B", 2)
    rescue = cold - r
    slips = [
        (p * cold, "The switch is not needed if the first pump lasts, so p must not multiply r."),
        (r - p * rescue, "Check the sign: λT is −ln r, and the spare must add to r."),
        (cold, "That is the perfect switch. Which of its two terms needs the switch to work?"),
    ]
    advice = "Add the chance of no failure to that of one failure and a successful switch."
    expect_expression(with_switch, r + p * rescue, advice, slips)
    even = float(((subsystem_reliability("A", 2) - r) / rescue).subs(r, 0.9))
    advice = "The formula is right. Set it equal to equation 9 with k = 2, at r = 0.9."
    slips = [(1 - even, "That is the chance that the switch fails.")]
    expect_number(as_root(break_even), even, advice, slips)
    return f"The switch may fail at most {1 - even:.1%} of the time."


def exercise_3(all_running: Any, in_standby: Any) -> str:
    five_years = 0.9**5
    for letter, answer, how in [("A", all_running, "all running"), ("B", in_standby, "in standby")]:
        slips = [(_fewest(letter, 0.9), f"That many, {how}, are for one year. Find r for five.")]
        advice = f"For pumps {how}, find the first k with 1 − R at most 0.001."
        expect_number(answer, _fewest(letter, five_years), advice, slips)
    return f"Waiting saves {_fewest('A', five_years) - _fewest('B', five_years)} pumps."


def _fewest(letter: str, reliability: float) -> int:
    unit = Subsystem(letter, reliability)
    return min(k for k in unit.admissible_k if unit.unreliability(k) <= 1e-3 + 1e-15)
