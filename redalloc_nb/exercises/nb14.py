"""Checks for notebook 14."""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any

from ..errors import InputError
from ..model.subsystem import Subsystem
from ..model.system import System
from ..solvers.optimize import minimize_cost
from .verdicts import Wrong, expect_number

_YEAR = 8760


def _mast(years: float = 2) -> System:
    radio, battery, charger = (math.exp(-years * _YEAR / h) for h in (43_800, 90_000, 200_000))
    return System(
        [
            Subsystem("D", radio, 1250, name="Radio", alpha=0.3, uses={"weight": 4.5}),
            Subsystem("A", battery, 310.5, name="Battery", uses={"weight": 28}),
            Subsystem("B", charger, 180, name="Charger", uses={"weight": 2.2}),
        ]
    )


def exercise_1(answer: Any) -> str:
    exposure = 2500e-9 * 15 * _YEAR
    r = math.exp(-exposure)
    slips = [
        (math.exp(-exposure / _YEAR), "The rate is per hour, so the mission must be in hours."),
        (1 - r, "That is the chance of failing; r is the chance of lasting."),
        (1 - exposure, "1 − λT is close only when λT is small. Use the exponential."),
        (exposure, "That is λT. One step is left."),
        (math.exp(-1000 * exposure), "A FIT is one failure in 10⁹ hours, not in a million."),
        (100 * r, "Give r as a number from 0 to 1."),
    ]
    expect_number(answer, r, "Use r = exp(−λT), with 1 FIT = 10⁻⁹ per hour.", slips)
    return f"Its MTBF is {15 / exposure:.0f} years, yet {1 - r:.0%} fail within 15."


def exercise_2(answer: Any) -> str:
    mast = _mast()
    designs = map(mast.evaluate, product(*(range(1, most + 1) for most in (4, 10, 10))))
    weights = [d.uses["weight"] for d in designs if d.cost <= 6000 and d.reliability >= 0.98]
    least = min(weights)
    slips = [
        (least, "That is what the design weighs. Round it up to whole kilograms."),
        (math.floor(least), "Nearly: the lightest design that will do is a little heavier."),
    ]
    advice = "Find the first limit at which the best design for 6000 reaches 0.98."
    expect_number(answer, math.ceil(least), advice, slips, 1e-9)
    return f"The lightest design that will do weighs {least:g} kg."


def exercise_3(answer: Any) -> str:
    k = getattr(answer, "k", answer)
    if not isinstance(k, Iterable) or isinstance(k, str):
        raise Wrong("Give the design, or its three values of k: radio, battery, charger.")
    worst = _mast(years=4)  # doubling every rate is doubling the mission
    try:
        design = worst.evaluate(k)
    except InputError as error:
        raise Wrong(str(error)) from None
    if design.reliability < 0.95:
        raise Wrong(
            f"With doubled rates that design reaches only {design.reliability:.4f}. "
            "Solve the system that has the doubled rates."
        )
    if design.cost > minimize_cost(worst, 0.95).cost:
        raise Wrong(f"That design is reliable enough, but one costs less than {design.cost:g}.")
    return f"The margin adds {design.cost / minimize_cost(_mast(), 0.95).cost - 1:.0%} to the cost."
