"""The option table: all that a solver sees of a system."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import InputError
from .numerics import Floats, Ints, structure_risk
from .subsystem import Layout, Subsystem

MAX_TABLE_CELLS = 10_000_000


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
        return values[np.arange(len(self)), picks]


def build_table(members: Sequence[Member]) -> OptionTable:
    """Evaluate every option of every member."""
    groups: dict[Layout, list[int]] = {}
    listed: dict[int, Sequence[Option]] = {}
    for row, member in enumerate(members):
        if isinstance(member, Subsystem):
            groups.setdefault(member._layout, []).append(row)
        else:
            listed[row] = member.options()
    n = len(members)
    width = max([len(layout.sizes) for layout in groups] + [len(each) for each in listed.values()])
    if n * width > MAX_TABLE_CELLS:
        raise InputError(
            f"{n:,} subsystems with up to {width:,} options each exceed the limit of "
            f"{MAX_TABLE_CELLS:,} table entries. Lower the largest k_max."
        )
    k, count, cap = np.empty((n, width), np.intp), np.empty(n, np.intp), np.full(n, -1)
    cost, risk = np.empty((n, width)), np.empty((n, width))
    uses: dict[str, Floats] = {}
    for (structure, sizes), rows in groups.items():
        units: list[Any] = [members[row] for row in rows]
        columns = np.minimum(np.arange(width), len(sizes) - 1)
        exposure = np.abs(np.log([unit.r for unit in units]))
        parameters = {
            name: np.array([getattr(unit, name) for unit in units], float)
            for name in structure.parameters
        }
        k[rows], count[rows] = np.array(sizes)[columns], len(sizes)
        risk[rows] = structure_risk(structure, sizes, exposure, parameters)[:, columns]
        cost[rows] = k[rows] * np.array([unit.cost for unit in units])[:, None]
        for row, unit in zip(rows, units, strict=True):
            if structure.open_ended and unit.k_max is None:
                cap[row] = len(sizes) - 1
            for name, amount in unit.uses.items():
                uses.setdefault(name, np.zeros((n, width)))[row] = amount * k[row]
    for row, options in listed.items():
        padded = [*options, *[options[-1]] * (width - len(options))]
        count[row] = len(options)
        k[row], cost[row], risk[row] = zip(*((o.k, o.cost, o.risk) for o in padded), strict=True)
        for name in dict.fromkeys(name for option in options for name in option.uses):
            amounts = [option.uses.get(name, 0.0) for option in padded]
            uses.setdefault(name, np.zeros((n, width)))[row] = amounts
    return OptionTable(k, cost, risk, uses, count, cap)
