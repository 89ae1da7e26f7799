"""Mean times in floating point, for chains of thousands of states.

This is Gaussian elimination in the form of Grassmann, Taksar and Heyman (GTH): a state is removed
by rerouting the arrows through it. Nothing is subtracted, so a stiff chain keeps its digits, and
each time carries its own exponent, so none is too large or too small.
"""

from collections.abc import Collection
from typing import Any

import mpmath
import networkx as nx
import numpy as np

from ..base._arrays import Floats
from ._graph import Rates

_OUTSIDE = -1
_BLOCK = 64  # states whose arrows are rerouted by one matrix product


def time_spent(rates: Rates, states: Collection[int], start: int) -> dict[int, Any]:
    """The mean time in each of `states` before the chain first leaves them, as it must."""
    arrows = [(a, b if b in states else _OUTSIDE, x) for (a, b), x in rates.items() if a in states]
    # Those nearest the way out come first. That keeps the matrix to a band about its diagonal,
    # and every state has an arrow to an earlier one, so its total rate cannot underflow.
    order = list(nx.bfs_tree(nx.DiGraph([(b, a) for a, b, _ in arrows]), _OUTSIDE))
    place = {state: i for i, state in enumerate(order)}
    flow = np.zeros((len(order), len(order)))
    for source, target, rate in arrows:
        flow[place[source], place[target]] += rate
    flow[0, place[start]] = 1
    leaving = _eliminate(flow)

    digits, powers = np.ones(len(order)), np.zeros(len(order), dtype=np.intc)
    for k in range(1, len(order)):
        arriving = digits[:k] * flow[:k, k]
        top = max(powers[:k][arriving > 0].tolist(), default=0)
        digits[k], shift = np.frexp(np.ldexp(arriving, powers[:k] - top).sum() / leaving[k])
        powers[k] = top + shift
    return {i: mpmath.ldexp(digits[place[i]], int(powers[place[i]])) for i in states}


def _eliminate(flow: Floats) -> Floats:
    """Remove states from the last down, in place, and return the total rate out of each.

    Column k is left holding the rates into state k from the earlier states, when it was removed.
    """
    leaving = np.ones(len(flow))
    for end in range(len(flow), 1, -_BLOCK):
        begin = max(end - _BLOCK, 1)
        linked: Any = flow[begin:end, :end].any(axis=0) | flow[:end, begin:end].any(axis=1)
        linked[begin:] = True
        # Only the states with an arrow to or from this block change, so work on a copy of those.
        states = np.flatnonzero(linked)
        part, kept = flow[np.ix_(states, states)], len(states) - (end - begin)
        for k in reversed(range(kept, len(states))):
            left, gone = slice(k), slice(k + 1, None)
            part[left, k] += part[left, gone] @ part[gone, k]
            part[k, left] += part[k, gone] @ part[gone, left]
            leaving[states[k]] = part[k, left].sum()
            part[k, left] /= leaving[states[k]]
        part[:kept, :kept] += part[:kept, kept:] @ part[kept:, :kept]
        flow[np.ix_(states, states)] = part
    return leaving
