"""Subsystems in series."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base import _checks as checks
from ..base import _rounding as rounding
from ..base._arrays import Ints
from ..base.tables import Table, as_text, format_amount, format_reliability
from ..errors import InputError
from .allocation import Allocation
from .options import Block, Member, Option, OptionTable, build_table
from .structures import SCORINGS
from .subsystem import Subsystem, describe_sizes

_ROWS_SHOWN = 8


class System:
    """Subsystems in series: the system works only while every one of them does."""

    def __init__(self, subsystems: Iterable[Member], name: str = "") -> None:
        if not isinstance(subsystems, Iterable) or isinstance(subsystems, str):
            raise InputError(f"A System takes a list of subsystems, not {subsystems!r}.")
        self._subsystems = tuple(subsystems)
        self.name = name
        if not self._subsystems:
            raise InputError("A System needs at least one subsystem, and this one is empty.")
        if not all(issubclass(kind, Member) for kind in set(map(type, self._subsystems))):
            row = [isinstance(member, Member) for member in self].index(False)
            raise InputError(
                f"Entry {row + 1} of the system must be a Subsystem or a Choice, not {self[row]!r}."
            )

    @property
    def subsystems(self) -> tuple[Member, ...]:
        return self._subsystems

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each subsystem's name, or its position from 1 if it has none."""
        return tuple(member.name or str(i) for i, member in enumerate(self, start=1))

    @cached_property
    def table(self) -> OptionTable:
        """The cost and risk of every option of every subsystem."""
        return build_table(self._subsystems)

    @cached_property
    def base_cost(self) -> float:
        """C_ns: the cost with one bare component in each place."""
        return rounding.total(unit.cost for unit in self._baselines())

    @property
    def base_reliability(self) -> float:
        """R_ns: the reliability with one bare component in each place."""
        return rounding.reliability_of(self._base_risk)

    @property
    def base_unreliability(self) -> float:
        return -math.expm1(-self._base_risk)

    @cached_property
    def scoring(self) -> str:
        published = any(unit.scoring == "published" for unit in self._baselines())
        return "published" if published else "derived"

    def with_scoring(self, scoring: str) -> "System":
        """The same system scored by the formulas as "derived", or as "published" (notebook 13)."""
        checks.one_of("scoring", scoring, SCORINGS)
        members = (
            replace(m, scoring=scoring) if isinstance(m, Subsystem) else m.with_scoring(scoring)
            for m in self
        )
        return System(members, self.name)

    def evaluate(self, k: Iterable[Any]) -> Allocation:
        """The design with these numbers of components, one for each subsystem."""
        entries = list(k) if isinstance(k, Iterable) and not isinstance(k, str | Mapping) else None
        if entries is None or len(entries) != len(self):
            given = repr(k) if entries is None else len(entries)
            raise InputError(f"k must list {len(self)} values, one per subsystem, not {given}.")
        return Allocation(self, np.array(list(map(self._pick, range(len(self)), entries))))

    def cheapest(self) -> Allocation:
        """The design of least cost."""
        return Allocation(self, np.zeros(len(self), np.intp))

    def most_reliable(self) -> Allocation:
        """The most reliable design at any cost. It need not have the largest k."""
        return Allocation(self, self.table.risk.argmin(axis=1))

    def _pick(self, row: int, entry: Any) -> int:
        member, title = self[row], f"Subsystem {self.names[row]!r}"
        if isinstance(member, Subsystem):
            k = entry.k if isinstance(entry, Option) else entry
            return member.admissible_k.index(member._admitted(k, title))
        try:
            return member.options().index(member.resolve(entry))
        except InputError as error:
            raise InputError(f"{title}: {error}") from None

    def _option(self, row: int, pick: int) -> Option:
        member = self[row]
        if isinstance(member, Block):
            return member.options()[pick]
        k = member.admissible_k[pick]
        uses = {name: k * amount for name, amount in member.uses.items()}
        return Option(member.type, k, k * member.cost, float(self.table.risk[row, pick]), uses)

    def _cap_note(self, rows: Ints) -> str:
        by_cap: dict[int, list[str]] = {}
        for row in rows[:3]:
            by_cap.setdefault(self.table.k[row, -1], []).append(repr(self.names[row]))
        caps = " and ".join(
            f"of {cap} components in subsystem {', '.join(names)}" for cap, names in by_cap.items()
        )
        others = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
        return f"This rests on the default cap {caps}{others}; set k_max to allow more."

    def _caps_in_the_way(self, best: Allocation, allowed_risk: float) -> Ints:
        """The subsystems whose default k_max alone rules out this risk, the greatest gain first."""
        risks = best.risks
        floors = risks.copy()
        for row, member in enumerate(self):
            if isinstance(member, Subsystem):
                floors[row] = min(floors[row], member._risk_with_cap_lifted())
        rows = np.flatnonzero((floors < risks) & (floors.sum() <= allowed_risk))
        return rows[np.argsort((floors - risks)[rows], kind="stable")]

    def _table_notes(self) -> list[str]:
        notes = (note for each in self if isinstance(each, Block) for note in each.table_notes())
        return list(dict.fromkeys(notes))

    def _baselines(self) -> Iterator[Subsystem]:
        return (member if isinstance(member, Subsystem) else member.baseline for member in self)

    @cached_property
    def _base_risk(self) -> float:
        return abs(math.fsum(math.log(unit.r) for unit in self._baselines()))

    def __len__(self) -> int:
        return len(self._subsystems)

    def __iter__(self) -> Iterator[Member]:
        return iter(self._subsystems)

    def __getitem__(self, index: int) -> Member:
        return self._subsystems[index]

    def __eq__(self, other: object) -> bool:
        return (
            self._subsystems == other._subsystems if isinstance(other, System) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._subsystems)

    def __repr__(self) -> str:
        reliability = format_reliability(self.base_unreliability, self.base_reliability)
        return (
            f"{self.name or 'System'}: {len(self):,} subsystem{'s' * (len(self) > 1)} in series. "
            f"Without redundancy: cost {format_amount(self.base_cost)}, reliability {reliability}."
        )

    def _repr_html_(self) -> str:
        rows = list(map(_summary, self.names[:_ROWS_SHOWN], self))
        if len(self) > _ROWS_SHOWN:
            rows.append([f"{len(self) - _ROWS_SHOWN:,} more", *["…"] * 5])
        table = Table(["subsystem", "type", "r", "cost", "parameters", "k"], rows)
        return f"<p>{as_text(self)}</p>{table._repr_html_()}"


def require_system(system: Any) -> System:
    if not isinstance(system, System):
        raise InputError(
            f"system must be a System, such as ra.System([...]), not a {type(system).__name__}."
        )
    return system


def _summary(name: str, member: Member) -> list[str]:
    if isinstance(member, Block):
        sizes = tuple(sorted({option.k for option in member.options()}))
        return [name, f"{len(member.options()):,} options", "", "", "", describe_sizes(sizes)]
    return [name, *member._summary(), describe_sizes(member.admissible_k)]
