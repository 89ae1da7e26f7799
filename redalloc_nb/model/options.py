"""The option table: all that a solver sees of a system."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Any, cast

import numpy as np

from ..base._arrays import Floats, Ints
from ..errors import InputError
from ._layouts import Layout
from ._numerics import FIELDS, padded, risks, unpack
from .subsystem import Subsystem

MAX_TABLE_CELLS = 10_000_000
_BARE = Subsystem("A", r=1, k_max=1)


@dataclass(frozen=True)
class Option:
    """One way to build a subsystem. `cost` and `uses` are totals; `risk` is −ln R."""

    type: str
    k: int
    cost: float
    risk: float
    uses: Mapping[str, float] = field(default_factory=dict, hash=False)
    label: str = ""  # says which alternative or which parts, where type and k do not
    counts: tuple[int, ...] = ()  # in a Choice, the number of components of each alternative
    note: str = ""  # repeated by any design that takes this option


class Block(ABC):
    """Stands in a System where a Subsystem does, and lists its own options."""

    name: str

    @property
    @abstractmethod
    def baseline(self) -> Subsystem:
        """The component that stands here in the system without redundancy."""

    @abstractmethod
    def options(self) -> Sequence[Option]:
        """Every way to build the block, by rising cost. Called often, so cache the result."""

    def resolve(self, entry: Any) -> Option:
        """The option that an entry of `System.evaluate` means: an Option, or a k that has one."""
        found = [option for option in self.options() if entry in (option, option.k)]
        if not found or (len(found) > 1 and not isinstance(entry, Option)):
            raise InputError(f"{entry!r} names {len(found)} of its options, and must name one.")
        return found[0]

    def table_notes(self) -> Sequence[str]:
        """What every result must say about these options, whichever is taken."""
        return ()

    def with_scoring(self, scoring: str) -> "Block":
        return self


Member = Subsystem | Block


@dataclass(frozen=True, eq=False)
class OptionTable:
    """A row for each subsystem and a column for each of its options, by rising cost.

    Row i has `count[i]` options and repeats its last one to fill the width. A design is one column
    index for each row, its "picks".
    """

    k: Ints
    cost: Floats
    risk: Floats
    uses: Mapping[str, Floats]
    count: Ints
    at_default_cap: Ints  # each row's column whose k is a cap of ours, or -1

    def __len__(self) -> int:
        return len(self.count)

    def picked(self, values: Any, picks: Ints) -> Any:
        """The entries of `values` (such as `self.cost`) for one design, or for a stack of them."""
        return values[self._rows, picks]

    def total(self, values: Floats, picks: Ints) -> float:
        """The sum of `values` over one design, whatever the order of its subsystems."""
        return math.fsum(self.picked(values, picks).tolist())

    @cached_property
    def _rows(self) -> Ints:
        return np.arange(len(self))


def build_table(members: Sequence[Member]) -> OptionTable:
    """Evaluate every option of every member."""
    if all(issubclass(kind, Subsystem) for kind in set(map(type, members))):
        return _table_of_units(cast(Sequence[Subsystem], members), 1)
    listed = {row: m.options() for row, m in enumerate(members) if not isinstance(m, Subsystem)}
    # A bare component holds each block's row until its options are written there.
    holders = [member if isinstance(member, Subsystem) else _BARE for member in members]
    table = _table_of_units(holders, max(map(len, listed.values())))
    uses = dict(table.uses)
    for row, options in listed.items():
        table.count[row] = len(options)
        filled = padded(options, table.k.shape[1])
        columns = zip(*((option.k, option.cost, option.risk) for option in filled), strict=True)
        table.k[row], table.cost[row], table.risk[row] = columns
        for name in dict.fromkeys(name for option in options for name in option.uses):
            if name not in uses:
                uses[name] = np.zeros(table.k.shape)
            uses[name][row] = [option.uses.get(name, 0.0) for option in filled]
    return replace(table, uses=uses)


def _table_of_units(units: Sequence[Subsystem], least_width: int) -> OptionTable:
    layouts = [unit._layout for unit in units]
    index = {layout: position for position, layout in enumerate(dict.fromkeys(layouts))}
    which = np.fromiter(map(index.__getitem__, layouts), np.intp, len(units))
    width = max(least_width, *[len(layout.sizes) for layout in index])
    if len(units) * width > MAX_TABLE_CELLS:
        raise InputError(
            f"{len(units):,} subsystems with up to {width:,} options each exceed the limit of "
            f"{MAX_TABLE_CELLS:,} table entries. Lower the largest k_max."
        )
    numbers = unpack([unit._record for unit in units])
    shapes = np.array([_row_shape(layout, width) for layout in index])
    k, (count, cap) = shapes[:, 2:].take(which, 0), shapes.T[:2].take(which, 1)
    using = filter(None, map(attrgetter("uses"), units))
    uses = {
        name: k * np.array([unit.uses.get(name, 0.0) for unit in units])[:, None]
        for name in dict.fromkeys(name for amounts in using for name in amounts)
    }
    cost = k * numbers[:, FIELDS.index("cost"), None]
    return OptionTable(k, cost, risks(list(index), which, numbers, width), uses, count, cap)


@lru_cache(maxsize=256)
def _row_shape(layout: Layout, width: int) -> Ints:
    """The number of options, the column at a default cap, and then k for every column."""
    count = len(layout.sizes)
    return np.array([count, count - 1 if layout.capped else -1, *padded(layout.sizes, width)])
