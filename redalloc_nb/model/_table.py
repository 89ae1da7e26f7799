"""Filling the option table: a family of subsystems at a time, and then each block's own row."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..errors import InputError
from ._numerics import batch_of, gathered, risks
from .options import Member, OptionTable
from .subsystem import Subsystem

MAX_TABLE_CELLS = 10_000_000
_BARE = Subsystem("A", r=1, k_max=1, mtbf=1, mttr=1)


class TableBuilder:
    """Sorts members into families once, and evaluates their options for either goal."""

    def __init__(self, members: Sequence[Member]) -> None:
        self.units: list[Any] = list(members)
        self.blocks, self.rows_of = {}, defaultdict(list)
        for row, member in enumerate(members):
            if not isinstance(member, Subsystem):
                # A bare component holds the row until the block's options are written there.
                self.blocks[row] = member
                member = self.units[row] = _BARE
            self.rows_of[member.family].append(row)

    def has(self, goal: str) -> bool:
        """Whether every member has the data for this goal. One speaks for its family."""
        speakers = [self.units[rows[0]] for rows in self.rows_of.values()]
        return not any(each.lacks(goal) for each in [*speakers, *self.blocks.values()])

    def table(self, goal: str) -> OptionTable:
        """Evaluate every option of every member."""
        units, families = self.units, list(self.rows_of)
        counts = [len(family.sizes) for family in families]
        width = max(counts + [len(block.options()) for block in self.blocks.values()])
        if len(units) * width > MAX_TABLE_CELLS:
            raise InputError(
                f"{len(units):,} subsystems with up to {width:,} options each exceed the limit of "
                f"{MAX_TABLE_CELLS:,} table entries. Lower the largest k_max."
            )
        groups = self.rows_of.items()
        batches = [batch_of([units[row] for row in rows], x.sizes, goal) for x, rows in groups]
        # Everything comes out family by family, and `place` says where each row then stands.
        place = np.empty(len(units), np.intp)
        place[np.fromiter(chain(*self.rows_of.values()), np.intp)] = np.arange(len(units))
        columns = np.arange(width)  # "clip" repeats the last option to fill the width
        found = [each.take(columns, axis=0, mode="clip") for each in risks(batches, goal)]
        risk = np.hstack(found).T.take(place, axis=0)
        which = np.arange(len(families)).repeat([len(rows) for _, rows in groups])[place]
        k = np.array([_padded(family.sizes, width) for family in families]).take(which, axis=0)
        count = np.array(counts)[which]
        cap = np.where(np.array([family.capped for family in families])[which], count - 1, -1)
        names = dict.fromkeys(name for unit in units if unit.uses for name in unit.uses)
        uses = {x: k * np.array([unit.uses.get(x, 0.0) for unit in units])[:, None] for x in names}
        table = OptionTable(k, k * gathered(units, "cost")[:, None], risk, uses, count, cap)
        for row, block in self.blocks.items():
            count[row], options = len(block.options()), _padded(block.options(), width)
            k[row], table.cost[row] = [x.k for x in options], [x.cost for x in options]
            risk[row] = [option.risk_of(goal) for option in options]
            for name in dict.fromkeys(name for option in options for name in option.uses):
                if name not in uses:
                    uses[name] = np.zeros(k.shape)
                uses[name][row] = [option.uses.get(name, 0.0) for option in options]
        return table


def _padded(values: Sequence[Any], width: int) -> list[Any]:
    return [*values, *[values[-1]] * (width - len(values))]
