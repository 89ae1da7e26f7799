"""Subsystems joined in any way: bridges, cross-ties and trains in parallel."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError, SearchLimit
from .allocation import Allocation
from .logic._diagram import FAILS, TOO_TANGLED, WORKS
from .logic._modules import from_links, from_sets
from .logic._statement import listed, read_links, read_sets, refuse_repeats
from .logic._structure import Module
from .logic._wiring import Wiring
from .options import Member
from .system import System

if TYPE_CHECKING:
    from ..drawing.style import Picture

_DRAWN_IN_FULL = 24  # members


class Network(System):
    """Subsystems that work as a whole while every member of some path works.

    It stands wherever a `System` does in `maximize_reliability`, `maximize_availability`,
    `minimize_cost` and `pareto_front`, and has its methods, such as `evaluate`. Members fail, and
    are repaired, independently. Give exactly one of `paths`, `cuts` and `links`.

    Parameters
    ----------
    members : iterable
        Anything that stands in a System, each with a name of its own. One with no name goes by
        its position, from 1.
    paths : list of lists of names, optional
        It works while all the members of any one of these work. They need not be minimal.
    cuts : list of lists of names, optional
        It fails once all the members of any one of these have failed.
    links : optional
        The block diagram, as pairs ``(from, to)`` of names, "source" and "sink". A link leads one
        way and never fails. Longer chains, ``("source", ["a", "c"], "e")``, text such as
        ``"source -> a, c -> e"``, a mapping ``{from: [to, ...]}`` and a networkx graph do too.
    name : str

    Attributes
    ----------
    links : tuple of pairs, or None
        The links, in a fixed order, if it was stated by them.

    Raises
    ------
    InputError
        For an unknown or repeated name, a member on no minimal path, or no way from source to sink.
    SearchLimit
        If over 300 blocks remain once series and parallel groups are merged, or their decision
        diagram takes over a million steps to build.

    Examples
    --------
    >>> import redalloc_nb as ra
    >>> members = [ra.Subsystem("A", r=0.9, cost=1, name=name) for name in "abcde"]
    >>> bridge = Network(members, links=["source -> a -> b -> sink", "source -> c -> d -> sink",
    ...                                  "a, c -> e -> b, d"])
    >>> bridge.base_reliability
    0.97848
    >>> ra.minimize_cost(bridge, target=0.999).cost
    9.0
    """

    def __init__(
        self,
        members: Iterable[Member],
        *,
        paths: Iterable[Iterable[Any]] | None = None,
        cuts: Iterable[Iterable[Any]] | None = None,
        links: Any = None,
        name: str = "",
    ) -> None:
        super().__init__(members, name)
        if sum(each is not None for each in (paths, cuts, links)) != 1:
            raise InputError("A Network takes exactly one of paths=, cuts= and links=.")
        refuse_repeats(self.names, "among the members, and each needs a name of its own")
        places = {name: place for place, name in enumerate(self.names)}
        self.links = None if links is None else tuple(read_links(links, places))
        try:
            if self.links:
                self.structure = from_links(self.links, places)
            else:
                word, given = ("cut", cuts) if paths is None else ("path", paths)
                sets = read_sets(word, given, places)
                self._sets: dict[str, Any] = {f"{word}s": sets}
                self.structure = from_sets(sets, places, are_paths=word == "path")
            idle = sorted(set(places.values()).difference(self.structure.places))
        except RecursionError:
            raise SearchLimit(TOO_TANGLED) from None
        if idle:
            raise InputError(
                f"No minimal path holds {listed(self.names[i] for i in idle)}, so the network "
                "would work or fail regardless. Every member must matter."
            )
        # One series is left to all that serves a System, and so gives the very same results.
        depth_one = all(part.kind == "place" for part in self.structure.parts)
        self.in_series = self.structure.kind in ("place", "series") and depth_one

    def total_risk(self, risks: Any) -> Any:
        """The −ln R of the whole, from that of each member along the last axis."""
        if self.in_series:
            return super().total_risk(risks)
        whole = self.structure.risk(np.moveaxis(risks, -1, 0))
        return whole if whole.ndim else float(whole)

    def minimal_paths(self) -> list[tuple[str, ...]]:
        """The sets of members that keep it working, with none to spare.

        Returns
        -------
        list of tuples of names
            The shortest first, and otherwise in the order of the members.

        Raises
        ------
        SearchLimit
            If there are over 100,000.

        Examples
        --------
        >>> import redalloc_nb as ra
        >>> members = [ra.Subsystem("A", 0.9, name=name) for name in "abc"]
        >>> Network(members, cuts=[["a"], ["b", "c"]]).minimal_paths()
        [('a', 'b'), ('a', 'c')]
        """
        return self._minimal_sets(WORKS)

    def minimal_cuts(self) -> list[tuple[str, ...]]:
        """The sets of members whose failure stops it, with none to spare.

        Returns
        -------
        list of tuples of names
            The shortest first, and otherwise in the order of the members.

        Raises
        ------
        SearchLimit
            If there are over 100,000.

        Examples
        --------
        >>> import redalloc_nb as ra
        >>> members = [ra.Subsystem("A", 0.9, name=name) for name in "abc"]
        >>> Network(members, paths=[["a", "b"], ["a", "c"]]).minimal_cuts()
        [('a',), ('b', 'c')]
        """
        return self._minimal_sets(FAILS)

    def formula(self) -> Any:
        """Its reliability, or availability, in terms of that of its members.

        Returns
        -------
        sympy.Expr
            With a symbol named after each member. Series and parallel groups stay factored.

        Raises
        ------
        SearchLimit
            If over 16 members or groups are neither in series nor in parallel.

        Examples
        --------
        >>> import redalloc_nb as ra
        >>> members = [ra.Subsystem("A", 0.9, name=name) for name in "abc"]
        >>> Network(members, paths=[["a", "b"], ["a", "c"], ["b", "c"]]).formula()
        -2*a*b*c + a*b + a*c + b*c
        """
        from ..symbolic._network_formula import formula

        return formula(self.structure, self.names)

    def to_links(self) -> tuple[tuple[str, str], ...]:
        """The links that it was stated by, or else links that state the same network.

        Returns
        -------
        tuple of pairs of names

        Raises
        ------
        InputError
            If no block diagram is found that holds each member once. 2 out of 3 has none.

        Examples
        --------
        >>> import redalloc_nb as ra
        >>> Network([ra.Subsystem("A", 0.9, name="a")], paths=[["a"]]).to_links()
        (('source', 'a'), ('a', 'sink'))
        """
        if self.links:
            return self.links
        try:
            wiring = Wiring(self.structure)
        except SearchLimit as error:
            raise InputError(f"{error} State it by links.") from None
        if len(wiring.boxes) > len(self):
            raise InputError(
                "No block diagram was found that holds each member of this network once."
            )
        names = {i: self.names[box.place] for i, box in enumerate(wiring.boxes)}
        links = [(names.get(a, a), names.get(b, b)) for a, b in wiring.links]
        return tuple(read_links(links, {name: i for i, name in enumerate(self.names)}))

    def diagram(self, design: Allocation | None = None) -> "Picture":
        """The block diagram, drawn from the model.

        Where no diagram holds each member once, as with 2 out of 3, the minimal paths are drawn
        in parallel. Above 24 members, a long run in series or in parallel shares one box.

        Parameters
        ----------
        design : Allocation, optional
            A design of this network, whose k each box then shows.

        Returns
        -------
        matplotlib.figure.Figure

        Raises
        ------
        InputError
            If the design is of another system.
        SearchLimit
            If it takes over 120 boxes.

        Examples
        --------
        >>> import redalloc_nb as ra
        >>> members = [ra.Subsystem("A", 0.9, name=name) for name in "abc"]
        >>> Network(members, cuts=[["a"], ["b", "c"]]).diagram()
        <Figure: the block diagram of the network>
        """
        from ..drawing._network_diagram import network_picture

        if design is not None and not (isinstance(design, Allocation) and design.system == self):
            raise InputError("design must be a design of this network, such as network.cheapest().")
        boxes: Any = {name: Module("place", place=i) for i, name in enumerate(self.names)}
        links: Any = self.links
        if not links or len(self) > _DRAWN_IN_FULL:
            try:
                wiring = Wiring(self.structure, brief=len(self) > _DRAWN_IN_FULL)
                boxes, links = dict(enumerate(wiring.boxes)), wiring.links
            except SearchLimit:
                if not links:
                    raise
        repeats = sum(len(box.places) for box in boxes.values()) > len(self)
        captions = {key: self._caption(box, design) for key, box in boxes.items()}
        return network_picture(captions, links, "Boxes with the same name are one member" * repeats)

    def with_scoring(self, scoring: str) -> "Network":
        """The same network, scored as `System.with_scoring` says."""
        stated = {"links": self.links} if self.links else self._sets
        return Network(super().with_scoring(scoring), name=self.name, **stated)

    def _caption(self, box: Module, design: Allocation | None) -> list[str]:
        if box.kind != "place":
            first, last = self.names[min(box.places)], self.names[max(box.places)]
            return [f"{first} to {last}", f"({len(box.places)} in all)"]
        return [self.names[box.place], *([f"k = {design.k[box.place]}"] if design else [])]

    def _minimal_sets(self, end: int) -> list[tuple[str, ...]]:
        sets = sorted(map(sorted, self.structure.minimal_sets(end)))
        return [tuple(self.names[place] for place in each) for each in sorted(sets, key=len)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network) or self.subsystems != other.subsystems:
            return False
        return self.structure.same_as(other.structure)

    __hash__ = System.__hash__

    def __repr__(self) -> str:
        text = super().__repr__().removeprefix("" if self.name else "System")
        before, _, after = text.rpartition(" in series.")
        return f"{'' if self.name else 'Network'}{before} in a network.{after}"
