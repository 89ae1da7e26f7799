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
    "exact": Method(".exact", "Exact", honours_limits=True),
    "ilp": Method(".ilp", "Integer program", honours_limits=True),
    "sea": Method(".sea", "SEA"),
    "relive": Method(".relive", "RELIVE"),
    "greedy": Method(".greedy", "Greedy"),
    "layered": Method(".layered", "Layered"),
    "phc": Method(".phc", "Pairwise hill climbing"),
    "lagrange": Method(".lagrange", "Lagrange"),
    "qubo": Method(".qubo", "QUBO"),
}
