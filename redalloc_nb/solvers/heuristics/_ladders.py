"""What "add a component" means in an option table, and a design that changes step by step."""

from fractions import Fraction

import numpy as np

from ...base._arrays import Ints
from ...model.options import OptionTable
from ..problem import Problem
from ..progress import Progress


class Ladders:
    """Each row's options as rungs, each dearer and safer than the one below.

    An option that another in its row beats is left out. Rows repeat their top rung to fill the
    width, and `top` is that rung's index.
    """

    def __init__(self, table: OptionTable) -> None:
        order = np.lexsort((table.risk, table.cost), axis=1)
        risk = np.take_along_axis(table.risk, order, axis=1)
        useful = np.ones(risk.shape, bool)
        useful[:, 1:] = risk[:, 1:] < np.minimum.accumulate(risk, axis=1)[:, :-1]
        self.top = useful.sum(axis=1) - 1
        self.rows = np.arange(len(table))
        by_row = self.rows[:, None]
        rungs = np.minimum(np.arange(self.top.max() + 1), self.top[:, None])
        self.columns = order[by_row, np.argsort(~useful, axis=1, kind="stable")[by_row, rungs]]
        self.cost, self.risk = table.cost[by_row, self.columns], table.risk[by_row, self.columns]

    def picks(self, rungs: Ints) -> Ints:
        """The table's columns for a design given as rungs."""
        return self.columns[self.rows, rungs]


class Walk:
    """A design whose totals follow each move by its change alone.

    The totals are exact fractions, since floats would drift and miss a limit met exactly.
    """

    def __init__(self, problem: Problem, ladders: Ladders, rungs: Ints, progress: Progress) -> None:
        self.rungs, self.capacity = rungs.copy(), problem.capacity
        both = (ladders.cost, ladders.risk)
        self.loss, self.load = both if problem.budget is None else both[::-1]
        self._totals = [
            sum(map(Fraction, values[ladders.rows, rungs].tolist()), Fraction())
            for values in (self.loss, self.load)
        ]
        self._ladders, self._progress, self._moves = ladders, progress, 0

    def totals(self, move: dict[int, int] | None = None) -> tuple[float, float]:
        """The loss and the load, after a move if one is given. A move maps rows to new rungs."""
        loss, load = self._after(move or {})
        return float(loss), float(load)

    def fits(self, move: dict[int, int] | None = None) -> bool:
        return self.totals(move)[1] <= self.capacity

    def take(self, move: dict[int, int]) -> None:
        self._totals = self._after(move)
        self.rungs[list(move)] = list(move.values())
        self._moves += 1
        # A report reads the whole design, so a large system is reported less often.
        if self._moves % (1 + len(self.rungs) // 100) == 0:
            self.report()

    def report(self) -> None:
        if self.fits():
            self._progress.offer(self._ladders.picks(self.rungs))

    def _after(self, move: dict[int, int]) -> list[Fraction]:
        totals = list(self._totals)
        for row, rung in move.items():
            for which, values in enumerate((self.loss, self.load)):
                totals[which] += Fraction(values[row, rung]) - Fraction(
                    values[row, self.rungs[row]]
                )
        return totals
