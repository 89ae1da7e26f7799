"""A component's reliability from a failure rate or an MTBF: r = e^(−λT)."""

import math
from typing import Any, NamedTuple

from ..base import _checks as checks
from ..base._units import RATE_UNITS, TIME_UNITS, hours_in, hours_per_failure, is_hourly
from ..errors import InputError
from ._numbers import NumberReader


class Measure(NamedTuple):
    """A time, or a failure rate. `hours` is the size of its unit, or None if it has none."""

    value: float
    hours: float | None


def unit_hours(field: str, unit: str) -> float | None:
    if not unit:
        return None
    hours = hours_per_failure(unit) if field == "rate" else hours_in(unit.lstrip("/ "))
    if hours is None:
        known = RATE_UNITS if field == "rate" else TIME_UNITS
        raise InputError(f"the unit must be such as {known}, not {unit!r}")
    return hours


def read_mission_time(given: Any, decimal: str | None) -> Measure:
    """The option `mission_time`: a number, or text with a unit such as "5 years"."""
    try:
        digits, unit = NumberReader(decimal).read(
            given.strip() if isinstance(given, str) else given
        )
        return Measure(checks.positive("it", float(digits)), unit_hours("mission", unit))
    except InputError as error:
        raise InputError(
            f"The mission time {given!r} cannot be used: {str(error).rstrip('.')}. "
            "Give one such as '5000 h' or '2 years'."
        ) from None


def reliability_over(mission: Measure, field: str, life: Measure) -> float:
    """A missing unit is taken as hours only where the other unit is built on hours too."""
    if mission.hours is None and not is_hourly(life.hours or 1):
        raise InputError("this is not in hours, so the mission time needs a unit, as in '2 years'")
    if life.hours is None and not is_hourly(mission.hours or 1):
        example = "failure rate (per hour)" if field == "rate" else "MTBF (hours)"
        raise InputError(f"this needs a unit, as the mission time has; head the column {example!r}")
    time = mission.value * (mission.hours or 1) / (life.hours or 1)
    exposure = time * life.value if field == "rate" else time / life.value
    if not (r := math.exp(-exposure)) > 0:
        raise InputError(f"this means {exposure:.3g} failures in one mission; check the units")
    return r
