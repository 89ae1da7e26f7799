"""The risk, −ln R, of a structure, without subtracting nearly equal numbers.

The method is uniformisation. Let a clock tick at a rate no lower than any exit rate, and at each
tick leave the current state with probability (exit rate) / (clock rate). Then

    unreliability = Σ_j P(j ticks in the mission) · P(failed within j ticks),

and likewise for the reliability. No term is negative, so both sums keep their digits.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .structures import Structure

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

_CELLS_AT_ONCE = 200_000
_SMALLEST = np.finfo(float).tiny


def structure_risk(
    structure: Structure, sizes: tuple[int, ...], exposure: Floats, parameters: Mapping[str, Floats]
) -> Floats:
    """−ln R, with a row for each exposure λT and a column for each k in `sizes`."""
    risk = _chain_risk(structure, sizes, exposure, parameters)
    for column, k in enumerate(sizes):
        if factor := structure.logic_parameter(k):
            risk[:, column] += exposure / parameters[factor]
    return risk


def _chain_risk(
    structure: Structure, sizes: tuple[int, ...], exposure: Floats, parameters: Mapping[str, Floats]
) -> Floats:
    rates = _rate_array(structure, sizes, parameters, len(exposure))
    clock = rates.max()
    ticks = _ticks_needed(clock * exposure.max(), len(rates))
    weights = _poisson(clock * exposure, ticks)
    failed, working = np.einsum("jn,cjnk->cnk", weights, _fate_by_tick(rates / clock, ticks))
    small = -np.log1p(-np.minimum(failed, 0.5))
    return np.where(failed < 0.5, small, -np.log(np.maximum(working, _SMALLEST)))


def _rate_array(
    structure: Structure, sizes: tuple[int, ...], parameters: Mapping[str, Any], rows: int
) -> Floats:
    chains = [structure.rates(k, parameters) for k in sizes]
    rates = np.zeros((max(map(len, chains)), rows if structure.rate_parameters else 1, len(sizes)))
    for column, chain in enumerate(chains):
        for state, rate in enumerate(chain, start=-len(chain)):
            rates[state, :, column] = rate
    return rates


def _ticks_needed(mean: float, states: int) -> int:
    return states + 12 + int(mean + 9 * math.sqrt(mean))


def _poisson(mean: Floats, ticks: int) -> Floats:
    count = np.arange(ticks)[:, None]
    log_factorial = np.array([math.lgamma(j + 1) for j in range(ticks)])[:, None]
    if mean.max() < 600:
        return np.vstack([np.exp(-mean), mean / count[1:]]).cumprod(axis=0)
    return np.exp(count * np.log(np.maximum(mean, _SMALLEST)) - mean - log_factorial)


def _fate_by_tick(leave: Floats, ticks: int) -> Floats:
    inside = ((leave > 0).cumsum(axis=0) == 1).astype(float)
    fate = np.zeros((2, ticks, *leave.shape[1:]))
    for tick in range(ticks - 1):
        fate[1, tick] = inside.sum(axis=0)
        moved = inside * leave
        inside *= 1 - leave
        inside[1:] += moved[:-1]
        fate[0, tick + 1] = fate[0, tick] + moved[-1]
    return fate
