"""What the two searches share: the places that remain, the best design, and a first design."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ...base._arrays import Floats, Ints
from ...model.logic._diagram import UNRELIABILITY, Logic
from ...model.logic._structure import Module, chances
from ._fronts import TIE, Reducer, combined

Batch = tuple[Any, ...]  # arrays with a row for each set of designs; the first bounds its loss
_MINUS_RELIABILITY = (0, -1)
_REORDER_UP_TO = 20  # places; in a larger network, a new order could make the diagram explode
_MOST_TIES = 2000
_CALL = 250  # a round of NumPy calls takes as long as this many partial designs


def in_batches(rows: Batch, size: int) -> list[Batch]:
    """The rows in batches for a stack, so that those with the least bound come off first."""
    order = rows[0].argsort(kind="stable")
    starts = reversed(range(0, len(order), size))
    return [tuple(each[order[start : start + size]] for each in rows) for start in starts]


class Search(ABC):
    """Branch and bound for a design that uses at most `cap` and risks at most `most_risk`.

    Each design found lowers the cap on cost, if `by_cost`, or else that on risk. A design is an
    option for each of the `parts`, and `accept` has the last word on it.
    """

    def __init__(self, core: Module, reducer: Reducer) -> None:
        logic, n = Logic(), len(core.places)
        function = core.function(logic, {place: i for i, place in enumerate(core.places)})
        self.diagram, order = logic.diagram(function, range(n)), list(range(n))
        if n <= _REORDER_UP_TO:  # the most important places first: that tightens the bound soonest
            half = np.full((n, 1), 0.5)
            _, slopes = self.diagram.slopes(half, half, UNRELIABILITY)
            order.sort(key=lambda i: -slopes[i, 0])
            self.diagram = logic.diagram(function, order)
        self.core, self.tick = core, reducer.tick
        self.parts = [reducer.options[core.places[i]] for i in order]
        self.p, self.q = zip(*(chances(part.risk) for part in self.parts), strict=True)
        self.least = np.array([part.use.min(axis=0) for part in self.parts])
        self.accept: Callable[[Ints], bool] = lambda _: True

    @abstractmethod
    def start(self) -> Batch:
        """One row, which stands for every design."""

    @abstractmethod
    def branch(self, batch: Batch) -> list[Batch]:
        """Split each row, `offer` whole designs, and return the rest `in_batches`."""

    def least_cost(self) -> float:
        """A cost below which no design is within the caps."""
        return self.least[:, 0].sum()

    def run(self, cap: Floats, most_risk: float, by_cost: bool) -> float:
        """Find the `best`. Return the least cost or risk left unexplored, or else infinity."""
        self.best: Ints | None = None
        self.cost = self.risk = math.inf
        cap = np.minimum(cap, sum(part.use.max(axis=0) for part in self.parts) * (1 + TIE))
        self.cap, self.most_risk, self.by_cost, self._ties = cap.copy(), most_risk, by_cost, 0
        for _ in range(1 + by_cost):  # a second climb takes smaller steps, as it knows the cost
            self._climb()
        if (bound := self._explore()) == math.inf and self._ties > _MOST_TIES:
            # Too many designs tied to look at each, so search again among those that do.
            cap[0] = min(cap[0], self.cost * (1 + TIE))
            self.cap, self.most_risk = cap, min(most_risk, self.risk * (1 + TIE))
            self.by_cost = not by_cost
            self._tighten()
            self._explore()
        return bound

    @property
    def spare(self) -> Floats:
        return self.cap - self.least.sum(axis=0)

    @property
    def most_loss(self) -> float:
        """`most_risk` as a loss: the unreliability, or minus the reliability if that is small."""
        if self.ends == UNRELIABILITY:
            return -math.expm1(-self.most_risk)
        return -math.exp(-self.most_risk)

    def offer(self, chosen: Ints, use: Floats, loss: Floats) -> None:
        """Keep the best of these designs, one in each row, if it is within the caps."""
        first, second = (use[:, 0], loss) if self.by_cost else (loss, use[:, 0])
        rows = np.flatnonzero((loss <= self.most_loss) & (use <= self.cap).all(axis=1))
        while rows.size:
            least = first[rows].min()
            tied = rows[first[rows] <= least + TIE * abs(least)]
            row = tied[second[tied].argmin()]
            if self.accept(chosen[row]):
                self._ties += len(tied)
                return self._consider(chosen[row], use[row, 0])
            rows = rows[rows != row]

    def _consider(self, chosen: Ints, cost: float) -> None:
        risk = float(combined(self.core, self.parts, chosen).risk)
        way = 1 if self.by_cost else -1
        new, old = (cost, risk)[::way], (self.cost, self.risk)[::way]
        deciding = 1 if math.isclose(new[0], old[0], rel_tol=TIE) else 0
        if new[deciding] < old[deciding]:
            self.best, self.cost, self.risk = chosen.copy(), cost, risk
        self._tighten()

    def _tighten(self) -> None:
        """Let designs tie with the best, until too many have. Below a risk of 0 nothing is left."""
        margin = TIE if self._ties <= _MOST_TIES else -TIE
        if self.by_cost:
            self.cap[0] = min(self.cap[0], self.cost * (1 + margin))
        else:
            self.most_risk = min(self.most_risk, self.risk * (1 + margin) or min(margin, 0))

    def _explore(self) -> float:
        """Depth first, the most hopeful first, with the loss that keeps its digits."""
        self.ends = UNRELIABILITY if self.most_risk < 1 else _MINUS_RELIABILITY
        waiting = [self.start()] if (self.spare >= 0).all() else []
        while waiting:
            if self.ends != UNRELIABILITY and self.most_risk < 0.1:
                return self._explore()
            if waiting[-1][0][0] > self.most_loss:
                waiting.pop()
            elif not self.tick(8 * _CALL):
                loss = min(batch[0][0] for batch in waiting)
                risk = -math.log1p(-loss) if self.ends[0] else -math.log(-loss or math.ulp(0))
                return self.least_cost() if self.by_cost else risk
            else:
                waiting += self.branch(waiting.pop())
        return math.inf

    def _climb(self) -> None:
        """A first design: from the least, keep taking the steps that gain most for their price."""
        n, sizes = len(self.parts), [len(part) for part in self.parts]
        owner, first = np.repeat(np.arange(n), sizes), np.cumsum([0, *sizes[:-1]])
        use, p, q = map(np.concatenate, ([part.use for part in self.parts], self.p, self.q))
        price = (use - self.least[owner]) @ (1 / np.maximum(self.spare, 1e-200))

        def best_of_each(values: Floats) -> Ints:
            return first + [values[i : i + m].argmin() for i, m in zip(first, sizes, strict=True)]

        now = best_of_each(price)
        self.ends, trail = _MINUS_RELIABILITY, [best_of_each(q), now.copy()]
        while len(trail) < 20 * n and self.tick(len(use) + n * _CALL):
            loss, slopes = self.diagram.slopes(p[now, None], q[now, None], self.ends)
            self.ends = UNRELIABILITY if loss[0] < -0.5 else self.ends
            total, at = use[now].sum(axis=0), now[owner]
            gain = slopes[owner, 0] * (q[at] - q) * (total + use - use[at] <= self.cap).all(axis=1)
            # A fee for each step keeps the steps few where the options are many.
            worth = gain / (np.maximum(price - price[at], 0) + 0.05 / n)
            steps = best_of_each(-worth)
            steps = steps[(-worth[steps]).argsort(kind="stable")[: 1 + n // 25]]
            fit = (total + (use[steps] - use[at[steps]]).cumsum(axis=0) <= self.cap).all(axis=1)
            if not (steps := steps[np.logical_and.accumulate(fit) & (gain[steps] > 0)]).size:
                break
            now[owner[steps]] = steps
            trail.append(now.copy())
        seen = np.array(trail)
        losses = self.diagram.chance(p[seen.T], q[seen.T], self.ends)
        self.offer(seen - first, use[seen].sum(axis=1), losses)
