"""What stands between a system and a better figure: a default cap on k, or a true ceiling."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base._arrays import Floats, Ints
from ..base.tables import format_short_of
from .options import Block, OptionTable
from .places import Places
from .structures import MAX_K
from .subsystem import Subsystem

_NAMED = 3
_CAUSES = {
    "reliability": ("coverage", "common_cause"),
    "availability": ("coverage", "common_cause", "crews"),
}


def cap_note(system: Places, table: OptionTable, rows: Ints) -> str:
    """Say that a result rests on the default k_max of these subsystems."""
    by_cap: dict[int, list[str]] = {}
    for row in rows[:_NAMED]:
        by_cap.setdefault(table.k[row, -1], []).append(repr(system.names[row]))
    caps = " and ".join(
        f"of {cap} components in subsystem {', '.join(names)}" for cap, names in by_cap.items()
    )
    others = f" and {len(rows) - _NAMED:,} more" if len(rows) > _NAMED else ""
    return f"This rests on the default cap {caps}{others}; set k_max to allow more."


def obstacles(system: Places, goal: str, target: float, allowed_risk: float) -> list[str]:
    """Why the best design misses the target: the caps to lift if that would do, or the ceilings."""
    table = system.table_for(goal)
    picks, risks = table.risk.argmin(axis=1), table.risk.min(axis=1)
    limited, floors = {}, risks.copy()
    for row, member in enumerate(system):
        unit = member
        if isinstance(member, Block):
            unit = member.member_behind(member.options()[picks[row]])
        if isinstance(unit, Subsystem) and any(name in unit.extras for name in _CAUSES[goal]):
            limited[row] = unit
        elif isinstance(member, Subsystem) and member.k_max is None:
            floors[row] = min(risks[row], _logic_risk(member))
    ceilings = dict(zip(limited, _least_risks(list(limited.values()), goal), strict=True))
    for row, unit in limited.items():
        if unit is system[row] and unit.k_max is None:
            floors[row] = ceilings[row]
    rows = np.flatnonzero(floors < risks * (1 - 1e-9))
    if rows.size and system.total_risk(floors) <= allowed_risk:
        return [cap_note(system, table, rows[np.argsort((floors - risks)[rows], kind="stable")])]
    notes = []
    for row in sorted(limited, key=lambda row: -ceilings[row])[:_NAMED]:
        given = limited[row].extras
        causes = " and ".join(f"{x}={given[x]:g}" for x in _CAUSES[goal] if x in given)
        if ceilings[row] * len(system) > allowed_risk / 10:  # or it is too small to matter
            notes.append(
                f"With {causes}, subsystem {system.names[row]!r} has a ceiling of "
                f"{format_short_of(target, ceilings[row])}, however many components it has."
            )
    return notes


def _logic_risk(unit: Subsystem) -> float:
    """What endless perfect spares would leave. Infinite if the type cannot grow."""
    larger = unit.admissible_k[-1] + 1
    if larger > MAX_K or not unit.structure.exists(larger):
        return math.inf
    logic = unit.structure.logic_parameter(larger)
    return unit.exposure / unit.parameters.get(logic, math.inf) if logic else 0.0


def _least_risks(units: Sequence[Subsystem], goal: str) -> Floats:
    """The least risk of each with any larger k, by widening the range while the risk falls."""
    if not units:
        return np.empty(0)
    wider = [replace(x, k_max=min(2 * x.admissible_k[-1] - x.needed + 10, MAX_K)) for x in units]
    table = Places(wider).table_for(goal)
    last, before = (table.picked(table.risk, np.maximum(table.count - i, 0)) for i in (1, 2))
    falling = np.flatnonzero((last < before * (1 - 1e-9)) & (table.k[:, -1] < MAX_K))
    least = table.risk.min(axis=1)
    least[falling] = _least_risks([wider[row] for row in falling], goal)
    return least
