"""The option table: all that a solver sees of a system."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..base._arrays import Floats, Ints
from ..errors import InputError
from .subsystem import GOALS as GOALS
from .subsystem import Subsystem


@dataclass(frozen=True)
class Option:
    """One way to build a subsystem.

    Parameters
    ----------
    type : str
    k : int
        The number of components.
    cost : float
        Of them all.
    risk : float or None
        −ln R, or None if the reliability is not known.
    uses : mapping
        The totals of other resources.
    label : str
        Says which alternative or which parts, where type and k do not.
    counts : tuple of int
        In a Choice, the number of components of each alternative.
    note : str
        Repeated by any design that takes this option.
    outage : float or None
        −ln A, or None if the availability is not known.

    Examples
    --------
    >>> Option("A", k=2, cost=20, risk=0.01).risk_of("reliability")
    0.01
    """

    type: str
    k: int
    cost: float
    risk: Any
    uses: Mapping[str, float] = field(default_factory=dict, hash=False)
    label: str = ""
    counts: tuple[int, ...] = ()
    note: str = ""
    outage: Any = None

    def risk_of(self, goal: str) -> Any:
        """−ln of its reliability or of its availability, or None if that is not known."""
        return self.risk if goal == "reliability" else self.outage


class Block(ABC):
    """Stands in a System where a Subsystem does, and lists its own options.

    A subclass has a `name`, and defines `baseline` and `options`.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> class Catalogue(Block):
    ...     name, baseline = "drive", Subsystem("A", r=0.9, cost=5)
    ...     def options(self):
    ...         return [Option("A", 1, 5, 0.105), Option("A", 1, 8, 0.02, label="rugged")]
    >>> ra.minimize_cost(ra.System([Catalogue()]), 0.95).options[0].label
    'rugged'
    """

    name: str

    @property
    @abstractmethod
    def baseline(self) -> Subsystem:
        """The component that stands here in the system without redundancy."""

    @abstractmethod
    def options(self) -> Sequence[Option]:
        """Every way to build the block, by rising cost. Called often, so cache the result."""

    @cached_property
    def title(self) -> str:
        """What messages call it."""
        return f"{type(self).__name__} {self.name!r}" if self.name else type(self).__name__

    def resolve(self, entry: Any) -> Option:
        """The option that an entry of `System.evaluate` means: an Option, or a k that has one."""
        found = [option for option in self.options() if entry in (option, option.k)]
        if not found or (len(found) > 1 and not isinstance(entry, Option)):
            raise InputError(f"{entry!r} names {len(found)} of its options, and must name one.")
        return found[0]

    def member_behind(self, option: Option) -> "Member":
        """The subsystem or block that an option comes from. Only a Choice has others inside."""
        return self

    def lacks(self, goal: str) -> str:
        """Why it has no figure for this goal, or "" if it has."""
        known = all(option.risk_of(goal) is not None for option in self.options())
        return "" if known else f"a {type(self).__name__} gives none"

    def table_notes(self) -> Sequence[str]:
        """What every result must say about these options, whichever is taken."""
        return ()

    def with_scoring(self, scoring: str) -> "Block":
        """The same block, scored as "derived" or as "published"."""
        return self


Member = Subsystem | Block


@dataclass(frozen=True, eq=False)
class OptionTable:
    """A row for each subsystem and a column for each of its options, by rising cost.

    A design is one column index for each row, its "picks". A dearer option need not be safer.

    Parameters
    ----------
    k, cost, risk : ndarray
        The risk is −ln R, or in a table of availability −ln A.
    uses : mapping of str to ndarray
    count : ndarray
        Row i has ``count[i]`` options, and repeats its last one to fill the width.
    at_default_cap : ndarray
        Each row's column whose k is a cap of ours, or −1.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> units = [Subsystem("A", 0.9, 5, k_max=3), Subsystem("B", 0.8, 2, k_max=2)]
    >>> table = ra.System(units).table
    >>> table.cost
    array([[ 5., 10., 15.],
           [ 2.,  4.,  4.]])
    >>> table.total(table.cost, [2, 0])
    17.0
    """

    k: Ints
    cost: Floats
    risk: Floats
    uses: Mapping[str, Floats]
    count: Ints
    at_default_cap: Ints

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
