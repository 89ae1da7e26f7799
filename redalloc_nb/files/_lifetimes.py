"""A component's reliability and repair from its rates and times: r = e^(−λT)."""

import math
from decimal import Decimal
from typing import Any

from ..base._units import is_hourly
from ._cells import Measure, Record
from ._headings import RELIABILITY_FIELDS, TOTAL
from ._problems import BadCell
from ._sheet import quoted

AGREEMENT = 0.05  # between two figures for one thing, each of them rounded
_FIELDS = (*RELIABILITY_FIELDS, "mttr", "mission_time", "duty", "crews")
_EXAMPLES = {"rate": "failure rate (per hour)", "mtbf": "MTBF (hours)", "mttr": "MTTR (hours)"}


def life_keywords(record: Record, mission: Measure | None) -> dict[str, Any] | None:
    """Take the rates and times out of a row's values, as keywords. None if they are at fault."""
    life = {field: record.values.pop(field) for field in _FIELDS if field in record.values}
    if record.bad & {*_FIELDS, f"{TOTAL}rate"}:
        return None
    if mission and life.setdefault("mission_time", mission) != mission:
        record.note("Rows with a mission time of their own keep it.")
    try:
        _check_units(life, record)
        keywords = _keywords(life, repairable=record.table.has("mttr"))
    except BadCell as error:
        record.refuse(*error.args)
        return None
    if life.get("duty", 1) != 1:
        record.note("The duty cycle scales the failure rate in {rows}; idle parts never fail.")
    return keywords


def _check_units(life: dict[str, Any], record: Record) -> None:
    """A time with no unit is in hours beside one that has a unit, if that is built on hours."""
    units = {field: time.hours for field, time in life.items() if isinstance(time, Measure)}
    bare = [field for field, hours in units.items() if not hours and field != "mission_time"]
    others = [field for field, hours in units.items() if hours and not is_hourly(hours)]
    if others and bare:
        reason = f"this needs a unit, as the other times have; head it {_EXAMPLES[bare[0]]!r}"
        raise BadCell(bare[0], reason)
    if others and None in units.values():
        reason = "this is not in hours, so the mission time needs a unit, as in '2 years'"
        raise BadCell(others[0], reason)
    if any(units.values()):
        for field in bare:
            heading = quoted(record.column(field).heading)
            record.note(f"The column {heading} names no unit of time, so hours were assumed.")


def _keywords(life: dict[str, Any], repairable: bool) -> dict[str, Any]:
    """A Subsystem's r, or in a list with repair its times. Two ways to state r must agree."""
    mission, duty = life.get("mission_time"), life.get("duty", 1)
    timed = [field for field in ("rate", "mtbf") if field in life]
    stated: dict[str, Any] = {key: life[key] for key in ("r", "unreliability") if key in life}
    if not timed and not stated:
        raise BadCell("r", "each part needs r (above 0, at most 1), a rate or an MTBF")
    if timed and not mission and not repairable:
        raise BadCell(timed[0], "this needs a mission time, and the row has none")
    if duty != 1 and stated:
        raise BadCell("duty", "a duty cycle scales a failure rate or an MTBF, and this row gives r")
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
