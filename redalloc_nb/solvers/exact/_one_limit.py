"""The exact method for one limit: relax, then search the few subsystems left in doubt.

A design's loss exceeds the relaxed bound by the reduced costs of its moves, plus the price of the
capacity that it leaves unused. So once a design at some distance from the bound is known, moves
whose reduced costs add up to more are ruled out. A dynamic program combines the rest, cheapest
first, and each better design that it finds rules out more.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base import _rounding as rounding
from ...base._arrays import Floats, Ints
from ..problem import Outcome, Problem
from ._dominance import undominated
from ._moves import Moves, Stage
from ._relaxation import Relaxation, relax

MAX_AT_ONCE = 3_000_000
MAX_IN_ALL = 60_000_000
_FEW = 300  # so few states are quicker to carry along than to prune
_MANY = 2000  # and so many are worth a sharper test
_ONE_STAGE = 5000  # states times rows
_LARGE = 200  # subsystems


def solve(problem: Problem) -> Outcome:
    """The best design for the budget or the target, whatever its weight and volume."""
    base = relax(problem)
    outcome = _Search(problem, base).run()
    if problem.target is None or problem.meets_goal(outcome.picks):
        return outcome
    # That design missed the target by a rounding error, and another may meet it by as little.
    return _SearchInFractions(problem, base).run()


class _Search:
    """A state is a column of two numbers: the load and the loss that some moves add.

    A state within rounding error of the capacity is taken to fit, so that no design is lost.
    """

    def __init__(self, problem: Problem, base: Relaxation) -> None:
        self.problem, self.base = problem, base
        self.slack: Any = max(base.slack + math.ulp(problem.capacity) / 2, 0.0)
        self.noise = 2 * rounding.TOLERANCE * (base.loss + base.price * (problem.budget or 0))
        self.tie = rounding.TIE * base.loss
        # If all totals of cost lie whole steps apart, the bound is sharper.
        step = _whole_step(problem.table.cost)
        self.loss_step = step if problem.target else 0.0
        if step and not problem.target:
            self.slack -= self.slack % step
        # The most that the reduced costs of a better design can add up to.
        self.allowance = base.price * self.slack + self.noise
        self.states = np.zeros((2, 1))
        self.blur: float = 0  # the rounding error that a state's load may have gathered
        # Each stage, with the indices of the n states that entered it. The i-th of them, after
        # move m, has the index m × n + i.
        self.trail: list[tuple[Stage, Ints]] = []
        self.best_load = self.best_loss = 0.0
        self.best_depth = self.best_index = 0

    def run(self) -> Outcome:
        if self._settled():
            return Outcome(self._without_useless_extras(), proven_optimal=True)
        moves, work = Moves(self.problem, self.base), 0
        for stage in moves.stages(lambda: self.allowance, self._rows_at_once):
            kept: Any = range(self.states.shape[1])
            if len(kept) * len(stage.moves) > _FEW or stage.least > self.allowance:
                kept = self._promising(moves, stage)
                if not len(kept) or self._settled():
                    break
                self.states = self.states.take(kept, axis=1)
            size = len(kept) * len(stage.moves)
            work += size + 500  # a stage's fixed overhead, counted in states
            if size > MAX_AT_ONCE or work > MAX_IN_ALL:
                return self._stopped()
            self.trail.append((stage, kept))
            changes = np.array([self._loads(stage), stage.loss])
            self.states = (changes[:, :, None] + self.states[:, None, :]).reshape(2, size)
        else:
            self._review()
        return Outcome(self._best_picks(), proven_optimal=True)

    def _loads(self, stage: Stage) -> list[Any]:
        """What each move adds to the load. Its rounding error goes into `blur`."""
        if self.problem.target:
            self.blur += 4e-16 * max(map(abs, stage.load))
        return stage.load

    def _rows_at_once(self) -> int:
        return _ONE_STAGE // self.states.shape[1]

    def _promising(self, moves: Moves, stage: Stage) -> Ints:
        """The indices of the states that no other beats, and that can afford another move."""
        kept, load, loss = self._review(), self.states[0], self.states[1]
        reduced = loss[kept] + self.base.price * load[kept]
        kept = kept[reduced <= self.allowance - stage.least]
        if len(kept) > _MANY:
            kept = kept[self._can_win(load[kept], loss[kept], moves, stage)]
        return kept

    def _settled(self) -> bool:
        return self.allowance <= 2 * self.noise

    def _review(self) -> Ints:
        """Note the best state that fits, and return the indices of those that no other beats."""
        loads, losses = self.states[0], self.states[1]
        kept = undominated(loads, np.asarray(losses, float), self.tie)
        room, price = self.slack + self.blur, self.base.price
        # They come by rising load and falling loss, so the last that fits is the best.
        if fitting := loads[kept].searchsorted(room, "right"):
            index = kept.item(fitting - 1)
            load, loss = loads.item(index), losses.item(index)
            gain = self.best_loss - loss
            if gain > self.tie or (gain >= -self.tie and load < self.best_load):
                self.best_load, self.best_loss = load, loss
                self.best_depth, self.best_index = len(self.trail), index
                # A rival either loses a whole step less, or as much with a lighter load.
                better = loss - self.loss_step + price * room
                self.allowance = max(better, loss + price * load) + self.noise
        return kept

    def _can_win(self, load: Floats, loss: Floats, moves: Moves, stage: Stage) -> NDArray[np.bool_]:
        """A sharper test: a state must yet shed its excess load, or fill its room or waste it."""
        price, excess = self.base.price, np.asarray(load - self.slack - self.blur, float)
        shed, add = moves.cheapest_rates(stage.least)
        to_come = excess * np.where(excess > 0, shed, -min(add, price))
        return loss + price * excess + to_come <= self.best_loss + self.noise

    def _best_picks(self) -> Ints:
        picks, index = self.base.picks.copy(), self.best_index
        for stage, kept in reversed(self.trail[: self.best_depth]):
            move, state = divmod(index, len(kept))
            rows, column = stage.moves[move]
            for row in rows:
                picks[row] = column
            index = int(kept[state])
        return picks

    def _without_useless_extras(self) -> Ints:
        """An ample budget should not buy components whose gain is lost in rounding."""
        if self.problem.target:
            return self.base.picks
        table = self.problem.table
        enough = table.picked(table.risk, self.base.picks) + 1e-16 * self.base.loss
        return (table.risk <= enough[:, None]).argmax(axis=1)

    def _stopped(self) -> Outcome:
        what = "cost" if self.problem.target else f"risk, −ln {self.problem.goal[0].upper()},"
        note = (
            f"The search stopped at its limit ({MAX_AT_ONCE:,} partial designs at once, "
            f"{MAX_IN_ALL:,} in all) because so many designs are almost equally good. This is the "
            f"best found; its {what} is within {self.allowance:.1e} of the least possible."
        )
        return Outcome(self._best_picks(), notes=(note,))


class _SearchInFractions(_Search):
    """The same for a target, with no rounding in the loads: far slower, and seldom needed."""

    def __init__(self, problem: Problem, base: Relaxation) -> None:
        super().__init__(problem, base)
        self.start = [Fraction(each) for each in problem.table.picked(problem.load, base.picks)]
        # A total is rounded to the nearest float before it is compared with the capacity.
        most = Fraction(problem.capacity) + Fraction(math.ulp(problem.capacity)) / 2
        if float(most) > problem.capacity:
            most -= Fraction(math.ulp(0.0)) / 2
        self.slack, self.states = most - sum(self.start), np.zeros((2, 1), object)

    def _loads(self, stage: Stage) -> list[Any]:
        return [
            sum(Fraction(self.problem.load[row, column]) - self.start[row] for row in rows)
            for rows, column in stage.moves
        ]


def _whole_step(cost: Floats) -> float:
    """The whole number that divides every difference in cost; 0 if none, or not worth finding."""
    if len(cost) < _LARGE or cost[:, -1].sum() > 1e13 or (cost != np.rint(cost)).any():
        return 0.0
    if math.gcd(*map(int, (cost[:20, -1] - cost[:20, 0]).tolist())) == 1:  # settled at a glance
        return 1.0
    return float(np.gcd.reduce(np.diff(cost).astype(np.int64), axis=None))
