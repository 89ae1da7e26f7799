"""The risk, −ln R, of many subsystems at once, without subtracting nearly equal numbers.

The method is uniformisation. Let a clock tick at a rate no lower than any exit rate, and at each
tick leave the current state with probability (exit rate) / (clock rate). Then

    unreliability = Σ_j P(j ticks in the mission) · P(failed within j ticks),

and likewise for the reliability. No term is negative, so both sums keep their digits.
"""

import math
import struct
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..base._arrays import Floats, Ints
from ._layouts import Layout, shared_layout
from .structures import PARAMETERS, Structure

# A subsystem's numbers, packed so that a hundred thousand become one array without a Python loop.
# An absent factor is infinite: logic that is not there never fails.
FIELDS = ("exposure", "cost", None, *PARAMETERS)
_RECORD = struct.Struct(f"{len(FIELDS)}d")

_CELLS_AT_ONCE = 100_000
_SMALLEST = np.finfo(float).tiny


def pack(r: float, cost: float, parameters: Mapping[str, float]) -> bytes:
    """The record of one subsystem. Its exposure is λT = −ln r."""
    factors = (parameters.get(name, math.inf) for name in PARAMETERS)
    return _RECORD.pack(abs(math.log(r)), cost, math.inf, *factors)


def unpack(records: Sequence[bytes]) -> Floats:
    return np.frombuffer(b"".join(records)).reshape(-1, len(FIELDS))


def structure_risk(
    structure: Structure, sizes: tuple[int, ...], exposure: Floats, parameters: Mapping[str, Any]
) -> Floats:
    """−ln R for one structure, with a row for each exposure and a column for each k."""
    numbers = np.full((len(exposure), len(FIELDS)), np.inf)
    for name, values in {"exposure": exposure, **parameters}.items():
        numbers[:, FIELDS.index(name)] = values
    which = np.zeros(len(exposure), np.intp)
    return risks([shared_layout(structure, sizes)], which, numbers, len(sizes))


def risks(layouts: Sequence[Layout], which: Ints, numbers: Floats, width: int) -> Floats:
    """−ln R of subsystem i, whose layout is `layouts[which[i]]`, for each of its sizes.

    Rows are filled to `width` by repeating the largest size.
    """
    n, exposure = len(which), numbers[:, 0]
    clock, states = max([each.fastest for each in layouts]), max([each.states for each in layouts])
    ticks = _ticks_needed(clock * exposure.max(), states)
    risk = np.empty((n, width))
    if n > 1 and n * ticks > _CELLS_AT_ONCE:
        # Halving by exposure also keeps one poor component from slowing all the others.
        for rows in np.array_split(exposure.argpartition(n // 2), 2):
            risk[rows] = risks(layouts, which[rows], numbers[rows], width)
        return risk
    order = which.argsort(kind="stable")
    counts = np.bincount(which).tolist()
    batch = (layouts, counts, numbers[order], clock, ticks, width)
    failed = _probability(True, *batch)
    if failed.max() < 0.5:
        risk[order] = -np.log1p(-failed)
    else:
        large = np.log(np.maximum(_probability(False, *batch), _SMALLEST))
        risk[order] = -np.where(failed < 0.5, np.log1p(-np.minimum(failed, 0.5)), large)
    factor = np.array([_logic_fields(each, width) for each in layouts])[which]
    factor += np.arange(0, numbers.size, len(FIELDS))[:, None]
    risk += exposure[:, None] / numbers.take(factor)
    return risk


def padded(values: Sequence[Any], width: int) -> list[Any]:
    return [*values, *[values[-1]] * (width - len(values))]


def _probability(
    failed: bool,
    layouts: Sequence[Layout],
    counts: list[int],
    numbers: Floats,
    clock: float,
    ticks: int,
    width: int,
) -> Floats:
    """P(failed), or P(working), at the end of the mission, for rows sorted by layout."""
    result, stop = np.empty((width, len(numbers))), 0
    weights = _poisson(clock * numbers[:, 0], ticks)
    for layout, count in zip(layouts, counts, strict=False):
        rows = slice(stop, stop := stop + count)
        if count and layout.structure.rate_parameters:
            result[:, rows] = _with_own_rates(failed, layout, numbers[rows], width)
        elif count:
            fate = _shared_fate(failed, layout, clock, ticks, width)
            np.einsum("jk,jn->kn", fate, weights[:, rows], out=result[:, rows])
    return result.T


def _with_own_rates(failed: bool, layout: Layout, numbers: Floats, width: int) -> Floats:
    """As `_probability`, where the rates differ from row to row and nothing can be shared."""
    parameters = {name: numbers[:, FIELDS.index(name)] for name in layout.structure.rate_parameters}
    rates = np.empty((layout.states, len(numbers)))
    for state, rate in enumerate(layout.rates(parameters)):
        rates[state] = rate
    clock = rates.max()
    mean = clock * numbers[:, 0]
    ticks = _ticks_needed(mean.max(), layout.states)
    fate = _fate(failed, layout, rates / clock, ticks)
    return np.einsum("jsn,jn->sn", fate, _poisson(mean, ticks)).take(
        padded(layout.starts, width), 0
    )


@lru_cache(maxsize=256)
def _shared_fate(failed: bool, layout: Layout, clock: float, ticks: int, width: int) -> Floats:
    leave = np.array(layout.rates({})) / clock
    return _fate(failed, layout, leave, ticks).take(padded(layout.starts, width), 1)


def _fate(failed: bool, layout: Layout, leave: Floats, ticks: int) -> Floats:
    """P(failed), or P(working), after each number of ticks, from each starting state."""
    fate = np.full((ticks, *leave.shape), float(not failed))
    for end in layout.ends:
        fate[:, end] = failed
    here, onward, leave = fate[:, :-1], fate[:, 1:], leave[:-1]
    stay = 1 - leave
    for now, ahead, then in zip(here, onward, here[1:], strict=False):
        np.add(stay * now, leave * ahead, then)
    return fate


@lru_cache(maxsize=256)
def _logic_fields(layout: Layout, width: int) -> Ints:
    return np.array(padded([FIELDS.index(name) for name in layout.logic], width))


def _ticks_needed(mean: float, states: int) -> int:
    """Enough terms for 1e-16: the ticks beyond one per state are at most Poisson with this mean."""
    return states + 7 + int(mean + 10 * math.sqrt(mean))


def _poisson(mean: Floats, ticks: int) -> Floats:
    """P(j ticks), with a row for each j."""
    if ticks > 700:  # e^(−mean) may underflow, so work with logarithms
        log_factorial = np.array([[math.lgamma(j + 1)] for j in range(ticks)])
        log_power = np.arange(ticks)[:, None] * np.log(np.maximum(mean, _SMALLEST))
        return np.exp(log_power - mean - log_factorial)
    factors = _reciprocals(ticks) * mean
    np.exp(-mean, factors[0])
    return np.multiply.accumulate(factors, out=factors)


@lru_cache(maxsize=256)
def _reciprocals(ticks: int) -> Floats:
    return 1 / np.maximum(np.arange(ticks), 1)[:, None]
