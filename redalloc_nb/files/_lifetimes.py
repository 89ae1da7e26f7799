"""A component's reliability and repair from its rates and times: r = e^(−λT)."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

from ..base import _checks as checks
from ..base._units import RATE_UNITS, TIME_UNITS, hours_in_multiple, hours_per_failure, is_hourly
from ..errors import InputError
from ._headings import RELIABILITY_FIELDS
from ._numbers import NumberReader
from ._problems import BadCell

LIFE_FIELDS = (*RELIABILITY_FIELDS, "mttr", "mission", "duty", "crews")
AGREEMENT = 0.05  # between two figures for one thing, each of them rounded
_EXAMPLES = {"rate": "failure rate (per hour)", "mtbf": "MTBF (hours)", "mttr": "MTTR (hours)"}


class Measure(NamedTuple):
    """A time, or a failure rate. `hours` is the size of its unit, or None if it has none."""

    value: float
    hours: float | None

    @property
    def in_hours(self) -> float:
        return self.value * (self.hours or 1)


def unit_hours(field: str, unit: str) -> float | None:
    if not unit:
        return None
    is_rate = field.endswith("rate")
    hours = hours_per_failure(unit) if is_rate else hours_in_multiple(unit.lstrip("/ "))
    # "MTBF (1000 h)" and "Mission (1000 h)" may name the unit, or the length of a test.
    if hours is None or (not is_rate and unit.startswith(("1000", "1,000"))):
        known = RATE_UNITS if is_rate else TIME_UNITS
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


def taken_as_hours(life: dict[str, Any]) -> list[str]:
    """The fields with no unit, beside one that has a unit. That one must be built on hours."""
    times = {field: value for field, value in life.items() if isinstance(value, Measure)}
    if len(times) < 2:
        return []
    bare = [field for field, time in times.items() if time.hours is None]
    others = [field for field, time in times.items() if time.hours and not is_hourly(time.hours)]
    if others and bare == ["mission"]:
        reason = "this is not in hours, so the mission time needs a unit, as in '2 years'"
        raise BadCell(others[0], reason)
    bare = [field for field in bare if field != "mission"]
    if others and bare:
        reason = f"this needs a unit, as the other times have; head it {_EXAMPLES[bare[0]]!r}"
        raise BadCell(bare[0], reason)
    return bare if any(time.hours for time in times.values()) else []


def life_keywords(life: dict[str, Any], repairable: bool) -> dict[str, Any]:
    """A Subsystem's r, or in a list with repair its times. Two ways to state r must agree."""
    mission, duty = life.get("mission"), life.get("duty", 1)
    timed = [field for field in ("rate", "mtbf") if field in life]
    stated: dict[str, Any] = {key: life[key] for key in ("r", "unreliability") if key in life}
    if not timed and not stated:
        raise BadCell("r", "each part needs r (above 0, at most 1), a rate or an MTBF")
    if timed and not mission and not repairable:
        raise BadCell(timed[0], "this needs a mission time, and the row has none")
    if duty != 1 and stated:
        raise BadCell("duty", "a duty cycle scales a failure rate or an MTBF, and this row gives r")
    if life.keys() == {"r"}:
        return stated
    if "unreliability" in stated:
        stated["unreliability"] = float(1 - Decimal(repr(stated["unreliability"])))
    over_mission = {f: _lasts(f, life[f], mission, duty) for f in timed} if mission else {}
    r, *_ = [*(stated | over_mission).values(), None]
    for field, other in (stated | over_mission).items():
        if not math.isclose(1 - other, 1 - r, rel_tol=AGREEMENT, abs_tol=1e-15):
            reason = f"this gives r = {other:.9g}, and another column gives {r:.9g}; keep one"
            raise BadCell(field, reason)
    keywords = {"r": r, "crews": life.get("crews")}
    keywords["mttr"] = life["mttr"].in_hours if "mttr" in life else None
    if not (repairable and timed) or (stated and mission and "mttr" not in life):
        return keywords
    lives = [_mtbf(field, life[field]) / duty for field in timed]
    if not math.isclose(lives[0], lives[-1], rel_tol=AGREEMENT):
        raise BadCell("rate", f"this gives an MTBF of {lives[0]:.6g} h, unlike the MTBF; keep one")
    if mission and not stated:
        keywords |= {"r": None, "mission_time": mission.in_hours}
    return keywords | {"mtbf": lives[-1]}


def _mtbf(field: str, life: Measure) -> float:
    if field == "rate" and not life.value:
        raise BadCell(field, "in a list with repair, a failure rate must be above 0")
    return (life.hours or 1) / life.value if field == "rate" else life.in_hours


def _lasts(field: str, life: Measure, mission: Measure, duty: float) -> float:
    time = mission.in_hours * duty / (life.hours or 1)
    exposure = time * life.value if field == "rate" else time / life.value
    if not (r := math.exp(-exposure)) > 0:
        raise BadCell(field, f"this means {exposure:.3g} failures in one mission; check the units")
    return r
