"""What a solver is given, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..base import _rounding as rounding
from ..base._arrays import Floats, Ints
from ..model.options import OptionTable


@dataclass(frozen=True)
class Problem:
    """Pick one option in each row so that Σ loss is least and Σ load is within the capacity.

    Under a budget the loss is risk and the load is cost. For a target they change places.
    Exactly one of `budget` and `target` is set, and some design is known to meet it.
    """

    table: OptionTable
    budget: float | None = None
    target: float | None = None
    limits: Mapping[str, float] = field(default_factory=dict)
    seed: int | None = 0

    @property
    def loss(self) -> Floats:
        return self.table.cost if self.budget is None else self.table.risk

    @property
    def load(self) -> Floats:
        return self.table.risk if self.budget is None else self.table.cost

    @cached_property
    def capacity(self) -> float:
        """The largest load. Within rounding error of it, `is_feasible` has the last word."""
        if self.budget is not None:
            return self.budget * (1 + rounding.TOLERANCE)
        assert self.target is not None
        return rounding.largest_risk(self.target)

    def score(self, loss: float) -> float:
        """A total loss as the user reads it: a reliability under a budget, else a cost."""
        return rounding.total([loss]) if self.budget is None else rounding.reliability_of(loss)

    def is_feasible(self, picks: Ints) -> bool:
        """Whether the design meets every limit, judged on the figures that it would report."""
        return self.meets_goal(picks) and all(
            rounding.fits(self.table.total(self.table.uses[name], picks), most)
            for name, most in self.limits.items()
        )

    def meets_goal(self, picks: Ints) -> bool:
        """Whether the design meets the budget or target, whatever its weight and volume."""
        loads = self.table.picked(self.load, picks)
        if loads.sum() < self.capacity * (1 - 1e-12):  # far enough inside to skip the exact sum
            return True
        load = math.fsum(loads.tolist())
        if self.target:
            return rounding.reliability_of(load) >= self.target
        return rounding.fits(load, self.budget or 0.0)


@dataclass(frozen=True)
class Outcome:
    """A solver's answer. `history` pairs evaluations so far with the best `Problem.score`."""

    picks: Ints
    proven_optimal: bool = False
    evaluations: int | None = None
    history: tuple[tuple[int, float], ...] = ()
    notes: tuple[str, ...] = ()
