"""State probabilities in floating point, with small ones as accurate as large ones.

The usual matrix exponential subtracts, and loses the slow failures of a chain with fast repair.
Here a short step is a series with no negative term (uniformisation), and longer steps are its
squares, each rescaled so that probability is conserved.
"""

import math

import numpy as np

from ..base._arrays import Floats
from ._graph import Rates


def state_probabilities(rates: Rates, size: int, times: Floats) -> Floats:
    """A row for each state and a column for each time, after starting in state 0."""
    flow = np.zeros((size, size))
    for (source, target), rate in rates.items():
        flow[target, source] = rate
    leaving = flow.sum(axis=0)
    step = 2.0 ** -(math.ceil(math.log2(leaving.max())) + 1)
    tick = flow * step + np.diag(1 - leaving * step)

    def advanced(columns: Floats, steps: Floats | float) -> Floats:
        total = term = columns
        for count in range(1, 22 + min(size, 60)):
            term = tick @ term * (steps / count)
            total = total + term
        return total / total.sum(axis=0)

    part, whole = np.modf(times / step)
    state = np.zeros((size, len(times)))
    state[0] = 1
    state = advanced(state, part)
    stride = advanced(np.eye(size), 1.0)
    while whole.any():
        whole, odd = np.divmod(whole, 2)
        state = np.where(odd == 1, stride @ state, state)
        stride = stride @ stride
        stride /= stride.sum(axis=0)
    return state / state.sum(axis=0)
