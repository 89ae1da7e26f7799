"""The changes to the relaxed design that may still pay, in the order in which to try them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base._arrays import Floats, Ints
from ..problem import Problem
from ._relaxation import Relaxation, row_minima

_ROWS_AT_ONCE = 16
_WORTH_BUNDLING = 16


class Stage(NamedTuple):
    """All of `rows` take the same one of `columns`; the first column is their present one."""

    rows: list[int]
    columns: list[int]
    changes: NDArray[np.complex128]  # load + i × loss, so that one addition extends both sums
    least_ahead: float  # no move of a later stage has a lower reduced cost


class Moves:
    """A move's reduced cost is what it adds to loss + price × load. None is negative."""

    def __init__(self, problem: Problem, base: Relaxation) -> None:
        table, self.picks = problem.table, base.picks
        self.load = problem.load - table.picked(problem.load, base.picks)[:, None]
        self.loss = problem.loss - table.picked(problem.loss, base.picks)[:, None]
        self.reduced = base.price * self.load
        self.reduced += self.loss
        self.reduced[np.arange(table.k.shape[1]) >= table.count[:, None]] = np.inf
        self.reduced[np.arange(len(table)), base.picks] = np.inf
        self.nearest = row_minima(self.reduced)

    def stages(self, allowance: Callable[[], float]) -> Iterator[Stage]:
        """Rows by their cheapest move, for as long as that is within the shrinking allowance."""
        order = (self.nearest <= allowance()).nonzero()[0]
        order = order[self.nearest[order].argsort(kind="stable")]
        nearest = np.concatenate([self.nearest[order], [np.inf]])
        start = 0
        while start < len(order) and nearest[start] <= allowance():
            stop = int(nearest.searchsorted(nearest[start], "right"))
            if stop - start > _WORTH_BUNDLING:
                yield from self._bundled(order[start:stop], allowance)
            else:
                stop = start + _ROWS_AT_ONCE
                yield from self._singly(order[start:stop], nearest[start + 1 : stop + 1], allowance)
            start = stop

    def _singly(self, rows: Ints, ahead: Floats, allowance: Callable[[], float]) -> Iterator[Stage]:
        changes, picks = self.load[rows] + 1j * self.loss[rows], self.picks[rows].tolist()
        listed = zip(rows.tolist(), picks, self.reduced[rows].tolist(), ahead.tolist(), strict=True)
        for i, (row, pick, reduced, least_ahead) in enumerate(listed):
            most = allowance()
            columns = [column for column, cost in enumerate(reduced) if cost <= most]
            if not columns:
                return
            yield Stage([row], [pick, *columns], changes[i].take([pick, *columns]), least_ahead)

    def _bundled(self, rows: Ints, allowance: Callable[[], float]) -> Iterator[Stage]:
        """Identical rows take their cheapest move in bundles of 1, 2, 4, …, which make any count.

        Only so many of them can afford any other move, and that many are left single.
        """
        least = self.nearest[rows[0]]
        twins: dict[bytes, list[int]] = {}
        for row in rows.tolist():
            twins.setdefault(self.load[row].tobytes() + self.loss[row].tobytes(), []).append(row)
        spare = []
        for group in twins.values():
            row, size = group[0], 1
            cheapest = int(self.reduced[row].argmin())
            second = np.delete(self.reduced[row], cheapest).min()
            single = int(min(len(group), allowance() / second)) if second > 0 else len(group)
            spare += group[:single]
            group, columns = group[single:], [int(self.picks[row]), cheapest]
            changes = self.load[row, columns] + 1j * self.loss[row, columns]
            while group:
                bundle, group, size = group[:size], group[size:], 2 * size
                yield Stage(bundle, columns, len(bundle) * changes, least)
        yield from self._singly(np.array(spare, np.intp), np.full(len(spare), least), allowance)
