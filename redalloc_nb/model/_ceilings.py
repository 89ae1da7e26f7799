"""What stands between a system and a better figure: a default cap on k, or a true ceiling."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..base._arrays import Floats, Ints
from ..base.tables import format_short_of
from ._family import describe_sizes
from .options import Block, Member, OptionTable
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
    risks = table.risk.min(axis=1)
    best: list[Any] = list(map(_behind, system, table.risk.argmin(axis=1)))
    # The least risk that a block offers, or that a subsystem with a cause has at any k.
    ceilings = {row: risks[row] for row, each in enumerate(best) if isinstance(each, Block)}
    limited = [row for row, x in enumerate(best) if isinstance(x, Subsystem) and _causes(x, goal)]
    ceilings.update(zip(limited, _least_risks([best[row] for row in limited], goal), strict=True))

    uncapped = risks.copy()
    for row, member in enumerate(system):
        if isinstance(member, Subsystem) and member.k_max is None:
            uncapped[row] = min(risks[row], ceilings.get(row, _logic_risk(member)))
    rows = np.flatnonzero(uncapped < risks * (1 - 1e-9))
    if rows.size and system.total_risk(uncapped) <= allowed_risk:
        by_gain = np.argsort((uncapped - risks)[rows], kind="stable")
        return [cap_note(system, table, rows[by_gain])]

    worst = sorted(ceilings, key=lambda row: -ceilings[row])[:_NAMED]
    return [
        _ceiling_note(system.names[row], best[row], goal, format_short_of(target, ceilings[row]))
        for row in worst
        if ceilings[row] * len(system) > allowed_risk / 10  # or it is too small to matter
    ]


def _behind(member: Member, pick: int) -> Member:
    return member.member_behind(member.options()[pick]) if isinstance(member, Block) else member


def _causes(unit: Subsystem, goal: str) -> str:
    given = unit.extras
    return " and ".join(f"{name}={given[name]:g}" for name in _CAUSES[goal] if name in given)


def _ceiling_note(name: str, member: Member, goal: str, ceiling: str) -> str:
    if isinstance(member, Subsystem):
        causes, reach = _causes(member, goal), "however many components it has"
    else:
        sizes = describe_sizes(option.k for option in member.options())
        causes, reach = _causes(member.baseline, goal), f"among its options with k = {sizes}"
    subject = f"With {causes}, subsystem" if causes else "Subsystem"
    return f"{subject} {name!r} has a ceiling of {ceiling}, {reach}."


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
