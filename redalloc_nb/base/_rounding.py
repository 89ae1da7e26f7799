"""How totals are rounded, so that costs and targets mean what was typed.

In binary, 3 × 0.1 exceeds 0.3 and 1 − 0.3² falls short of 0.91. Totals are therefore reported to
15 significant digits, which is all that a double holds of a decimal.
"""

import math
from collections.abc import Iterable

TOLERANCE = 1e-14  # how far a total may pass its limit, relatively, and still count as equal
TIE = 2e-15  # risks this close, relatively, differ by rounding alone
_NEARLY_ONE = 0.999999999999999


def total(amounts: Iterable[float]) -> float:
    """A sum that does not depend on the order of its terms."""
    return float(f"{math.fsum(amounts):.15g}")


def fits(amount: float, limit: float) -> bool:
    return amount <= limit * (1 + 2 * TOLERANCE)


def reliability_of(risk: float) -> float:
    """e^(−risk). Only a design that cannot fail has a reliability of exactly 1."""
    return min(float(f"{math.exp(-risk):.15g}"), _NEARLY_ONE) if risk else 1.0


def largest_risk(target: float) -> float:
    """The largest risk at which `reliability_of` still reaches the target, found by bisection."""
    if target > _NEARLY_ONE:
        return 0.0
    guess = -math.log(target)
    spread = 2e-14 * (1 + guess) + 2 * math.ulp(target) / target
    low, high = max(guess - spread, 0.0), guess + spread
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if reliability_of(middle) >= target else (low, middle)
    return low
