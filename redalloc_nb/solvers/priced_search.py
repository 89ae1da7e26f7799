"""An exact search for the knapsack with several capacities.

Put any price of 0 or more on each resource. A design that fits then loses at least

    Σ over rows of the least (loss + prices · load)  −  prices · capacity.

The same sum over the rows still open bounds every completion of a partial design. The search adds
one row at a time and drops a partial design when another beats it, or when its bound under any of
many prices exceeds the best design known. It keeps only a beam of the most promising, and widens
the beam until nothing that it had to leave out could have won. That is the proof; poor prices can
slow it, but cannot make it wrong.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from ..model import rounding
from ..model.numerics import Floats, Ints

_BEAMS = (24, 400, 6_000, 100_000)
_MOST_WORK = 6_000_000  # partial designs priced in one search, which bounds time and memory
_MOST_AT_ONCE = 1_000_000  # partial designs formed in one step
_DIRECTIONS = 128
_MARGIN = 1e-12  # rounding error allowed for in a bound, relatively
_TIE = 4e-15  # losses this close, relatively, are equal


class Found(NamedTuple):
    """The best design found. If there is none and that is proven, no design fits."""

    picks: Ints | None
    proven: bool


def search(loss: Floats, loads: Floats, capacity: Floats, fits: Callable[[Ints], bool]) -> Found:
    """Least total loss with each of `loads` within its capacity; then least of the first load.

    `loss[row, column]` is infinite where there is no option, and `loads` is a stack of such tables.
    The capacities may be generous by a rounding error, since `fits` has the last word on a design.
    """
    least = loads.min(axis=2)
    room = capacity - np.array([math.fsum(each) for each in least.tolist()])
    loads = loads - least[:, :, None]
    loss = np.where((loads <= room[:, None, None]).all(axis=0), loss, np.inf)
    if np.isinf(loss).all(axis=1).any():
        return Found(None, True)
    searcher = _Searcher(loss, loads, room, fits)
    for beam in _BEAMS:
        if (proven := searcher.sweep(beam)) or searcher.work > _MOST_WORK:
            break
    return Found(searcher.best, proven)


class _Searcher:
    def __init__(
        self, loss: Floats, loads: Floats, room: Floats, fits: Callable[[Ints], bool]
    ) -> None:
        self.fits, self.room, self.work = fits, room, 0
        self.amounts = np.stack([loss, *loads], axis=2)  # by row and column: the loss, then loads
        unit = np.where(room > 0, room, 1.0)
        prices = _around(_best_prices(loss, loads / unit[:, None, None])) / unit
        self.weights = np.vstack([np.ones(len(prices)), prices.T])
        self.allowance = prices @ room * (1 + _MARGIN)
        priced = loss + np.tensordot(prices[0], loads, 1)
        self.favourite = priced.argmin(axis=1)
        self.reduced = priced - priced.min(axis=1, keepdims=True)
        self.bound = priced.min(axis=1).sum() - self.allowance[0]
        rows = np.arange(len(loss))
        self.reduced[(self.amounts >= self.amounts[rows, self.favourite, None]).all(2)] = np.inf
        self.order = self.reduced.min(axis=1).argsort(kind="stable")  # closest calls first
        self.reduced[rows, self.favourite] = 0
        self.best: Ints | None = None
        self.best_totals = np.full(len(room) + 1, np.inf)
        self.ceiling = loss.max(axis=1, where=np.isfinite(loss), initial=0).sum() * (1 + _MARGIN)

    def sweep(self, beam: int) -> bool:
        """Go through the rows once, and say whether `best` is now proven."""
        hopeful = self.reduced <= max(self.ceiling - self.bound, 0)
        is_open = hopeful.sum(axis=1)[self.order] > 1
        rows, settled = self.order[is_open], self.order[~is_open]
        columns = [np.flatnonzero(hopeful[row]) for row in rows]
        options = [self.amounts[row, each] for row, each in zip(rows, columns, strict=True)]
        # What the rows after each one must add: priced, and resource by resource.
        priced_rest = _sums_after([(each @ self.weights).min(axis=0) for each in options])
        least_rest = _sums_after([each[:, 1:].min(axis=0) for each in options])
        states = self.amounts[settled, self.favourite[settled]].sum(axis=0, keepdims=True)
        trail, left_out = [], np.inf
        for step, added in enumerate(options):
            rest = priced_rest[step] - self.allowance
            first = self.weights[:, 0]
            within = (states @ first)[:, None] + added @ first <= self.ceiling - rest[0]
            parent, move = np.nonzero(within)
            states = states[parent] + added[move]
            self.work += len(states)
            if self.work > _MOST_WORK:
                return False
            keep = np.flatnonzero((states[:, 1:] + least_rest[step] <= self.room).all(axis=1))
            bounds = self._bounds(states[keep], rest)
            keep, bounds = keep[bounds <= self.ceiling], bounds[bounds <= self.ceiling]
            unbeaten = _unbeaten(states[keep])
            keep, bounds = keep[unbeaten], bounds[unbeaten]
            most = min(beam, _MOST_AT_ONCE // len(options[(step + 1) % len(options)]) + 1)
            if len(keep) > most and step + 1 < len(options):
                ranked = bounds.argsort(kind="stable")
                keep, left_out = keep[ranked[:most]], min(left_out, bounds[ranked[most]])
            states = states[keep]
            trail.append((rows[step], parent[keep], columns[step][move[keep]]))
            if not len(states):
                break
        self._take_best(states, trail)
        return bool(left_out > self.ceiling)

    def _bounds(self, states: Floats, rest: Floats) -> Floats:
        bounds = np.empty(len(states))
        for start in range(0, len(states), 400):  # in pieces that stay in the processor's cache
            priced = states[start : start + 400] @ self.weights
            priced += rest
            priced.max(axis=1, out=bounds[start : start + 400])
        return bounds

    def _take_best(self, states: Floats, trail: list[tuple[int, Ints, Ints]]) -> None:
        for last in np.lexsort((states[:, 1], states[:, 0])):
            (loss, load), (best_loss, best_load) = states[last, :2], self.best_totals[:2]
            if loss > best_loss * (1 + _TIE):
                break
            if loss >= best_loss * (1 - _TIE) and load >= best_load:
                continue
            picks, state = self.favourite.copy(), last
            for row, parent, column in reversed(trail):
                picks[row], state = column[state], parent[state]
            if self.fits(picks):
                self.best, self.best_totals = picks, states[last].copy()
                self.best_totals[0] = min(loss, best_loss)
                self.ceiling = loss * (1 + _MARGIN)


def _sums_after(terms: list[Floats]) -> Floats:
    shifted = np.array([*terms[1:], *(0 * each for each in terms[:1])])
    return shifted[::-1].cumsum(axis=0)[::-1]


def _unbeaten(states: Floats) -> Ints:
    """Among states equal in the other loads, those that none beats on both loss and first load."""
    order = np.lexsort(states.T)
    others = states[order, 2:]
    group = np.zeros(len(order), np.intp)
    group[1:] = (others[1:] != others[:-1]).any(axis=1).cumsum()
    # Ranks that fall from group to group let one running minimum serve them all.
    rank = states[order, 0].argsort(kind="stable").argsort() - group * len(order)
    return order[rank == np.minimum.accumulate(rank)]


def _around(best: Floats) -> Floats:
    """The best prices, then others near and far, which suit partial designs that have strayed."""
    directions = np.random.default_rng(0).uniform(-1, 1, (_DIRECTIONS, len(best)))
    reach = np.geomspace(0.02, 8, _DIRECTIONS)[:, None]
    return np.vstack([best, np.maximum(best + reach * directions * (best + best.mean() / 2), 0)])


def _best_prices(loss: Floats, shares: Floats) -> Floats:
    """The duals of the linear relaxation, in which each resource's shares sum to at most 1."""
    (n, _), m = loss.shape, len(shares)
    row, column = np.nonzero(np.isfinite(loss))
    excess = (loss - loss.min(axis=1, keepdims=True))[row, column]
    size = len(row)
    index = np.column_stack([row, np.tile(n + np.arange(m), (size, 1))])
    value = np.column_stack([np.ones(size), shares[:, row, column].T])
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("presolve", "off")
    lower, nothing = np.append(np.ones(n), np.full(m, -np.inf)), np.empty(0)
    solver.addRows(n + m, lower, np.ones(n + m), 0, nothing, nothing, nothing)
    zeros, starts = np.zeros(size), np.arange(size) * (m + 1)
    solver.addCols(size, zeros, zeros, zeros + 1, index.size, starts, index.ravel(), value.ravel())
    for resource in range(m):  # an overdraft at a steep price keeps the relaxation solvable
        solver.addCol(1e7, 0, np.inf, 1, np.array([n + resource]), np.array([-1.0]))
    # Risks span many powers of ten, so rescale until the optimum stands clear of the tolerances.
    scale = excess.max() or 1.0
    for _ in range(6):
        used = scale
        solver.changeColsCost(size, np.arange(size), np.minimum(excess, 1e5 * scale) / scale)
        solver.run()
        scale = float(excess @ solver.getSolution().col_value[:size])
        if not rounding.TOLERANCE * loss.min(axis=1).sum() < scale < 1e-3 * used:
            break
    return used * np.nan_to_num(np.maximum(-np.array(solver.getSolution().row_dual[n:]), 0))
