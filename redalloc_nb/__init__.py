"""The helper package of the redundancy course."""

from importlib import import_module as _import_module
from typing import Any as _Any

from .errors import Infeasible, InputError, SearchLimit
from .model.allocation import Allocation
from .model.examples import example, random_system
from .model.subsystem import Subsystem
from .model.system import System
from .solvers.front import pareto_front
from .solvers.optimize import maximize_reliability, minimize_cost
from .solvers.progress import Interrupted

__version__ = "0.1.0"

# Loaded on first use, so that importing the package needs NumPy alone.
_LAZY = {
    "Chain": "symbolic.chain",
    "Choice": "model.choice",
    "MixedTMR": "model.mixed_tmr",
    "WearOut": "model.wear_out",
    "simulate_design": "model.wear_out",
    "fyffe_system": "model.fyffe",
    "albert_allocation": "solvers.albert",
    "lower_bound": "solvers.bounds",
    "write_lp": "solvers.ilp",
    "run_study": "solvers.study",
    "simulate": "model.simulation",
    "read_system": "files",
    "write_system": "files",
    "write_design": "files",
    "from_frame": "files",
    "to_frame": "files",
    "explore_structures": "views.structure_explorer",
    "explore_chain": "views.chain_explorer",
    "beat_the_optimum": "views.by_hand_explorer",
    "explore_budget": "views.budget_explorer",
    "explore_bounds": "views.bounds_explorer",
    "explore_evolution": "views.evolution_explorer",
    "compare_solvers": "views.comparison_explorer",
    "design_your_system": "views.parts_list_explorer",
}

__all__ = [
    "Allocation",
    "Infeasible",
    "InputError",
    "Interrupted",
    "SearchLimit",
    "Subsystem",
    "System",
    "example",
    "maximize_reliability",
    "minimize_cost",
    "pareto_front",
    "random_system",
]
__all__.extend(_LAZY)


def __getattr__(name: str) -> _Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(f".{_LAZY[name]}", __name__), name)


def __dir__() -> list[str]:
    return sorted(__all__)
