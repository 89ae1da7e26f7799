"""The search for a few places with very many options, when cost is the only resource.

Each place's options get dearer and safer together. So if each is held to a range of them, no design
is cheaper than the ranges' lower ends, or safer than their upper ends. Narrow the ranges by what
the caps allow, halve the widest, and repeat.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...base._arrays import Floats, Ints
from ._fronts import TIE, picked
from ._search import Batch, Search, in_batches

_BATCH = 8192


class ByRange(Search):
    """A batch holds the least loss of each set of designs, and the two ends of its ranges."""

    def start(self) -> Batch:
        self._costs = [part.use[:, 0].copy() for part in self.parts]
        self._minus_q = [-q for q in self.q]
        last = np.array([[len(part) - 1 for part in self.parts]])
        return np.array([float(self.ends[1])]), np.zeros_like(last), last

    def branch(self, batch: Batch) -> list[Batch]:
        low, high = batch[1].T, batch[2].T
        self.tick(6 * low.size)
        # A place may cost at most what the others leave.
        least = picked(self._costs, low)
        dearest = least + (self.cap[0] - least.sum(axis=0))
        high = np.minimum(high, _found(self._costs, dearest, "right") - 1)
        low, high = _columns((low <= high).all(axis=0), low, high)
        q, most = picked(self.q, high), picked(self._costs, high)
        loss, slopes = self.diagram.slopes(picked(self.p, high), q, self.ends)
        self.offer(high.T, most.sum(axis=0)[:, None], loss)
        kept = loss <= self.most_loss
        q, most, loss, slopes, low, high = _columns(kept, q, most, loss, slopes, low, high)
        # The loss is linear in each q, so its slope says how weak one place may be at most.
        room = self.most_loss - loss + TIE * abs(self.most_loss)
        weakest = q * (1 + TIE) + room / np.maximum(slopes, 1e-300)
        low = np.maximum(low, _found(self._minus_q, -weakest, "left"))
        least = picked(self._costs, low)
        kept = (least.sum(axis=0) <= self.cap[0]) & (low < high).any(axis=0)
        return halved(kept, loss, low, high, most - least)


def halved(kept: Any, bound: Floats, low: Ints, high: Ints, spans: Floats) -> list[Batch]:
    """Cut each kept set of ranges, one in each column, in two where its span is widest."""
    bound, low, high, spans = _columns(kept, bound, low, high, spans)
    cut = np.where(low < high, spans, -1).argmax(axis=0), np.arange(len(bound))
    below, above = high.copy(), low.copy()
    below[cut] = (low[cut] + high[cut]) // 2
    above[cut] = below[cut] + 1
    return in_batches((np.tile(bound, 2), np.c_[low, above].T, np.c_[below, high].T), _BATCH)


def _columns(kept: Any, *arrays: Any) -> list[Any]:
    return [each.compress(kept, axis=-1) for each in arrays]


def _found(values: Sequence[Floats], wanted: Floats, side: Any) -> Ints:
    return np.array([x.searchsorted(row, side) for x, row in zip(values, wanted, strict=True)])
