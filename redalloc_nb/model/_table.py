"""Filling the option table: a family of subsystems at a time, and then each block's own row."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..base._arrays import Floats
from ..errors import InputError
from ._numerics import batch_of, risks
from .options import Block, Member, OptionTable
from .subsystem import Subsystem

MAX_TABLE_CELLS = 10_000_000
_BARE = Subsystem("A", r=1, k_max=1, mtbf=1, mttr=1)


class TableBuilder:
    """Sorts members into families once, and evaluates their options for either goal."""

    def __init__(self, members: Sequence[Member]) -> None:
        units: list[Any] = list(members)
        blocks, rows_of = {}, defaultdict(list)
        for row, member in enumerate(members):
            if not isinstance(member, Subsystem):
                # A bare component holds the row until the block's options are written there.
                blocks[row] = member
                member = units[row] = _BARE
            rows_of[member.family].append(row)
        self.units, self.blocks, self.rows_of = units, blocks, rows_of

    def has(self, goal: str) -> bool:
        """Whether every member has the data for this goal. One speaks for its family."""
        speakers = [self.units[rows[0]] for rows in self.rows_of.values()]
        return not any(each.lacks(goal) for each in [*speakers, *self.blocks.values()])

    def table(self, goal: str) -> OptionTable:
        """Evaluate every option of every member."""
        units, families, width = self.units, list(self.rows_of), self._width()
        groups = [[units[row] for row in own] for own in self.rows_of.values()]
        batches = [batch_of(group, group[0].family.sizes, goal) for group in groups]
        # Risks come out family by family, and `place` says where each subsystem's then stand.
        rows = np.fromiter(chain(*self.rows_of.values()), np.intp, len(units))
        place = np.empty_like(rows)
        place[rows] = np.arange(len(units))
        family_of = np.arange(len(groups)).repeat([len(group) for group in groups])[place]

        # The arrays are made by option and transposed. Each column is then in one piece, and
        # NumPy is several times quicker along a long column than along many short rows.
        columns = np.arange(width)  # "clip" repeats the last option to fill the width
        found = [each.take(columns, axis=0, mode="clip") for each in risks(batches, goal)]
        risk = np.concatenate(found, axis=1).take(place, axis=1).T
        k = np.array([_padded(x.sizes, width) for x in families]).T.take(family_of, axis=1).T
        count = np.array([len(x.sizes) for x in families])[family_of]
        cap = np.array([len(x.sizes) - 1 if x.capped else -1 for x in families])[family_of]
        cost = k * _column([unit.cost for unit in units])
        names = dict.fromkeys(name for family in families for name in family.resources)
        uses = {name: k * _column([unit.uses.get(name, 0) for unit in units]) for name in names}

        table = OptionTable(k, cost, risk, uses, count, cap)
        for row, block in self.blocks.items():
            _write_block(table, uses, row, block, goal)
        return table

    def _width(self) -> int:
        counts = [len(family.sizes) for family in self.rows_of]
        width = max(counts + [len(block.options()) for block in self.blocks.values()])
        if len(self.units) * width > MAX_TABLE_CELLS:
            raise InputError(
                f"{len(self.units):,} subsystems with up to {width:,} options each exceed the "
                f"limit of {MAX_TABLE_CELLS:,} table entries. Lower the largest k_max."
            )
        return width


def _write_block(
    table: OptionTable, uses: dict[str, Floats], row: int, block: Block, goal: str
) -> None:
    options = _padded(block.options(), table.k.shape[1])
    table.count[row] = len(block.options())
    table.k[row] = [option.k for option in options]
    table.cost[row] = [option.cost for option in options]
    table.risk[row] = [option.risk_of(goal) for option in options]
    for name in dict.fromkeys(name for option in options for name in option.uses):
        if name not in uses:
            uses[name] = np.zeros_like(table.cost)
        uses[name][row] = [option.uses.get(name, 0.0) for option in options]


def _column(values: list[float]) -> Floats:
    return np.fromiter(values, float, len(values))[:, None]


def _padded(values: Sequence[Any], width: int) -> list[Any]:
    return [*values, *[values[-1]] * (width - len(values))]
