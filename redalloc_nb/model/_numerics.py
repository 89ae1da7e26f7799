"""−ln R and −ln A of many subsystems of one type, without subtracting nearly equal numbers.

Reliability comes by uniformisation. Let a clock tick at a rate no lower than any exit rate, and at
each tick follow an arrow with probability (its rate) / (clock rate). Then

    unreliability = Σ_j P(j ticks in the mission) · P(failed within j ticks),

and likewise for the reliability. No term is negative, so both sums keep their digits.

A parameter is one number, or an array with a value for each subsystem.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter
from typing import Any

import numpy as np

from ..base._arrays import Floats, Ints
from .structures import MAX_K, PARAMETERS, Structure

_CELLS_AT_ONCE = 400_000
_USUAL_CLOCK = 10  # the fastest rate in any type at its default k
_SMALLEST = np.finfo(float).tiny
# Arbitrary values at which two different rate formulas do not agree by accident.
_PROBE = {name: 1 / (math.pi + i) for i, name in enumerate(PARAMETERS)}


def gathered(units: Sequence[Any], name: str) -> Floats:
    """One field of each subsystem, as an array."""
    return np.fromiter(map(attrgetter(name), units), float, len(units))


def common_clock(families: Iterable[Any]) -> float:
    """One clock for the usual chains, so that equal chains of different types tie to the bit."""
    shared = [each for each in families if not each.structure.rate_parameters]
    clocks = [_shared_chains(each.structure, each.sizes, each.needed, 0).clock for each in shared]
    return min(max(clocks, default=0), _USUAL_CLOCK)


def family_risks(
    units: Sequence[Any], sizes: tuple[int, ...], goal: str, clock: float = 0
) -> Floats:
    """−ln R or −ln A, with a row for each subsystem of one family and a column for each k."""
    family = units[0].family
    values = {"needed": family.needed, **{name: gathered(units, name) for name in family.numbers}}
    if goal == "reliability":
        return structure_risk(family.structure, sizes, gathered(units, "exposure"), values, clock)
    values["crews"] = np.array([min(unit.crews or MAX_K, MAX_K) for unit in units])
    ratio = gathered(units, "mttr") / gathered(units, "mtbf")
    return structure_outage(family.structure, sizes, ratio, values)


def structure_risk(
    structure: Structure,
    sizes: tuple[int, ...],
    exposure: Floats,
    parameters: Mapping[str, Any],
    clock: float = 0,
) -> Floats:
    """−ln R, with a row for each exposure λT and a column for each k in `sizes`."""
    if structure.rate_parameters or "coverage" in parameters:
        chains = _chains(structure, sizes, parameters)
    else:
        chains = _shared_chains(structure, sizes, parameters.get("needed", 1), clock)
    # Shocks and the logic block strike in any state, so their risks simply add to the chain's.
    if "common_cause" in parameters:
        shock = parameters["common_cause"]
        risk = _chain_risk(chains, (1 - shock) * exposure) + shock * exposure
    else:
        risk = _chain_risk(chains, exposure)
    for column, k in enumerate(sizes):
        if logic := structure.logic_parameter(k):
            risk[column] += exposure / parameters[logic]
    return risk.T


def structure_outage(
    structure: Structure, sizes: tuple[int, ...], ratio: Floats, parameters: Mapping[str, Any]
) -> Floats:
    """−ln A, with a row for each ratio MTTR / MTBF and a column for each k in `sizes`.

    In the long run each pair of opposite arrows carries equal flows. So the share of time in a
    state is its neighbour's, times the rate in over the rate back.
    """
    needed, shock = parameters.get("needed", 1), parameters.get("common_cause", 0)
    steps = [structure.step(left, parameters) for left in range(sizes[-1], 0, -1)]
    onward, fatal = _stacked(steps) * ((1 - shock) * ratio)
    stopping = fatal + shock * ratio
    repairs = np.minimum(np.arange(1, sizes[-1] + 1)[:, None], parameters["crews"])
    outage = np.empty((len(sizes), len(ratio)))
    for column, k in enumerate(sizes):
        # A row for each number of failed components, in logarithms so that nothing overflows.
        logs = np.zeros((k + 1, len(ratio)))
        with np.errstate(divide="ignore"):
            logs[1:] = np.log(onward[-k:] / repairs[:k]).cumsum(axis=0)
        share = np.exp(logs - logs.max(axis=0))
        up, short = share[: k - needed + 1], share[k - needed + 1 :]
        down = short.sum(axis=0) + (up * stopping[-k:][: len(up)]).sum(axis=0)
        outage[column] = np.log1p(down / np.maximum(up.sum(axis=0), 1e-300))
    return outage.T


@dataclass(frozen=True, eq=False)
class _Chains:
    """The chains for several k, laid end to end in one list of states.

    `onward` and `fatal` are the chances of a move at one tick. They have a row for each state, and
    a column for each subsystem or one for them all. Each chain ends in a state with no way out.
    """

    onward: Floats
    fatal: Floats
    clock: float
    starts: list[int]

    def of(self, subsystems: Ints) -> "_Chains":
        if self.onward.shape[1] == 1:
            return self
        return replace(self, onward=self.onward[:, subsystems], fatal=self.fatal[:, subsystems])


def _chains(
    structure: Structure, sizes: tuple[int, ...], parameters: Mapping[str, Any], clock: float = 0
) -> _Chains:
    longest, starts = _layout(structure, sizes, parameters.get("needed", 1))
    steps = [step for k in longest for step in (*structure.steps(k, parameters), (0, 0))]
    onward, fatal = _stacked(steps)
    clock = max(clock, (onward + fatal).max())
    return _Chains(onward / clock, fatal / clock, clock, starts)


@lru_cache(maxsize=256)
def _shared_chains(
    structure: Structure, sizes: tuple[int, ...], needed: int, clock: float
) -> _Chains:
    return _chains(structure, sizes, {"needed": needed}, clock)


@lru_cache(maxsize=256)
def _layout(structure: Structure, sizes: tuple[int, ...], needed: int) -> tuple[list[int], ...]:
    """The k that need states of their own, and the state in which each k starts.

    The chain for a smaller k is usually the tail of a longer one, and only starts further along.
    """
    longest: list[int] = []
    starts: list[int] = []
    laid: list[Any] = []
    for k in reversed(sizes):
        chain = [*structure.rates(k, {**_PROBE, "needed": needed}), 0]
        if laid[-len(chain) :] != chain:
            laid += chain
            longest.append(k)
        starts.insert(0, len(laid) - len(chain))
    return longest, starts


def _stacked(steps: list[tuple[Any, Any]]) -> Floats:
    """The onward and the fatal rates as two arrays, by state and subsystem."""
    columns = max(getattr(onward, "size", 1) for onward, _ in steps)
    rates = np.empty((2, len(steps), columns))
    for state, step in enumerate(steps):
        rates[0, state], rates[1, state] = step
    return rates


def _chain_risk(chains: _Chains, exposure: Floats) -> Floats:
    """−ln R, with a row for each k and a column for each subsystem."""
    mean, (states, columns) = chains.clock * exposure, chains.onward.shape
    # Enough terms for 1e-16: the ticks beyond one for each state are at most Poisson.
    most = float(mean.max())
    ticks = states + 7 + int(most + 10 * math.sqrt(most))
    if len(mean) > 1 and ticks * max(len(mean), states * columns) > _CELLS_AT_ONCE:
        # Halving by exposure also keeps one poor component from slowing all the others.
        risk = np.empty((len(chains.starts), len(mean)))
        for half in np.array_split(exposure.argpartition(len(mean) // 2), 2):
            risk[:, half] = _chain_risk(chains.of(half), exposure[half])
        return risk
    fate, weights = _fate if columns > 1 else _remembered_fate, _poisson(mean, ticks)
    failed = np.einsum("jkn,jn->kn", fate(chains, True, ticks), weights)
    if failed.max() < 0.5:
        return -np.log1p(-failed)
    working = np.maximum(np.einsum("jkn,jn->kn", fate(chains, False, ticks), weights), _SMALLEST)
    return -np.where(failed < 0.5, np.log1p(-np.minimum(failed, 0.5)), np.log(working))


def _fate(chains: _Chains, failed: bool, ticks: int) -> Floats:
    """P(failed), or P(working), by number of ticks, k and subsystem."""
    leave = chains.onward + chains.fatal
    fate = np.empty((ticks, *leave.shape))
    fate[0], fate[:, -1] = (leave == 0) == failed, failed
    stay = np.maximum(1 - leave[:-1], 0)
    onward, fatal = chains.onward[:-1], chains.fatal[:-1] * failed
    for now, ahead, then in zip(fate[:, :-1], fate[:, 1:], fate[1:, :-1], strict=False):
        np.add(stay * now + fatal, onward * ahead, out=then)
    return fate[:, chains.starts]


_remembered_fate = lru_cache(maxsize=256)(_fate)


def _poisson(mean: Floats, ticks: int) -> Floats:
    """P(j ticks), with a row for each j."""
    j = np.arange(ticks)[:, None]
    if ticks > 700:  # e^(−mean) may underflow, so work with logarithms
        log_factorial = np.array([[math.lgamma(each + 1)] for each in range(ticks)])
        return np.exp(j * np.log(np.maximum(mean, _SMALLEST)) - mean - log_factorial)
    factors = 1 / np.maximum(j, 1) * mean
    factors[0] = np.exp(-mean)
    return factors.cumprod(axis=0, out=factors)
