"""The search for places with few options: choose for one place after another, and prune.

A partial design carries its chance of reaching each node of the next level of the decision diagram.
Its hope is that vector times a bound for each node, which a dynamic program finds for every amount
of resources left. The bound is optimistic twice: it rounds each use down to a grid, and it lets
each node choose its own option, as if parts were bought after seeing which others had failed.
"""

from typing import NamedTuple

import numpy as np

from ...base._arrays import Floats, Ints
from ...model.logic._diagram import ROOT
from ._fronts import worth_keeping
from ._search import Search

_GRID_CELLS, _GRID_STEPS = 4096, 1024  # in all, and for one resource
_BOUND_WORK = 300_000_000
_BOUND_NUMBERS = _WAITING_NUMBERS = 10_000_000
_FIRST_DIVE = 64
_NO_FIT = 2.0  # above every loss, and finite so that a chance of 0 cancels it


class _Batch(NamedTuple):
    """Partial designs, one in each row, the most hopeful first."""

    hope: Floats
    reach: Floats
    use: Floats
    chosen: Ints

    def rows(self, which: Ints | slice) -> "_Batch":
        return _Batch._make(each[which] for each in self)


class ByLevel(Search):
    _built_for: tuple[tuple[int, int], float] | None = None

    def explore(self) -> float | None:
        # Caps only fall, so the bounds serve again until their grid has become too coarse.
        if not (
            self._built_for
            and self._built_for[0] == self.ends
            and 0.7 <= self.spare[0] / self._built_for[1] < 1.0001
        ):
            self._build_bounds()
        n, start = len(self.parts), np.zeros((1, len(self.cap)))
        root = self._bounds[0][self._cells(self.spare), ROOT]
        waiting = [
            _Batch(np.array([root]), np.eye(ROOT + 1)[ROOT:], start, np.zeros((1, 0), np.int32))
        ]
        while waiting:
            batch = waiting.pop()
            batch, level = (
                batch.rows(slice(batch.hope.searchsorted(self.most_loss, "right"))),
                batch.chosen.shape[1],
            )
            if not len(batch.hope):
                continue
            if not self.tick(len(batch.hope) * len(self.parts[level])):
                return (
                    self._least_cost()
                    if self.by_cost
                    else min(each.hope[0] for each in [batch, *waiting])
                )
            longer = self._extended(batch, level)
            if level == n - 1:
                self.offer(longer.chosen, longer.use, longer.hope)
                continue
            # The stack holds the children of one batch a level, which bounds the memory.
            size = max(
                1,
                _WAITING_NUMBERS // (n * (longer.reach.shape[1] + n) * len(self.parts[level + 1])),
            )
            dive = min(size, _FIRST_DIVE) if len(batch.hope) <= _FIRST_DIVE else size
            edges = [0, *range(dive, len(longer.hope), size), len(longer.hope)]
            waiting += [
                longer.rows(slice(*edges[i - 1 : i + 1]))
                for i in range(len(edges) - 1, 0, -1)
                if edges[i]
            ]
        return None

    def _extended(self, batch: _Batch, level: int) -> _Batch:
        """Each partial design with each option of the next place, if that fits and has hope."""
        part, room = self.parts[level], self.cap - self.least[level + 1 :].sum(axis=0) - batch.use
        fits = np.logical_and.reduce(
            [left[:, None] >= use for left, use in zip(room.T, part.use.T, strict=True)]
        )
        row, option = fits.nonzero()
        failed, working = (each.T for each in self.diagram.moved(level, batch.reach.T))
        reach = (
            self.q[level][option, None] * failed[row] + self.p[level][option, None] * working[row]
        )
        hope = np.einsum(
            "ij,ij->i", reach, self._bounds[level + 1][self._cells(room[row] - part.use[option])]
        )
        kept = np.flatnonzero(hope <= self.most_loss)
        kept = kept[hope[kept].argsort(kind="stable")]
        row, option = row[kept], option[kept]
        chosen = np.column_stack([batch.chosen[row], option.astype(np.int32)])
        return _Batch(hope[kept], reach[kept], batch.use[row] + part.use[option], chosen)

    def _cells(self, left: Floats) -> Ints:
        steps = np.minimum(left / self._step + 1e-6, self._steps - 1).astype(np.intp)
        return steps @ self._steps ** np.arange(len(self.cap))[::-1]

    def _build_bounds(self) -> None:
        """For each level, the least loss from each node, by the resources left beyond the least."""
        levels, resources = self.diagram.levels, len(self.cap)
        work = sum(
            len(level[0]) * len(part) for level, part in zip(levels, self.parts, strict=True)
        )
        cells = min(_GRID_CELLS, _BOUND_WORK // work, _BOUND_NUMBERS // self.diagram.size)
        steps = self._steps = min(_GRID_STEPS, max(1, int(cells ** (1 / resources))))
        spare = np.maximum(self.spare, 1e-200)
        self._step, self._built_for = spare / (steps - 0.5), (self.ends, spare[0])
        bounds = [np.broadcast_to(np.array(self.ends, float), (*[steps] * resources, 2))]
        for level in reversed(range(len(levels))):
            failed, working = (bounds[-1].take(nodes, axis=-1) for nodes in levels[level])
            taken = np.floor((self.parts[level].use - self.least[level]) / self._step)
            bound, fit = np.full(failed.shape, _NO_FIT), np.flatnonzero((taken < steps).all(axis=1))
            for j in fit[worth_keeping(taken[fit], self.parts[level].risk[fit])]:
                after = tuple(slice(steps - int(each)) for each in taken[j])
                before = bound[tuple(slice(int(each), None) for each in taken[j])]
                np.minimum(
                    before,
                    self.q[level][j] * failed[after] + self.p[level][j] * working[after],
                    out=before,
                )
            bounds.append(bound)
        self._bounds = [bound.reshape(steps**resources, -1) for bound in reversed(bounds)]

    def _least_cost(self) -> float:
        """The least cost at which the bound, with all of the other resources, reaches the target."""
        by_cost = self._bounds[0][:, ROOT].reshape(self._steps, -1)[:, -1]
        return self.least[:, 0].sum() + self._step[0] * (by_cost > self.most_loss).sum()
