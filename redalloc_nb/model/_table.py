"""Filling the option table: a family of subsystems at a time, and then each block's own row."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..base._arrays import Floats
from ..errors import InputError
from ._numerics import batch_of, risks
from .options import Member, OptionTable
from .subsystem import Subsystem

MAX_TABLE_CELLS = 10_000_000
_BARE = Subsystem("A", r=1, k_max=1, mtbf=1, mttr=1)


def option_table(members: Sequence[Member], goal: str) -> OptionTable:
    """Evaluate every option of every member."""
    units: list[Any] = list(members)
    blocks, rows_of = {}, defaultdict(list)
    for row, member in enumerate(members):
        if not isinstance(member, Subsystem):
            # A bare component holds the row until the block's options are written there.
            blocks[row] = member.options()
            member = units[row] = _BARE
        rows_of[member.family].append(row)
    width = max([len(family.sizes) for family in rows_of] + [len(x) for x in blocks.values()])
    if len(units) * width > MAX_TABLE_CELLS:
        raise InputError(
            f"{len(units):,} subsystems with up to {width:,} options each exceed the "
            f"limit of {MAX_TABLE_CELLS:,} table entries. Lower the largest k_max."
        )

    groups = [[units[row] for row in rows] for rows in rows_of.values()]
    batches = [batch_of(group, group[0].family.sizes, goal) for group in groups]
    # Risks come out family by family, and `place` says where each subsystem's then stand.
    place = np.fromiter(chain(*rows_of.values()), np.intp, len(units)).argsort()
    family_of = np.arange(len(groups)).repeat([len(group) for group in groups])[place]

    # The arrays are made by option and transposed. Each column is then in one piece, and NumPy is
    # several times quicker along a long column than along many short rows.
    columns = np.arange(width)  # "clip" repeats the last option to fill the width
    found = [each.take(columns, axis=0, mode="clip") for each in risks(batches, goal)]
    risk = np.concatenate(found, axis=1).take(place, axis=1).T
    k = np.array([_padded(x.sizes, width) for x in rows_of]).T.take(family_of, axis=1).T
    count = np.array([len(x.sizes) for x in rows_of])[family_of]
    cap = np.array([len(x.sizes) - 1 if x.capped else -1 for x in rows_of])[family_of]
    cost = k * _column([unit.cost for unit in units])
    uses: dict[str, Floats] = defaultdict(lambda: np.zeros_like(cost))
    for name in _resources(units):
        uses[name] = k * _column([unit.uses.get(name, 0.0) for unit in units])

    for row, options in blocks.items():
        count[row], padded = len(options), _padded(options, width)
        k[row] = [option.k for option in padded]
        cost[row] = [option.cost for option in padded]
        risk[row] = [option.risk_of(goal) for option in padded]
        for name in _resources(options):
            uses[name][row] = [option.uses.get(name, 0.0) for option in padded]
    return OptionTable(k, cost, risk, dict(uses), count, cap)


def _resources(parts: Sequence[Any]) -> list[str]:
    """The names of all that these subsystems or options use, in order of first mention."""
    return list(dict.fromkeys(name for part in parts if part.uses for name in part.uses))


def _column(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))[:, None]


def _padded(values: Sequence[Any], width: int) -> list[Any]:
    return [*values, *[values[-1]] * (width - len(values))]
