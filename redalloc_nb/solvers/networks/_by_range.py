"""The search for a few places with very many options, when cost is the only resource.

Each place's options get dearer and safer together. So if each is held to a range of them, no design
is cheaper than the ranges' lower ends, or safer than their upper ends. Narrow the ranges by what
the caps allow, halve the widest, and repeat.
"""

from collections.abc import Sequence

import numpy as np

from ...base._arrays import Floats, Ints
from ._search import TIE, Search

_BATCH, _FIRST_DIVE = 8192, 256


class ByRange(Search):
    def explore(self) -> float | None:
        self._costs = [part.use[:, 0].copy() for part in self.parts]
        self._rising = [-q for q in self.q]
        last = np.array([[len(part) - 1] for part in self.parts])
        # Each entry has a bound, and the ends of the ranges: a row a place, a column a set of designs.
        waiting = [(0.0 if self.by_cost else float(self.ends[1]), np.zeros_like(last), last)]
        while waiting:
            if not self.tick(waiting[-1][1].size):
                return min(bound for bound, _, _ in waiting)
            bound, low, high = self._halved(*self._narrowed(*waiting.pop()[1:]))
            order = bound.argsort(kind="stable")
            dive = _FIRST_DIVE if len(order) <= 2 * _FIRST_DIVE else _BATCH
            batches = np.split(order, range(dive, len(order), _BATCH))[::-1]
            waiting += [
                (bound[each[0]], low[:, each], high[:, each]) for each in batches if len(each)
            ]
        return None

    def _narrowed(self, low: Ints, high: Ints) -> tuple[Floats, Ints, Ints]:
        """The ranges without options that are too dear or too weak, and each set's least loss."""
        least = _at(self._costs, low)
        dearest = least + (self.cap[0] - least.sum(axis=0))
        high = np.minimum(high, _found(self._costs, dearest, "right") - 1)
        low, high = (ends[:, (low <= high).all(axis=0)] for ends in (low, high))
        q = _at(self.q, high)
        loss, slopes = self.diagram.slopes(_at(self.p, high), q, self.ends)
        self.offer(high.T, _at(self._costs, high).sum(axis=0)[:, None], loss)
        kept = loss <= self.most_loss
        q, loss, slopes, low, high = (each[..., kept] for each in (q, loss, slopes, low, high))
        # The loss is linear in each q, so its slope says how weak one place may be at most.
        room = self.most_loss - loss + TIE * abs(self.most_loss)
        weakest = q * (1 + TIE) + room / np.maximum(slopes, 1e-300)
        return loss, np.maximum(low, _found(self._rising, -weakest, "left")), high

    def _halved(self, loss: Floats, low: Ints, high: Ints) -> tuple[Floats, Ints, Ints]:
        least = _at(self._costs, low)
        kept = (least.sum(axis=0) <= self.cap[0]) & (low < high).any(axis=0)
        loss, low, high, least = (each[..., kept] for each in (loss, low, high, least))
        widest = (_at(self._costs, high) - least).argmax(axis=0), np.arange(len(loss))
        below, above = high.copy(), low.copy()
        below[widest] = (low[widest] + high[widest]) // 2
        above[widest] = below[widest] + 1
        bound = least.sum(axis=0) if self.by_cost else loss
        return np.tile(bound, 2), np.hstack([low, above]), np.hstack([below, high])


def _at(values: Sequence[Floats], rows: Ints) -> Floats:
    return np.array([each[row] for each, row in zip(values, rows, strict=True)])


def _found(values: Sequence[Floats], wanted: Floats, side: str) -> Ints:
    return np.array(
        [each.searchsorted(row, side) for each, row in zip(values, wanted, strict=True)]
    )  # type: ignore[call-overload]
