"""Checks for notebook 06."""

from typing import Any

import sympy as sp

from ..symbolic.chain import Chain
from ..symbolic.symbols import lam, mu
from ._expressions import as_root, equivalent, expect_expression
from .verdicts import Wrong, expect_number

_MINUTES_A_YEAR = 365 * 24 * 60


def _pair(first_failure: Any, repair: Any, coverage: Any = 1) -> Chain:
    arrows = {(2, 1): coverage * first_failure, (2, 0): (1 - coverage) * first_failure}
    return Chain({**arrows, (1, 2): repair, (1, 0): lam}, start=2, failed=[0])


def exercise_1(answer: Any) -> str:
    slips = [
        (_pair(2 * lam, mu).mttf(), "That is the duplex. A pump that is switched off cannot fail."),
        (
            _pair(lam, 0).mttf(),
            "That is cold standby without repair. Add an arrow back, at rate μ.",
        ),
    ]
    mean = answer.mttf() if isinstance(answer, Chain) else answer
    advice = "One pump runs in either working state, and the crew works in one of them."
    expect_expression(mean, _pair(lam, mu).mttf(), advice, slips)
    return "With fast repair that is about μ/λ², twice the mean life of the duplex."


def exercise_2(answer: Any) -> str:
    c = sp.Symbol("c", positive=True)
    mean = _pair(2 * lam, mu, c).mttf().subs({lam: sp.Rational(1, 1000), mu: sp.Rational(1, 10)})
    (needed,) = sp.solve(mean - 40_000, c)
    coverage = as_root(answer)
    if not 0 <= coverage <= 1:
        raise Wrong("A coverage is a probability: give it as a number from 0 to 1.")
    if abs(coverage - (1 - 1 / (2 * 0.001 * 40_000))) < 1e-4:
        raise Wrong("That would do if repair were instant. Use the whole formula, with μ = 0.1.")
    if abs(1 - coverage - needed) <= 1e-4:
        raise Wrong("That is the chance of a miss. The coverage is 1 minus that.")
    if abs(coverage - needed) > 1e-4:
        reached = float(mean.subs(c, coverage))
        is_near = abs(coverage - needed) < 5e-4
        advice = "Give c to four decimals or more." if is_near else "Solve MTTF = 40,000 for c."
        raise Wrong(f"That gives an MTTF of {reached:,.0f} hours. {advice}")
    return f"The switch may miss only one failure in {float(1 / (1 - needed)):.0f}."


def exercise_3(answer: Any) -> str:
    if not isinstance(answer, Chain):
        raise Wrong(f"The answer should be a Chain, and yours is of type {type(answer).__name__}.")

    def bank(crews: int, down_is_final: bool = False) -> Chain:
        arrows = {(3, 2): 3 * lam, (2, 1): 2 * lam, (1, 0): lam}
        arrows |= {(n, n + 1): min(3 - n, crews) * mu for n in range(down_is_final, 3)}
        return Chain(arrows, start=3, failed=[0])

    slips = [
        (bank(1).mttf(), "That is one crew. With two pumps broken, both crews are at work."),
        (bank(0).mttf(), "That chain has no repair."),
    ]
    advice = "Check start, failed and the rates: a running pump adds λ, and a busy crew μ."
    expect_expression(answer.mttf(), bank(2).mttf(), advice, slips)
    steady = answer.availability(sp.oo)
    if equivalent(steady, bank(2, down_is_final=True).availability(sp.oo)):
        raise Wrong("The MTTF is right, but your station is never repaired once it is down.")
    advice = "The MTTF is right. With three pumps broken, two are being mended, one by each crew."
    expect_expression(steady, bank(2).availability(sp.oo), advice)
    gain = (bank(2).mttf() / bank(1).mttf()).subs({lam: 0.001, mu: 0.1})
    return f"At λ = 0.001 and μ = 0.1, the second crew multiplies the MTTF by {float(gain):.2f}."


def exercise_4(answer: Any) -> str:
    def dark_share(starts: float, breaks: float) -> float:
        cut, restored = 1 / 2000, 1 / 4
        arrows = {("mains", "diesel"): starts * cut, ("mains", "dark"): (1 - starts) * cut}
        arrows |= {("diesel", "dark"): breaks}
        arrows |= {(state, "mains"): restored for state in ("diesel", "dark")}
        return 1 - float(Chain(arrows, start="mains", failed=["dark"]).availability(sp.oo))

    share, unstarted, broken = (
        dark_share(0.98, 1 / 500),
        dark_share(0.98, 0),
        dark_share(1, 1 / 500),
    )
    slips = [
        (share, "That is the share of the time. Multiply by the minutes in a year."),
        (share * _MINUTES_A_YEAR / 60, "That is in hours; give minutes."),
        (
            broken * _MINUTES_A_YEAR,
            "Your generator always starts. Add an arrow from mains to dark.",
        ),
        (unstarted * _MINUTES_A_YEAR, "Your generator never fails once it is running."),
    ]
    advice = "A rate is 1 over a mean time, and the mains come back from both other states."
    expect_number(answer, share * _MINUTES_A_YEAR, advice, slips, 0.01)
    return f"A generator that always started would save {1 - broken / share:.0%} of that."
