"""A majority vote among three different parts."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...base import _checks as checks
from ...base.tables import Table, as_text, format_amount, format_reliability
from ...errors import InputError
from ..options import Block, Option
from ..subsystem import Subsystem
from .choice import distinct_names, totals


@dataclass(frozen=True, repr=False)
class MixedTMR(Block):
    """One each of three parts, of which two must work. A part's own type plays no role.

    The voter fails `beta` times less often than the parts do on average, so three equal parts give
    equation 26. The first part stands in the system without redundancy.
    """

    parts: Sequence[Subsystem]
    beta: float
    name: str = ""

    def __post_init__(self) -> None:
        parts = tuple(self.parts) if isinstance(self.parts, Iterable) else ()
        self.__dict__.update(parts=parts, name="" if self.name is None else str(self.name))
        if len(parts) != 3 or not all(isinstance(part, Subsystem) for part in parts):
            given = ", ".join(type(part).__name__ for part in parts) or "none"
            raise InputError(f"{self._title}: parts must list three Subsystems; it lists {given}.")
        self.__dict__["beta"] = checks.reduction_factor(f"{self._title}: beta", self.beta)

    @property
    def baseline(self) -> Subsystem:
        return self.parts[0]

    @property
    def reliability(self) -> float:
        return math.exp(-self._option.risk)

    @property
    def unreliability(self) -> float:
        return -math.expm1(-self._option.risk)

    def options(self) -> Sequence[Option]:
        return (self._option,)

    @cached_property
    def _option(self) -> Option:
        r = [part.r for part in self.parts]
        outvoted = _two_of_three(*(1 - each for each in r))
        working = max(_two_of_three(*r), math.ulp(0))
        risk = -math.log1p(-outvoted) if outvoted < 0.5 else -math.log(working)
        voter = abs(math.fsum(map(math.log, r))) / 3 / self.beta
        cost, uses = totals([(part, 1) for part in self.parts])
        return Option("F", 3, cost, risk + voter, uses, " + ".join(self._names))

    @property
    def _names(self) -> Sequence[str]:
        given = [part.name for part in self.parts]
        return given if all(given) else distinct_names(self.parts)

    @property
    def _title(self) -> str:
        return f"MixedTMR {self.name!r}" if self.name else "MixedTMR"

    def __repr__(self) -> str:
        name = f", name={self.name!r}" if self.name else ""
        return f"MixedTMR({list(self.parts)}, beta={self.beta}{name})"

    def _repr_html_(self) -> str:
        reliability = format_reliability(self.unreliability, self.reliability)
        line = f"{self._title}: two of three must work, beta = {self.beta:g}, R = {reliability}."
        rows = (
            [name, f"{part.r:.12g}", format_amount(part.cost)]
            for name, part in zip(self._names, self.parts, strict=True)
        )
        return f"<p>{as_text(line)}</p>{Table(['part', 'r', 'cost'], rows)._repr_html_()}"


def _two_of_three(a: float, b: float, c: float) -> float:
    """The chance that at least two of three independent events happen, with no term negative."""
    return a * b + c * (a * (1 - b) + b * (1 - a))
