"""The changes to the relaxed design that may still pay, in the order in which to try them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base._arrays import Floats, Ints
from ..problem import Problem
from ._relaxation import Relaxation

_WORTH_BUNDLING = 16  # rows


class Stage(NamedTuple):
    """All of `rows` take the same one of `columns`, which adds that entry of `load` and `loss`.

    The first column is their present one. No move from here on has a reduced cost below `least`.
    """

    rows: list[int]
    columns: Ints
    load: Floats
    loss: Floats
    least: float


class Moves:
    """A move's reduced cost is what it adds to loss + price × load. None is negative."""

    def __init__(self, problem: Problem, base: Relaxation) -> None:
        table, self.picks = problem.table, base.picks
        self.load = problem.load - table.picked(problem.load, base.picks)[:, None]
        self.loss = problem.loss - table.picked(problem.loss, base.picks)[:, None]
        self.reduced = self.loss + base.price * self.load
        # Neither staying put nor a repeat that fills the row is a move.
        self.reduced[np.arange(len(table)), base.picks] = np.inf
        self.reduced[np.arange(table.k.shape[1]) >= table.count[:, None]] = np.inf
        self.nearest = table.picked(self.reduced, self.reduced.argmin(axis=1))

    def stages(self, allowance: Callable[[], float]) -> Iterator[Stage]:
        """Rows by their cheapest move, each with its moves within the shrinking allowance."""
        order = np.flatnonzero(self.nearest <= allowance())
        order = order[self.nearest[order].argsort(kind="stable")]
        for _, tied in groupby(order.tolist(), key=self.nearest.item):
            rows = list(tied)
            if len(rows) > _WORTH_BUNDLING:
                bundles, rows = self._bundles(rows, allowance())
                for bundle in bundles:
                    one = self._stage(bundle[0], [int(self.reduced[bundle[0]].argmin())])
                    size = len(bundle)
                    yield Stage(bundle, one.columns, size * one.load, size * one.loss, one.least)
            for row in rows:
                most, costs = allowance(), self.reduced[row].tolist()
                yield self._stage(row, [move for move, cost in enumerate(costs) if cost <= most])

    def cheapest_rates(self, least: float) -> tuple[float, float]:
        """From `least` on, the lowest reduced cost for a unit of load shed, and for one added."""
        shed, add = self._rates[:, self.nearest >= least].min(axis=1)
        return shed, add

    @cached_property
    def _rates(self) -> Floats:
        with np.errstate(all="ignore"):
            rate = np.maximum(self.reduced, 0) / abs(self.load)
        ways = self.load < 0, self.load > 0
        return np.array([rate.min(axis=1, where=way, initial=np.inf) for way in ways])

    def _stage(self, row: int, moves: list[int]) -> Stage:
        columns = np.array([self.picks.item(row), *moves])
        load, loss = self.load[row][columns], self.loss[row][columns]
        return Stage([row], columns, load, loss, self.nearest.item(row))

    def _bundles(self, rows: list[int], allowance: float) -> tuple[list[list[int]], list[int]]:
        """Identical rows take their cheapest move in bundles of 1, 2, 4, …, which make any count.

        Only so many of them can afford any other move, and that many are left single.
        """
        twins: dict[bytes, list[int]] = {}
        for row in rows:
            twins.setdefault(self.load[row].tobytes() + self.loss[row].tobytes(), []).append(row)
        bundles, singles = [], []
        for group in twins.values():
            second = np.sort(self.reduced[group[0]])[1]
            single = int(min(len(group), allowance / second)) if second > 0 else len(group)
            singles += group[:single]
            group, size = group[single:], 1
            while group:
                bundles.append(group[:size])
                group, size = group[size:], 2 * size
        return bundles, singles
