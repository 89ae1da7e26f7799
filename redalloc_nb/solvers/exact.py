"""The exact method."""

import numpy as np

from .dominance import undominated
from .problem import Outcome, Problem
from .relaxation import relax


def solve(problem: Problem) -> Outcome:
    if problem.limits:
        from . import several_limits

        return several_limits.solve(problem)
    base = relax(problem)
    table = problem.table
    extra_load = problem.load - table.picked(problem.load, base.picks)[:, None]
    extra_loss = problem.loss - table.picked(problem.loss, base.picks)[:, None]
    reduced = extra_loss + base.price * extra_load
    reduced[np.arange(table.k.shape[1]) >= table.count[:, None]] = np.inf
    reduced[np.arange(len(table)), base.picks] = np.inf
    nearest = reduced.min(axis=1)
    load, loss, trail = np.zeros(1), np.zeros(1), []
    gap = base.price * base.slack
    for row in nearest.argsort():
        if nearest[row] > gap + 1e-12 * base.loss:
            break
        columns = np.append(
            base.picks[row], np.flatnonzero(reduced[row] <= gap + 1e-12 * base.loss)
        )
        size = len(load)
        load = (extra_load[row, columns, None] + load).ravel()
        loss = (extra_loss[row, columns, None] + loss).ravel()
        gap = loss[load <= base.slack].min(initial=0) + base.price * base.slack
        keep = undominated(load, loss, 2e-15 * base.loss)
        keep = keep[loss[keep] + base.price * load[keep] <= gap + 1e-12 * base.loss]
        load, loss = load[keep], loss[keep]
        trail.append((row, columns, size, keep))
    state, picks = load.searchsorted(base.slack, "right") - 1, base.picks.copy()
    for row, columns, size, keep in reversed(trail):
        move, state = divmod(keep[state], size)
        picks[row] = columns[move]
    return Outcome(picks, proven_optimal=True)
