"""The linear relaxation of the knapsack, in which a subsystem may take a blend of two options."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base._arrays import Floats, Ints
from ..problem import Problem


class Relaxation(NamedTuple):
    """`picks` is the relaxed optimum rounded to the feasible side, with `slack` capacity unused.

    `price` is the Lagrange multiplier: the loss saved by one more unit of capacity. Each pick has
    the least loss + price × load in its row, so no design loses less than `bound`.
    """

    picks: Ints
    price: float
    loss: float
    slack: float

    @property
    def bound(self) -> float:
        return self.loss - self.price * self.slack


def relax(problem: Problem, capacity: float | None = None) -> Relaxation:
    """Start from the lightest design and take the most rewarding steps while they fit."""
    table, for_budget = problem.table, problem.budget is not None
    capacity = problem.capacity if capacity is None else capacity
    corners, dearer, safer, reward = _hull_steps(table.cost, table.risk)
    steps = (reward > 0).ravel().nonzero()[0]
    reward = reward.take(steps)
    if for_budget:
        room = capacity - table.cost[:, 0].sum()
        fits, price = _first_that_fit(reward, dearer.take(steps), room, best_first=True)
    else:
        # The steps are undone, from the safest design: this keeps a tiny risk's digits.
        room = capacity - row_minima(table.risk).sum()
        fits, critical = _first_that_fit(reward, safer.take(steps), room, best_first=False)
        price = critical and 1 / critical
    taken = steps[fits if for_budget else ~fits]
    picks = np.bincount(taken // max(dearer.shape[1], 1), minlength=len(table))
    picks = picks if corners is None else table.picked(corners, picks)
    slack = -math.fsum([-capacity, *table.picked(problem.load, picks).tolist()])
    if slack < 0 and fits.any():  # rounding in the running sum let one step too many in
        tighter = capacity - max(-2 * slack, 4 * math.ulp(capacity))
        rounded = relax(problem, tighter)
        return rounded._replace(slack=rounded.slack + (capacity - tighter))
    return Relaxation(picks, price, float(table.picked(problem.loss, picks).sum()), slack)


def _first_that_fit(
    reward: Floats, load: Floats, room: float, best_first: bool
) -> tuple[NDArray[np.bool_], float]:
    """Which steps fit when taken in order of reward, and the reward of the next (0 if all fit).

    The leading bits of a positive float rise with it. They put the steps in narrow bands, and
    only the band in which the room runs out needs sorting.
    """
    band = reward.view(np.int64) >> 49
    if len(band):
        band = band.max() - band if best_first else band - band.min()
    used = np.bincount(band, load).cumsum()
    last = int(used.searchsorted(room, "right"))
    fits = band < last
    if last == len(used):
        return fits, 0.0
    inside = (band == last).nonzero()[0]
    # A stable sort keeps equal steps in the order in which a row must take them.
    inside = inside[(-reward[inside]).argsort(kind="stable")][:: 1 if best_first else -1]
    left = room - used[last - 1] if last else room
    count = min(int(load[inside].cumsum().searchsorted(left, "right")), len(inside) - 1)
    fits[inside[:count]] = True
    return fits, float(reward[inside[count]])


def row_minima(values: Floats) -> Floats:
    """As min(axis=1), which NumPy does several times more slowly on short rows."""
    return values[np.arange(len(values)), values.argmin(axis=1)]


def _hull_steps(cost: Floats, risk: Floats) -> tuple[Ints | None, Floats, Floats, Floats]:
    """Along each row's lower convex hull: its corners, and each step's cost, gain and their ratio.

    The corners are None in the usual case, where every option brings a diminishing return.
    """
    dearer, safer = cost[:, 1:] - cost[:, :-1], risk[:, :-1] - risk[:, 1:]
    reward = _reward(dearer, safer)
    rising = reward[:, 1:] > reward[:, :-1]
    free = (dearer[:, :1] == 0) & (safer[:, :1] > 0)
    if not (rising.any() or free.any()):
        return None, dearer, safer, reward
    bent = rising.any(axis=1) | free.any(axis=1)
    corners = np.tile(np.arange(cost.shape[1]), (len(cost), 1))
    corners[bent] = _corners(cost[bent], risk[bent])
    dearer[bent] = np.diff(np.take_along_axis(cost[bent], corners[bent], 1))
    safer[bent] = -np.diff(np.take_along_axis(risk[bent], corners[bent], 1))
    return corners, dearer, safer, np.minimum.accumulate(_reward(dearer, safer), axis=1)


def _reward(dearer: Floats, safer: Floats) -> Floats:
    """Risk removed per unit of cost; zero where none is, or too little to have a reciprocal."""
    reward = safer / np.maximum(dearer, 1e-300)
    reward *= reward > 1e-280
    return reward


def _corners(cost: Floats, risk: Floats) -> Ints:
    """Walk each row's hull by always taking the most rewarding step, then stay at its end."""
    corners, rows = np.empty(cost.shape, np.intp), np.arange(len(cost))
    here = np.where(cost == cost[:, :1], risk, np.inf).argmin(axis=1)
    for step in range(cost.shape[1]):
        corners[:, step:] = here[:, None]
        dearer = cost - cost[rows, here, None]
        reward = _reward(dearer, (risk[rows, here, None] - risk) * (dearer > 0))
        moving = reward.max(axis=1) > 0
        if not moving.any():
            break
        here = np.where(moving, reward.argmax(axis=1), here)
    return corners
