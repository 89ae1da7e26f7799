"""The cost–reliability front: every design that no other beats on both counts."""

import math
from collections.abc import Sequence
from typing import overload

import numpy as np

from ..base import _rounding as rounding
from ..base._arrays import Floats, Ints
from ..base.tables import format_amount
from ..errors import SearchLimit
from ..model.allocation import Allocation
from ..model.system import System, require_system
from .exact._dominance import undominated
from .optimize import budget_problem

MAX_STORED = 30_000_000
MAX_AT_ONCE = 5_000_000


class Front(Sequence[Allocation]):
    """Optimal designs by rising cost. The arrays `cost` and `risk` describe them all at once."""

    def __init__(self, system: System, cost: Floats, risk: Floats, trail: list[Ints]) -> None:
        self.system, self.cost, self.risk = system, cost, risk
        self._trail = trail

    @property
    def reliability(self) -> Floats:
        return np.exp(-self.risk)

    @property
    def unreliability(self) -> Floats:
        return -np.expm1(-self.risk)

    def __len__(self) -> int:
        return len(self.cost)

    @overload
    def __getitem__(self, index: int) -> Allocation: ...
    @overload
    def __getitem__(self, index: slice) -> list[Allocation]: ...
    def __getitem__(self, index: int | slice) -> Allocation | list[Allocation]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        state = range(len(self))[index]
        picks = np.empty(len(self._trail), np.intp)
        for row in reversed(range(len(picks))):
            earlier_states = len(self._trail[row - 1]) if row else 1
            picks[row], state = divmod(int(self._trail[row][state]), earlier_states)
        return Allocation(self.system, picks, "exact", proven_optimal=True)

    def __repr__(self) -> str:
        first, last = (
            f"cost {format_amount(design.cost)} (unreliability {design.unreliability:.3g})"
            for design in (self[0], self[-1])
        )
        return f"Front of {len(self):,} designs, from {first} to {last}"


def pareto_front(system: System, max_cost: float | None = None) -> Front:
    """The most reliable design at every cost, up to `max_cost` if that is given."""
    table = require_system(system).table
    ceiling = math.inf if max_cost is None else budget_problem(system, max_cost).capacity
    still_to_pay = np.append(table.cost[:0:-1, 0].cumsum()[::-1], 0)
    cost, risk, stored = np.zeros(1), np.zeros(1), 0
    trail: list[Ints] = []
    for row, count in enumerate(table.count.tolist()):
        # Fronts seldom shrink, so a hopeless run can be refused long before it fills the memory.
        expected = stored + len(cost) * (len(table) - row) // 2
        if expected > MAX_STORED or count * len(cost) > MAX_AT_ONCE:
            raise SearchLimit(
                f"The front is too large: it needs over {MAX_STORED:,} partial designs in all, or "
                f"{MAX_AT_ONCE:,} at once. Lower max_cost, or solve for single budgets."
            )
        cost = (table.cost[row, :count, None] + cost).ravel()
        risk = (table.risk[row, :count, None] + risk).ravel()
        keep = undominated(cost, risk, rounding.TOLERANCE * risk)
        # Of costs that differ by rounding error alone, the last has the least risk.
        distinct = np.append(np.diff(cost[keep]) > rounding.TOLERANCE * cost[keep[1:]], True)
        keep = keep[distinct & (cost[keep] + still_to_pay[row] <= ceiling)]
        cost, risk, stored = cost[keep], risk[keep], stored + len(keep)
        trail.append(keep.astype(np.int32))
    return Front(system, cost, risk, trail)
