"""How a network joins its places: a tree of series groups, parallel groups and knots."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, product
from typing import Any

import numpy as np

from ...base._arrays import Floats
from ...errors import SearchLimit
from ._diagram import FAILS, RELIABILITY, UNRELIABILITY, WORKS, Diagram, Logic

MAX_SETS = 100_000


@dataclass(frozen=True, eq=False)
class Module:
    """Some places that matter to the rest of a network only by whether they work as a whole.

    Parameters
    ----------
    kind : str
        "place", "series", "parallel", or "knot" for what is neither, such as a bridge.
    parts : tuple of Module
        What it joins. No place stands in two parts, so the parts fail independently.
    place : int
        For a place, its position among the network's members.
    diagram : Diagram
        For a knot, when it works. There is a level for each part.

    Examples
    --------
    >>> pair = Module("parallel", (Module("place", place=0), Module("place", place=1)))
    >>> print(np.exp(-pair.risk(-np.log([0.9, 0.8]))).round(6))
    0.98
    """

    kind: str
    parts: tuple["Module", ...] = ()
    place: int = -1
    diagram: Diagram = Diagram(())  # noqa: RUF009 (it is frozen)

    @cached_property
    def places(self) -> tuple[int, ...]:
        """The places in it, part by part."""
        return tuple(chain(*(part.places for part in self.parts))) or (self.place,)

    def risk(self, risks: Any) -> Floats:
        """Its −ln R, where `risks[i]` is that of place i, as a number or an array."""
        if self.kind == "place":
            return risks[self.place]
        return self.joined_risk(np.array([part.risk(risks) for part in self.parts]))

    def joined_risk(self, risks: Floats) -> Floats:
        """Its −ln R, from that of its parts along the first axis. R and Q keep their digits."""
        if self.kind == "series":
            return risks.sum(axis=0)
        p, q = chances(risks.reshape(len(risks), -1))
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.kind == "parallel":
                p, q = -np.expm1(np.log1p(-p).sum(axis=0)), q.prod(axis=0)
            else:
                p, q = (self.diagram.chance(p, q, ends) for ends in (RELIABILITY, UNRELIABILITY))
            return np.where(q < 0.5, -np.log1p(-q), -np.log(p)).reshape(risks.shape[1:])

    def function(
        self, logic: Logic, order: Mapping[int, int], failed: int = FAILS, working: int = WORKS
    ) -> int:
        """It as a function in which place i is part `order[i]`, followed by one of two others."""
        if self.kind == "place":
            return logic.node(order[self.place], failed, working)
        if self.kind == "knot":
            return self.diagram.fold(
                lambda i, *after: self.parts[i].function(logic, order, *after), failed, working
            )
        after, goes_on = [failed, working], WORKS if self.kind == "series" else FAILS
        for part in reversed(self.parts):
            after[goes_on] = part.function(logic, order, *after)
        return after[goes_on]

    def same_as(self, other: "Module") -> bool:
        """Whether both have the same places and work in the same states, in whatever order."""
        mine, theirs = ({min(part.places): part for part in each.parts} for each in (self, other))
        if (self.kind, self.place, mine.keys()) != (other.kind, other.place, theirs.keys()):
            return False
        if self.kind == "knot":
            logic = Logic()
            asks = [logic.node(list(mine).index(first)) for first in theirs]
            reordered = other.diagram.fold(lambda i, f, w: logic.choose(asks[i], w, f))
            if reordered != self.diagram.fold(logic.node):
                return False
        return all(mine[first].same_as(theirs[first]) for first in mine)

    def minimal_sets(self, end: int) -> list[tuple[int, ...]]:
        """The places of each minimal path (`end` is 1) or of each minimal cut (0)."""
        if self.kind == "place":
            return [(self.place,)]
        inner = [part.minimal_sets(end) for part in self.parts]
        every = range(len(inner))
        outer: Iterable[Iterable[int]] = zip(every)
        if self.kind == "knot":
            outer = self.diagram.minimal_sets(end)
        elif (self.kind == "series") == (end == WORKS):
            outer = [every]
        choices = (each for parts in outer for each in product(*(inner[i] for i in parts)))
        if len(found := [tuple(chain(*each)) for each in islice(choices, MAX_SETS + 1)]) > MAX_SETS:
            raise SearchLimit(
                f"The network has over {MAX_SETS:,} minimal {'paths' if end else 'cuts'}, too many "
                "to list. Evaluation, allocation and importance do not need them."
            )
        return found


def chances(risks: Floats) -> tuple[Floats, Floats]:
    return np.exp(-risks), -np.expm1(-risks)


def joined(kind: str, parts: Iterable[Module]) -> Module:
    """A series or parallel group. A group of the same kind within it is dissolved."""
    flat = tuple(chain(*(part.parts if part.kind == kind else [part] for part in parts)))
    return Module(kind, flat) if len(flat) > 1 else flat[0]
