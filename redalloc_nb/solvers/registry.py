"""The methods behind `method=`.

Each is a module of this folder with `solve(problem, *, its_own_settings) -> Outcome`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module

from .problem import Outcome


@dataclass(frozen=True)
class Method:
    module: str  # imported on first use, since some methods need a large library
    title: str
    honours_limits: bool = False

    @cached_property
    def solve(self) -> Callable[..., Outcome]:
        return import_module(self.module, __package__).solve


METHODS = {
    "exact": Method(".exact.knapsack", "Exact", honours_limits=True),
    "ilp": Method(".exact.ilp", "Integer program", honours_limits=True),
    "sea": Method(".evolution.sea", "SEA"),
    "relive": Method(".evolution.relive", "RELIVE"),
    "greedy": Method(".heuristics.greedy", "Greedy"),
    "layered": Method(".heuristics.layered", "Layered"),
    "phc": Method(".heuristics.phc", "Pairwise hill climbing"),
    "lagrange": Method(".heuristics.lagrange", "Lagrange"),
    "qubo": Method(".heuristics.qubo", "QUBO"),
}
