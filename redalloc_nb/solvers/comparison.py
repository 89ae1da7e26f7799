"""Several methods on one problem, each measured against the proven optimum."""

import inspect
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ..base import _checks as checks
from ..base._arrays import Floats
from ..base.tables import Table
from ..errors import InputError, SearchLimit
from ..model.allocation import Allocation
from ..model.system import System
from .optimize import maximize_reliability, minimize_cost
from .registry import METHODS


class Entrant(NamedTuple):
    title: str
    method: str
    settings: Mapping[str, Any] = {}


_VARIANTS = {
    "gain_per_cost": Entrant("Greedy, gain per cost", "greedy", {"rule": "gain_per_cost"}),
    "lagrange+phc": Entrant("Lagrange, then climbing", "phc", {"start": "lagrange"}),
}


def entrants() -> dict[str, Entrant]:
    """Every method, each followed by those of its variants that deserve a place of their own."""
    found = {}
    for name, method in METHODS.items():
        found[name] = Entrant(method.title, name)
        found |= {key: each for key, each in _VARIANTS.items() if each.method == name}
    return found


@dataclass(frozen=True)
class Runs:
    """One entrant's results, a seed at a time. Gaps are in per cent."""

    entrant: Entrant
    designs: tuple[Allocation, ...]
    gaps: Floats
    seconds: Floats

    @property
    def best(self) -> Allocation:
        return self.designs[self.gaps.argmin()]


class Race:
    """A problem, its optimum, and the `runs` of each method entered so far.

    The gap of a design is the percentage by which its unreliability (under a budget) or its cost
    (for a target) exceeds the optimum's.
    """

    def __init__(
        self, system: System, *, budget: float | None = None, target: float | None = None
    ) -> None:
        if (budget is None) == (target is None):
            raise InputError("A race needs either a budget or a target, and not both.")
        self.system, self.budget, self.target = system, budget, target
        self.optimum = self._solve()
        self.runs: dict[str, Runs] = {}

    def enter(self, names: Iterable[str], seeds: int = 1, evaluations: int | None = None) -> "Race":
        """Run these entrants with seeds from 0. `evaluations` caps each search, if it is given."""
        field, seeds = entrants(), checks.whole("seeds", seeds)
        for name in [names] if isinstance(names, str) else names:
            entrant = field[checks.one_of("method", name, field)]
            settings = dict(entrant.settings)
            takes = inspect.signature(METHODS[entrant.method].solve).parameters
            if evaluations is not None and "max_evaluations" in takes:
                settings["max_evaluations"] = evaluations
            designs, seconds = [], []
            for seed in range(seeds):
                start = perf_counter()
                designs.append(self._solve(method=entrant.method, seed=seed, **settings))
                seconds.append(perf_counter() - start)
            gaps = np.array([self.gap(design) for design in designs])
            self.runs[name] = Runs(entrant, tuple(designs), gaps, np.array(seconds))
        return self

    def gap(self, design: Allocation) -> float:
        return self._gap(design.cost if self.budget is None else design.unreliability)

    def gaps_after(self, design: Allocation, evaluations: Floats) -> Floats:
        """A search's best gap after so many evaluations; infinite before it has a design."""
        counts, scores = zip(*design.history, strict=True)
        gaps = [self._gap(score if self.budget is None else 1 - score) for score in scores]
        # A history holds reliabilities, which lose the digits of a tiny unreliability.
        gaps = [
            self.gap(design) if s == scores[-1] else g for s, g in zip(scores, gaps, strict=True)
        ]
        return np.array([math.inf, *gaps])[np.searchsorted(counts, evaluations, "right")]

    def table(self, timed: bool = False) -> Table:
        header = ["method", "best gap", "median gap", "worst gap", "optimal", "evaluations"]
        rows = []
        for runs in self.runs.values():
            counts = [each.evaluations for each in runs.designs if each.evaluations is not None]
            rows.append(
                [
                    runs.entrant.title,
                    *(format_gap(of(runs.gaps)) for of in (np.min, np.median, np.max)),
                    f"{(runs.gaps == 0).sum()} of {len(runs.gaps)}",
                    f"{np.median(counts):,.0f}" if counts else "–",
                    *[f"{1000 * np.median(runs.seconds):,.1f}"] * timed,
                ]
            )
        return Table(header + ["time, ms"] * timed, rows)

    def _gap(self, value: float) -> float:
        best = self.optimum.cost if self.budget is None else self.optimum.unreliability
        if value <= best * (1 + 1e-12):
            return 0.0
        return 100 * (value / best - 1) if best else math.inf

    def _solve(self, **settings: Any) -> Allocation:
        if self.target is not None:
            design = minimize_cost(self.system, self.target, **settings)
        else:
            assert self.budget is not None
            design = maximize_reliability(self.system, self.budget, **settings)
        if not settings and not design.proven_optimal:
            raise SearchLimit("No optimum could be proven, so there is nothing to measure against.")
        return design


def format_gap(gap: float) -> str:
    if 0 < gap < 0.01:
        return "< 0.01%"
    return f"{gap:,.{0 if gap >= 100 or gap == 0 else 1 if gap >= 1 else 2}f}%"
