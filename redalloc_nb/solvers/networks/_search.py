"""What the two searches share: the places that remain, the best design, and a first design."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...base._arrays import Floats, Ints
from ...model.logic._diagram import UNRELIABILITY, Logic
from ...model.logic._structure import Module, chances
from ._fronts import Options

TIE = 3e-14  # costs or risks this close, relatively, differ by rounding alone
_MINUS_RELIABILITY = (0, -1)
_REORDER_UP_TO = 20  # places; in a larger network, a new order could make the diagram explode
_MOST_TIES = 2000


class Search:
    """Looks for a design that uses at most `cap` and risks at most `most_risk`.

    Each design found lowers the cap on cost, if `by_cost`, or else that on risk. A design is an
    option for each of the `parts`, and `accept` has the last word on it. `tick` counts the designs
    and partial designs examined, and returns False once the search must stop.
    """

    def __init__(self, core: Module, options: Sequence[Options], tick: Callable[[int], bool]) -> None:
        logic, n = Logic(), len(core.places)
        function = core.function(logic, {place: i for i, place in enumerate(core.places)})
        self.diagram, order = logic.diagram(function, range(n)), list(range(n))
        if n <= _REORDER_UP_TO:  # the most important places first: that tightens the bound soonest
            half = np.full((n, 1), 0.5)
            _, slopes = self.diagram.slopes(half, half, UNRELIABILITY)
            order.sort(key=lambda i: -slopes[i, 0])
            self.diagram = logic.diagram(function, order)
        self.core, self.places, self.tick = core, [core.places[i] for i in order], tick
        self.parts = [options[place] for place in self.places]
        self.p, self.q = zip(*(chances(part.risk) for part in self.parts), strict=True)
        self.least = np.array([part.use.min(axis=0) for part in self.parts])
        self.accept: Callable[[Ints], bool] = lambda _: True

    def run(self, cap: Floats, most_risk: float, by_cost: bool) -> float | None:
        """Find the `best`. If it must stop early, return the least cost or risk not ruled out."""
        self.best: Ints | None = None
        self.cost = self.risk = math.inf
        cap = np.minimum(cap, sum(part.use.max(axis=0) for part in self.parts) * (1 + TIE))
        self.cap, self.most_risk, self.by_cost, self._ties = cap.copy(), most_risk, by_cost, 0
        for _ in range(1 + by_cost):  # a second climb takes smaller steps, as it knows the cost
            self._climb()
        bound = self._explored()
        if bound is None and self._ties > _MOST_TIES:
            # Too many designs tied to look at each, so search again among those that do.
            cap[0] = min(cap[0], self.cost * (1 + TIE))
            self.cap, self.most_risk = cap, min(most_risk, self.risk * (1 + TIE))
            self.by_cost = not by_cost
            self._tighten()
            self._explored()
        return bound

    def explore(self) -> float | None:
        """Offer every design that may be wanted. Stopping early, return the least cost or loss."""
        raise NotImplementedError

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
            tied = rows[first[rows] <= first[rows].min() + TIE * abs(first[rows].min())]
            row = tied[second[tied].argmin()]
            if self.accept(chosen[row]):
                self._ties += len(tied)
                return self._consider(chosen[row], use[row, 0])
            rows = rows[rows != row]

    def _consider(self, chosen: Ints, cost: float) -> None:
        risks = np.zeros(max(self.places) + 1)
        risks[self.places] = [part.risk[j] for part, j in zip(self.parts, chosen, strict=True)]
        risk, way = float(self.core.risk(risks)), 1 if self.by_cost else -1
        new, old = (cost, risk)[::way], (self.cost, self.risk)[::way]
        if self.best is None or (new[1] < old[1] if math.isclose(new[0], old[0], rel_tol=TIE) else new < old):
            self.best, self.cost, self.risk = chosen.copy(), cost, risk
        self._tighten()

    def _tighten(self) -> None:
        """Let designs tie with the best, until too many have. A risk of 0 has no margin below."""
        margin = 1 + TIE if self._ties <= _MOST_TIES else 1 - TIE
        if self.by_cost:
            self.cap[0] = min(self.cap[0], self.cost * margin)
        else:
            self.most_risk = min(self.most_risk, self.risk * margin or min(margin - 1, 0))

    def _explored(self) -> float | None:
        """Explore with the loss that keeps its digits, and again if the best design changes that."""
        used = None
        while used != (ends := UNRELIABILITY if self.most_risk < 1 else _MINUS_RELIABILITY):
            used = self.ends = ends
            if (self.spare >= 0).all() and (bound := self.explore()) is not None:
                if self.by_cost:
                    return bound
                return -math.log1p(-bound) if ends == UNRELIABILITY else -math.log(-bound or 1e-323)
        return None

    def _climb(self) -> None:
        """A first design: from the least one, keep taking the step that gains most for its price."""
        n, sizes = len(self.parts), [len(part) for part in self.parts]
        owner, first = np.repeat(np.arange(n), sizes), np.cumsum([0, *sizes[:-1]])
        use, p, q = map(np.concatenate, ([part.use for part in self.parts], self.p, self.q))
        price = (use - self.least[owner]) @ (1 / np.maximum(self.spare, 1e-200))
        now = first + [each.argmin() for each in np.split(price, first[1:])]
        self.ends, trail = _MINUS_RELIABILITY, []
        while len(trail) < 20 * n and self.tick(1):
            trail.append(now.copy())
            loss, slopes = self.diagram.slopes(p[now, None], q[now, None], self.ends)
            self.ends = UNRELIABILITY if loss[0] < -0.5 else self.ends
            total, at = use[now].sum(axis=0), now[owner]
            gain = slopes[owner, 0] * (q[at] - q) * (total + use - use[at] <= self.cap).all(axis=1)
            # A fee for each step keeps the steps few where the options are many.
            step = (gain / (np.maximum(price - price[at], 0) + 0.05 / n)).argmax()
            if gain[step] <= 0:
                break
            now[owner[step]] = step
        seen = np.array([*trail, now])
        self.offer(seen - first, use[seen].sum(axis=1), self.diagram.chance(p[seen.T], q[seen.T], self.ends))
