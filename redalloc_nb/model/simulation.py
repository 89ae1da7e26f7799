"""Reliability by simulation: draw a life for each component, then follow the switching rule.

Nothing here reads the chain, so agreement with the formulas is a real check. Time is counted in
mission lengths. Every life comes from one uniform number, through the inverse distribution.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import _checks as checks
from ..base._arrays import Floats
from ..base.tables import Table, format_reliability
from ..errors import InputError
from .structures import Switching
from .subsystem import Subsystem

MAX_RUNS = 10**9
MAX_LIFETIMES = 10**7  # these are all held in memory

_DRAWS_AT_ONCE = 400_000


@dataclass(frozen=True, repr=False)
class Estimate:
    """A simulated reliability. `low` and `high` are its exact (Clopper–Pearson) interval."""

    failures: int
    runs: int
    confidence: float
    low: float
    high: float

    @property
    def unreliability(self) -> float:
        """The share of runs that failed. If none did, or all, half a run is counted the other way.

        A finite number of runs cannot show that failure is impossible, or certain.
        """
        return min(max(self.failures, 0.5), self.runs - 0.5) / self.runs

    @property
    def reliability(self) -> float:
        return 1 - self.unreliability

    def _table(self) -> Table:
        value, low, high = (
            format_reliability(1 - x, x) if 0 < x < 1 else f"{x:g}"
            for x in (self.reliability, self.low, self.high)
        )
        interval = f"{100 * self.confidence:.10g}% interval"
        shown = value if self.failures else f"above {low}"
        row = [shown, f"{low} to {high}", f"{self.failures:,}", f"{self.runs:,}"]
        return Table(["Simulated reliability", interval, "Failures", "Runs"], [row])

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()

    def __repr__(self) -> str:
        return repr(self._table())


def simulate(
    unit: Subsystem,
    k: int,
    *,
    runs: int = 100_000,
    seed: int | None = 0,
    lifetime: Any = None,
    confidence: float = 0.95,
) -> Estimate:
    """Fly `runs` missions with k components, and count the failures.

    `lifetime` is a frozen SciPy distribution of one component's life, in mission lengths. By
    default it is the exponential that gives `unit.r`. The logic block is always exponential.
    """
    from scipy.special import betaincinv

    runs = checks.whole("runs", runs, most=MAX_RUNS)
    level = checks.number("confidence", confidence, "between 0 and 1", lambda v: 0 < v < 1)
    failures = sum(int((lives < 1).sum()) for lives in _batches(unit, k, runs, seed, lifetime))
    survivors, tail = runs - failures, (1 - level) / 2
    low = float(betaincinv(survivors, failures + 1, tail)) if survivors else 0.0
    high = 1 - float(betaincinv(failures, survivors + 1, tail)) if failures else 1.0
    return Estimate(failures, runs, level, low, high)


def lifetimes(
    unit: Subsystem, k: int, runs: int = 100_000, seed: int | None = 0, lifetime: Any = None
) -> Floats:
    """The subsystem's life in each run, in mission lengths. These are the runs of `simulate`."""
    runs = checks.whole("runs", runs, most=MAX_LIFETIMES)
    return np.concatenate(list(_batches(unit, k, runs, seed, lifetime)))


def _batches(unit: Any, k: int, runs: int, seed: int | None, lifetime: Any) -> Iterator[Floats]:
    if not isinstance(unit, Subsystem):
        raise InputError(f"Only a Subsystem can be simulated, not {type(unit).__name__}.")
    k = unit._admitted(k)
    rule, logic = unit.structure.rule(k, unit.parameters), unit.structure.logic_parameter(k)
    exposure = abs(math.log(unit.r))
    generator = np.random.default_rng(checks.seed(seed))
    batch = _DRAWS_AT_ONCE // (k + 1)
    for done in range(0, runs, batch):
        draws = generator.random((min(batch, runs - done), k + 1))
        parts = draws[:, 1:]
        lives = _exponential(parts, exposure) if lifetime is None else _drawn(lifetime, parts)
        ends = _end_of_service(lives, rule)
        if logic:
            ends = np.minimum(ends, _exponential(draws[:, 0], exposure / unit.parameters[logic]))
        yield ends


def _exponential(draws: Floats, rate: float) -> Floats:
    return -np.log1p(-draws) / rate if rate else np.full(draws.shape, np.inf)


def _drawn(lifetime: Any, draws: Floats) -> Floats:
    try:
        least, lives = lifetime.ppf(0), np.asarray(lifetime.ppf(draws), dtype=float)
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "lifetime must be a SciPy distribution with its parameters set, such as "
            f"scipy.stats.weibull_min(2, scale=3), not {type(lifetime).__name__}."
        ) from None
    if np.isnan(lives).any():
        raise InputError("lifetime gives NaN; check the parameters of the distribution.")
    # SciPy puts ppf(0) of a discrete distribution one below its smallest value.
    if lives.min() < 0 or (np.any(least < 0) and not hasattr(lifetime, "pmf")):
        raise InputError("lifetime must not allow a negative life; truncate the distribution at 0.")
    return lives


def _end_of_service(lives: Floats, rule: Switching) -> Floats:
    """When the subsystem goes down. `lives` has a row for each run and a column for each part."""
    run = np.arange(len(lives))
    deaths = lives[:, : rule.running].copy()  # when the part in each working place will fail
    warm_since = np.zeros(len(lives))
    for life in lives.T[rule.running :]:
        place = deaths.argmin(axis=1)
        needed_at = deaths[run, place]
        if rule.warm_pace:
            # A spare that died waiting serves for no time, and the next was warmed at its death.
            with np.errstate(over="ignore"):
                wait_ends = np.minimum(needed_at, warm_since + life / rule.warm_pace)
            waited = np.zeros(len(lives))
            np.subtract(wait_ends, warm_since, out=waited, where=wait_ends < np.inf)
            life = np.where(wait_ends < needed_at, 0, np.maximum(life - rule.warm_pace * waited, 0))
            warm_since = wait_ends
        deaths[run, place] = needed_at + life
    if rule.simplex:
        # The switch cannot know which survivor will last longer: it keeps the next one along.
        return deaths[run, (deaths.argmin(axis=1) + 1) % rule.running]
    return np.sort(deaths, axis=1)[:, rule.running - rule.needed]
