"""A design: one option for each subsystem, and what it achieves."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..base import _rounding as rounding
from ..base._arrays import Floats, Ints
from ..base.tables import Table, as_text, format_amount, format_reliability, format_sizes
from .options import Block, Option

if TYPE_CHECKING:
    from .system import System

_LABELS_SHOWN = 8


@dataclass(frozen=True, eq=False, repr=False)
class Allocation:
    """A design. Its figures are always evaluated from the model, never taken from a solver.

    `history` holds (evaluations so far, best reliability or cost so far) for a search method.
    """

    system: "System"
    _picks: Ints
    method: str | None = None
    proven_optimal: bool = False
    evaluations: int | None = None
    history: tuple[tuple[int, float], ...] = ()
    _solver_notes: tuple[str, ...] = field(default=())

    @cached_property
    def k(self) -> tuple[int, ...]:
        """The number of components in each subsystem, spares included."""
        return tuple(self._picked(self.system.table.k).tolist())

    @cached_property
    def cost(self) -> float:
        return rounding.total(self._picked(self.system.table.cost).tolist())

    @cached_property
    def uses(self) -> dict[str, float]:
        """The total of each other resource, such as weight."""
        amounts = self.system.table.uses
        return {name: rounding.total(self._picked(amounts[name]).tolist()) for name in amounts}

    @property
    def risks(self) -> Floats:
        """−ln R of each subsystem."""
        return self._picked(self.system.table.risk)

    @cached_property
    def risk(self) -> float:
        """−ln R of the whole system."""
        return math.fsum(self.risks.tolist())

    @property
    def reliability(self) -> float:
        return rounding.reliability_of(self.risk)

    @property
    def unreliability(self) -> float:
        return -math.expm1(-self.risk)

    @property
    def efficiency(self) -> float:
        """Ef of equation 70: how many times less often it fails than without redundancy."""
        bare = self.system.base_unreliability
        if self.unreliability == 0:
            return math.inf if bare else 1.0
        return bare / self.unreliability

    @cached_property
    def options(self) -> tuple[Option, ...]:
        """What was chosen for each subsystem."""
        return tuple(map(self.system._option, range(len(self.system)), self._picks.tolist()))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know to trust this result."""
        notes = list(self._solver_notes)
        capped = np.flatnonzero(
            (self._picks == self.system.table.at_default_cap) & (self.risks > 0)
        )
        if self.method and capped.size:
            notes.append(self.system._cap_note(capped))
        for member, pick in zip(self.system, self._picks.tolist(), strict=True):
            if isinstance(member, Block):
                notes += [*member.table_notes(), member.options()[pick].note]
        if self.system.scoring == "published":
            notes.append("Published scoring: type F with k = 3 is scored as if it had a spare.")
        return tuple(dict.fromkeys(filter(None, notes)))

    def details(self) -> Table:
        """A row for each subsystem."""
        rows = (
            [name, _kind(o), o.k, format_amount(o.cost), f"{-math.expm1(-o.risk):.2e}"]
            for name, o in zip(self.system.names, self.options, strict=True)
        )
        return Table(["subsystem", "type", "k", "cost", "unreliability"], rows)

    def _picked(self, values: Floats | Ints) -> Floats:
        return self.system.table.picked(values, self._picks)

    def _figures(self) -> dict[str, str]:
        figures = {
            "cost": format_amount(self.cost),
            **{name: format_amount(amount) for name, amount in self.uses.items()},
            "reliability": format_reliability(self.unreliability, self.reliability),
            "unreliability": f"{self.unreliability:.3g}",
            "efficiency": f"{self.efficiency:.4g}",
        }
        if self.method:
            figures["method"] = self.method
            figures["proven optimal"] = "yes" if self.proven_optimal else "no"
        return figures

    def _lines(self) -> list[str]:
        lines = [f"k = {format_sizes(self.k)}"]
        chosen = [
            f"{name}: {label}"
            for name, member, pick in zip(self.system.names, self.system, self._picks, strict=True)
            if isinstance(member, Block) and (label := member.options()[pick].label)
        ]
        if chosen:
            more = "; … (see .details())" if len(chosen) > _LABELS_SHOWN else ""
            lines.append(f"Chosen for {'; '.join(chosen[:_LABELS_SHOWN])}{more}")
        return [*lines, *self.notes]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Allocation):
            return NotImplemented
        return np.array_equal(self._picks, other._picks) and self.system == other.system

    def __hash__(self) -> int:
        return hash(self.k)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}: {value}" for name, value in self._figures().items())
        return "\n".join([f"Allocation({figures})", *self._lines()])

    def _repr_html_(self) -> str:
        figures = self._figures()
        table = Table(list(figures), [list(figures.values())])._repr_html_()
        return table + "".join(f"<p>{as_text(line)}</p>" for line in self._lines())


def _kind(option: Option) -> str:
    return (
        f"{option.type} ({option.label})" if option.label not in ("", option.type) else option.type
    )
