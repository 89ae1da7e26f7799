"""The exact method: relax, then search the few subsystems that the relaxation leaves in doubt.

A design's loss exceeds the relaxed bound by the reduced costs of its moves, plus the price of the
capacity that it leaves unused. So once a design with some gap to the bound is known, moves whose
reduced costs add up to more are ruled out. A dynamic program combines the rest, cheapest first,
and each better design that it finds rules out more.
"""

import math

import numpy as np

from ...base import _rounding as rounding
from ...base._arrays import Ints
from ..problem import Outcome, Problem
from ._dominance import undominated
from ._moves import Moves, Stage
from ._relaxation import Relaxation, relax

MAX_AT_ONCE = 3_000_000
MAX_IN_ALL = 60_000_000
_PRUNE_ABOVE = 100  # below this, carrying useless states is quicker than pruning them
_LARGE = 200  # subsystems


def solve(problem: Problem) -> Outcome:
    if problem.limits:
        from . import _several_limits as several_limits

        return several_limits.solve(problem)
    base = relax(problem)
    outcome = _Search(problem, base, doubt=+1).run()
    if problem.target is None or problem.is_feasible(outcome.picks):
        return outcome
    # The best design missed the target by a rounding error.
    return _Search(problem, base, doubt=-1).run()


class _Search:
    """A state is what some moves add to the relaxed design, as load + i × loss.

    `doubt` says whether a state within rounding error of the capacity fits (+1) or not (−1).
    """

    def __init__(self, problem: Problem, base: Relaxation, doubt: int) -> None:
        self.problem, self.base, self.doubt = problem, base, doubt
        self.slack = max(base.slack + 0.499 * math.ulp(problem.capacity), 0.0)
        self.noise = 2 * rounding.TOLERANCE * (base.loss + base.price * (problem.budget or 0))
        self.loss_step = 0.0
        self.trail: list[tuple[Stage, int, Ints | None]] = []
        self.best, self.best_depth, self.best_index = 0j, 0, 0
        self.allowance = base.price * self.slack + self.noise

    def run(self) -> Outcome:
        if self._settled():
            return Outcome(self._without_useless_extras(), proven_optimal=True)
        moves = Moves(self.problem, self.base)
        self._use_whole_costs()
        states, work, reach, pending = np.zeros(1, complex), 0, 0.0, False
        for stage in moves.stages(lambda: self.allowance):
            size = len(states) * len(stage.changes)
            work += size + 500  # a stage's fixed overhead, counted in states
            if size > MAX_AT_ONCE or work > MAX_IN_ALL:
                return self._stopped()
            self.trail.append((stage, len(states), None))
            states = (stage.changes[:, None] + states).ravel()
            if self.problem.target:
                reach += max([abs(change.real) for change in stage.changes.tolist()])
            if pending := size <= _PRUNE_ABOVE:
                continue
            keep = self._review(states, reach)
            states = states[keep]
            reduced = states.imag + self.base.price * states.real
            hopeful = reduced <= self.allowance - stage.least_ahead
            states = states[hopeful]
            self.trail[-1] = (*self.trail[-1][:2], keep[hopeful].astype(np.int32))
            if not len(states) or self._settled():
                break
        if pending:
            self._review(states, reach)
        return Outcome(self._best_picks(), proven_optimal=True)

    def _settled(self) -> bool:
        return self.allowance <= 2 * self.noise

    def _use_whole_costs(self) -> None:
        """If every cost is a multiple of one whole number, so is every total: a sharper bound."""
        cost = self.problem.table.cost
        if len(cost) < _LARGE or (cost[:_LARGE] % 1).any():  # not worth it, or settled at a glance
            return
        if cost[:, -1].sum() > 1e13 or (cost != np.rint(cost)).any():
            return
        for rows in (cost[:_LARGE], cost):
            step = float(np.gcd.reduce((rows - rows[:, :1]).astype(np.int64), axis=None))
            if step == 1:
                break
        if self.problem.target:
            self.loss_step = step
        else:
            self.slack -= self.slack % step
            self.allowance = self.base.price * self.slack + self.noise

    def _review(self, states: np.ndarray, reach: float) -> Ints:
        """Note the best state that fits, and return the indices of the undominated ones."""
        tie, price = rounding.TIE * self.base.loss, self.base.price
        keep = undominated(states.real, states.imag, tie)
        room = self.slack + self.doubt * 4e-16 * reach
        fitting = int(states.real[keep].searchsorted(room, "right"))
        if fitting:
            index = int(keep[fitting - 1])
            state = complex(states[index])
            gain = self.best.imag - state.imag
            if gain > tie or (gain >= -tie and state.real < self.best.real):
                self.best, self.best_depth, self.best_index = state, len(self.trail), index
                # A rival either loses a whole step less, or as much with a lighter load.
                better = state.imag - self.loss_step + price * max(room, self.slack)
                self.allowance = max(better, state.imag + price * state.real) + self.noise
        return keep

    def _best_picks(self) -> Ints:
        picks, index = self.base.picks.copy(), self.best_index
        for depth in reversed(range(self.best_depth)):
            stage, earlier_states, kept = self.trail[depth]
            if kept is not None and depth < self.best_depth - 1:
                index = int(kept[index])
            move, index = divmod(index, earlier_states)
            if move:
                picks[stage.rows] = stage.columns[move]
        return picks

    def _without_useless_extras(self) -> Ints:
        """An ample budget should not buy components whose gain is lost in rounding."""
        if self.problem.target:
            return self.base.picks
        table = self.problem.table
        enough = table.picked(table.risk, self.base.picks) + 1e-16 * self.base.loss
        return (table.risk <= enough[:, None]).argmax(axis=1)

    def _stopped(self) -> Outcome:
        what = "cost" if self.problem.target else "risk, −ln R,"
        note = (
            f"The search stopped at its limit ({MAX_AT_ONCE:,} partial designs at once, "
            f"{MAX_IN_ALL:,} in all) because so many designs are almost equally good. This is the "
            f"best found; its {what} is within {self.allowance:.1e} of the least possible."
        )
        return Outcome(self._best_picks(), notes=(note,))
