"""Binary decision diagrams: when a network works, without a list of its paths.

Each node asks whether one part works and leads on to two others, until the answer is known.
Nodes that would ask the same questions are one node, so equal functions are equal numbers.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...base._arrays import Floats, Ints
from ...errors import SearchLimit

FAILS, WORKS, ROOT = 0, 1, 2
UNRELIABILITY, RELIABILITY = (1, 0), (0, 1)  # what the ends FAILS and WORKS count for
MAX_STEPS = 1_000_000
TOO_TANGLED = (
    "The network is too tangled: what remains beside its series and parallel groups needs too "
    "large a decision diagram. Model some of it as one member."
)
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Diagram:
    """A decision diagram with a level for each part.

    Level i holds two rows: for each of its nodes, the node of level i + 1 that follows if part i
    has failed, and if it works. Every level begins with FAILS and WORKS, and the first with ROOT.
    """

    levels: Sequence[Ints]

    @property
    def size(self) -> int:
        return sum(len(failed) for failed, _ in self.levels)

    def fold(self, step: Callable[[int, Any, Any], Any], fails: Any = 0, works: Any = 1) -> Any:
        """Work back from the two ends: a node's value is `step(part, if failed, if working)`."""
        values = [fails, works]
        for i, level in reversed(list(enumerate(self.levels))):
            values[ROOT:] = [step(i, values[f], values[w]) for f, w in level.T[ROOT:]]
        return values[ROOT]

    def values(self, p: Any, q: Any, ends: tuple[int, int]) -> list[Any]:
        """The expected end from each node, by level. p and q have a column for each design."""
        values = [np.array(ends)[:, None]]
        for i, (failed, working) in reversed(list(enumerate(self.levels))):
            values.append(q[i] * values[-1][failed] + p[i] * values[-1][working])
        return values[::-1]

    def chance(self, p: Floats, q: Floats, ends: tuple[int, int]) -> Floats:
        """The reliability or the unreliability. Either is a sum of positive terms."""
        width = max(1, _CELLS_AT_ONCE // self.size)
        columns = [slice(start, start + width) for start in range(0, p.shape[1] or 1, width)]
        return np.concatenate([self.values(p[:, c], q[:, c], ends)[0][ROOT] for c in columns])

    def slopes(self, p: Floats, q: Floats, ends: tuple[int, int]) -> tuple[Floats, Floats]:
        """`chance`, and its derivative by the q of each part."""
        values, slopes = self.values(p, q, ends), np.empty(p.shape)
        reach = np.eye(ROOT + 1)[ROOT, :, None] * np.ones(p.shape[1])
        for i, (failed, working) in enumerate(self.levels):
            slopes[i] = (reach * (values[i + 1][failed] - values[i + 1][working])).sum(axis=0)
            if_failed, if_working = self.moved(i, reach)
            reach = q[i] * if_failed + p[i] * if_working
        return values[0][ROOT], slopes

    def moved(self, level: int, reach: Floats) -> list[Any]:
        """The chance of each node of the next level, if this level's part fails and if it works."""
        width, columns = self.levels[level].max() + 1, reach.shape[1]
        cells = self.levels[level][..., None] * columns + np.arange(columns)
        sums = (np.bincount(each.ravel(), reach.ravel(), width * columns) for each in cells)
        return [each.reshape(width, columns) for each in sums]

    def minimal_sets(self, end: int, level: int = 0, node: int = ROOT) -> Iterator[tuple[int, ...]]:
        """The minimal paths if `end` is WORKS, and the minimal cuts if it is FAILS (Rauzy)."""
        if node == end:
            yield ()
        elif node >= ROOT:
            without, with_it = (self.levels[level][state][node] for state in (1 - end, end))
            yield from self.minimal_sets(end, level + 1, without)
            for rest in self.minimal_sets(end, level + 1, with_it) if with_it != without else ():
                reached = without
                for i in range(level + 1, len(self.levels)):
                    reached = self.levels[i][end if i in rest else 1 - end][reached]
                if reached != end:
                    yield (level, *rest)


class Logic:
    """Builds functions of the parts 0, 1, 2 and so on. A function is the number of its node."""

    def __init__(self) -> None:
        self.nodes: list[tuple[Any, int, int]] = [(math.inf, end, end) for end in (FAILS, WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[Any, ...], int] = {}

    def node(self, part: int, failed: int = FAILS, working: int = WORKS) -> int:
        """The function that asks about `part` first. By default it is the part itself."""
        if failed == working:
            return failed
        number = self._numbers.setdefault((part, failed, working), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append((part, failed, working))
        return number

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If, then, else, from which AND, OR and NOT all follow."""
        if test < ROOT or then == otherwise:
            return then if test else otherwise
        key = (test, then, otherwise)
        if key not in self._known:
            if len(self._known) > MAX_STEPS:
                raise SearchLimit(TOO_TANGLED)
            part = min(self.nodes[each][0] for each in key)
            failed, working = zip(*(self.branches(each, part) for each in key), strict=True)
            self._known[key] = self.node(part, self.choose(*failed), self.choose(*working))
        return self._known[key]

    def join(self, functions: Sequence[int], in_series: bool) -> int:
        """The AND of the functions, or their OR."""
        if len(functions) < 2:
            return functions[0] if functions else int(in_series)
        half = len(functions) // 2
        one, two = self.join(functions[:half], in_series), self.join(functions[half:], in_series)
        return self.choose(one, two, FAILS) if in_series else self.choose(one, WORKS, two)

    def branches(self, function: int, part: int) -> tuple[int, int]:
        """The function once this part has failed, and once it is known to work."""
        first, failed, working = self.nodes[function]
        if first >= part:
            return (failed, working) if first == part else (function, function)
        return self.given(function, {part: FAILS}), self.given(function, {part: WORKS})

    def given(self, function: int, states: Mapping[int, int]) -> int:
        """The function with some parts' states known."""

        @cache
        def visit(node: int) -> int:
            if node < ROOT:
                return node
            i, *after = self.nodes[node]
            return visit(after[states[i]]) if i in states else self.node(i, *map(visit, after))

        return visit(function)

    def diagram(self, function: int, order: Sequence[int]) -> Diagram:
        """The function laid out in levels, with its parts in this order."""
        levels, nodes = [], [FAILS, WORKS, function]
        for part in order:
            index = {FAILS: FAILS, WORKS: WORKS}
            after = [index.setdefault(b, len(index)) for n in nodes for b in self.branches(n, part)]
            levels.append(np.array([after[::2], after[1::2]]))
            nodes = list(index)
        return Diagram(levels)
