"""The linear relaxation of the knapsack, in which a subsystem may take a blend of two options."""

from typing import NamedTuple

import numpy as np

from ..model.numerics import Floats, Ints
from .problem import Problem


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
    table, load, loss = problem.table, problem.load, problem.loss
    capacity = problem.capacity if capacity is None else capacity
    corners, cost_steps, risk_steps = _hull_steps(table.cost, table.risk)
    row, column = np.nonzero(risk_steps > 0)
    dearer, safer = cost_steps[row, column], risk_steps[row, column]
    # Risk removed per unit of cost, best first. A stable sort keeps each row's steps in order.
    order = np.argsort(-safer / dearer, kind="stable")
    n = len(table)
    if problem.budget is not None:
        room = capacity - table.picked(load, corners[:, 0]).sum()
        fitting = int(dearer[order].cumsum().searchsorted(room, "right"))
        taken, critical = order[:fitting], order[fitting : fitting + 1]
        price = (safer[critical] / dearer[critical]).sum()
    else:
        # Summing from the safest design keeps the digits of a tiny capacity.
        order = order[::-1]
        room = capacity - load.min(axis=1).sum()
        fitting = int(safer[order].cumsum().searchsorted(room, "right"))
        taken, critical = order[fitting:], order[fitting : fitting + 1]
        price = (dearer[critical] / safer[critical]).sum()
    picks = table.picked(corners, np.bincount(row[taken], minlength=n))
    slack = capacity - table.picked(load, picks).sum()
    return Relaxation(picks, float(price), float(table.picked(loss, picks).sum()), float(slack))


def _hull_steps(cost: Floats, risk: Floats) -> tuple[Ints, Floats, Floats]:
    """Each row's lower convex hull: its corners, and the cost and risk removed between them."""
    n, width = cost.shape
    corners = np.tile(np.arange(width), (n, 1))
    rows = np.arange(n)
    here = np.where(cost == cost[:, :1], risk, np.inf).argmin(axis=1)
    for step in range(width):
        corners[:, step] = here
        dearer, safer = cost - cost[rows, here, None], risk[rows, here, None] - risk
        reward = np.divide(safer, dearer, out=np.zeros_like(safer), where=dearer > 0)
        here = np.where(reward.max(axis=1) > 0, reward.argmax(axis=1), here)
    return (
        corners,
        np.diff(cost[rows[:, None], corners]),
        -np.diff(risk[rows[:, None], corners]),
    )
