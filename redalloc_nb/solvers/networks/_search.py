"""What the two searches share: the places that remain, the best design so far, and a first design."""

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


class Search:
    """Looks for a design that uses at most `cap` and risks at most `most_risk`.

    Each design found lowers the cap on cost, if `by_cost`, or else that on risk. It is an option
    for each of the `parts`, and `accept` has the last word on it. `tick` counts the designs and
    partial designs examined, and returns False once the search must stop.
    """

    def __init__(self, core: Module, options: Sequence[Options], tick: Callable[[int], bool]):
        logic, n = Logic(), len(core.places)
        function = core.function(logic, {place: i for i, place in enumerate(core.places)})
        self.diagram, order, half = (
            logic.diagram(function, range(n)),
            list(range(n)),
            np.full((n, 1), 0.5),
        )
        if (
            n <= _REORDER_UP_TO
        ):  # deciding the most important places first tightens the bound soonest
            order = np.argsort(
                -self.diagram.slopes(half, half, UNRELIABILITY)[1][:, 0], kind="stable"
            ).tolist()
            self.diagram = logic.diagram(function, order)
        self.core, self.places = core, [core.places[i] for i in order]
        self.parts = [options[place] for place in self.places]
        self.p, self.q = zip(*(chances(part.risk) for part in self.parts), strict=True)
        self.least = np.array([part.use.min(axis=0) for part in self.parts])
        self.tick = tick
        self.accept: Callable[[Ints], bool] = lambda _: True
        self.best: Ints | None = None
        self.cost = self.risk = math.inf

    def run(self, cap: Floats, most_risk: float, by_cost: bool) -> float | None:
        """Improve on `best`. If it must stop early, return the least cost or risk not ruled out."""
        self.cap = np.minimum(cap, sum(part.use.max(axis=0) for part in self.parts) * (1 + TIE))
        self.most_risk, self.by_cost = most_risk, by_cost
        if self.best is None:
            self._climb()
            if by_cost:
                self._climb()  # in smaller steps, now that the cost is roughly known
        self._tighten()
        while (self.spare >= 0).all():
            self.ends = self._precise_ends()
            if (bound := self.explore()) is not None:
                return bound if by_cost else self._risk_of(bound)
            if self.ends == self._precise_ends():
                break
        return None

    def explore(self) -> float | None:
        """Offer every design that could be wanted. Stopping early, return the least cost or loss."""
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
        wanted = np.flatnonzero((loss <= self.most_loss) & (use <= self.cap).all(axis=1))
        for row in wanted[(use[:, 0] if self.by_cost else loss)[wanted].argsort(kind="stable")]:
            risks = np.zeros(max(self.places) + 1)
            risks[self.places] = [
                part.risk[j] for part, j in zip(self.parts, chosen[row], strict=True)
            ]
            risk = float(self.core.risk(risks))
            if risk <= self.most_risk * (1 + TIE / 2) and self.accept(chosen[row]):
                self.best, self.cost, self.risk = chosen[row].copy(), use[row, 0], risk
                return self._tighten()

    def _tighten(self) -> None:
        if self.by_cost:
            self.cap[0] = min(self.cap[0], self.cost * (1 - TIE))
        else:
            self.most_risk = min(self.most_risk, math.nextafter(self.risk * (1 - TIE), -1))

    def _precise_ends(self) -> tuple[int, int]:
        return UNRELIABILITY if self.most_risk < 1 else _MINUS_RELIABILITY

    def _risk_of(self, loss: float) -> float:
        with np.errstate(divide="ignore"):
            return float(
                -np.log1p(-min(loss, 1)) if self.ends == UNRELIABILITY else -np.log(max(-loss, 0))
            )

    def _climb(self) -> None:
        """A first design: from the least one, keep taking the step that gains most for its price."""
        n, sizes = len(self.parts), [len(part) for part in self.parts]
        owner, first = np.repeat(np.arange(n), sizes), np.cumsum([0, *sizes[:-1]])
        use, p, q = map(np.concatenate, ([part.use for part in self.parts], self.p, self.q))
        price = (use - self.least[owner]) @ (1 / np.maximum(self.spare, 1e-200))
        now = first + [each.argmin() for each in np.split(price, first[1:])]
        self.ends = _MINUS_RELIABILITY
        for _ in range(20 * n):
            loss, slopes = self.diagram.slopes(p[now, None], q[now, None], self.ends)
            if self.ends != UNRELIABILITY and loss[0] < -0.5:
                self.ends = UNRELIABILITY
                continue
            total, at = use[now].sum(axis=0), now[owner]
            self.offer((now - first)[None], total[None], loss)
            gain = slopes[owner, 0] * (q[at] - q) * (total + use - use[at] <= self.cap).all(axis=1)
            # A fee for each step keeps the steps few where the options are many.
            step = (gain / (np.maximum(price - price[at], 0) + 0.05 / n)).argmax()
            if gain[step] <= 0 or not self.tick(1):
                break
            now[owner[step]] = step
