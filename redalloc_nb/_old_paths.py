"""Modules that have moved since a release. Their old paths still import, with no warning."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

# Each old path, and the modules that hold its names now.
MOVED = {
    "model.choice": ["model.blocks.choice"],
    "model.examples": ["paper.examples"],
    "model.mixed_tmr": ["model.blocks.mixed_tmr"],
    "model.tables": ["base.tables"],
    "model.wear_out": ["model.blocks.wear_out"],
    "solvers.albert": ["paper.albert"],
    "solvers.greedy": ["solvers.heuristics.greedy"],
    "solvers.ilp": ["solvers.exact.ilp"],
    "solvers.lagrange": ["solvers.heuristics.lagrange"],
    "solvers.layered": ["solvers.heuristics.layered"],
    "solvers.paper_tables": ["paper.results"],
    "solvers.phc": ["solvers.heuristics.phc"],
    "solvers.qubo": ["solvers.heuristics.qubo"],
    "solvers.relive": ["solvers.evolution.relive"],
    "solvers.sea": ["solvers.evolution.sea"],
    "solvers.study": ["paper.study"],
    "symbolic.comparison": ["paper.comparison"],
    "symbolic.derivations": ["paper.derivations"],
    "symbolic.paper": ["paper.equations"],
    "views.beyond_plots": ["views.plots.beyond"],
    "views.block_diagram": ["views.plots.block_diagram"],
    "views.bound_plots": ["views.plots.bounds"],
    "views.bounds_explorer": ["views.explorers.bounds"],
    "views.budget_explorer": ["views.explorers.budget"],
    "views.by_hand_explorer": ["views.explorers.by_hand"],
    "views.chain_explorer": ["views.explorers.chain"],
    "views.comparison_explorer": ["views.explorers.comparison"],
    "views.comparison_plots": ["views.plots.comparison", "views.plots._race"],
    "views.design_plots": ["views.plots.design"],
    "views.evolution_explorer": ["views.explorers.evolution"],
    "views.front_plots": ["views.plots.front"],
    "views.parts_list_explorer": ["views.form.parts_list"],
    "views.structure_explorer": ["views.explorers.structures"],
    "views.structure_plots": ["views.plots.structures"],
    "views.study_plots": ["views.plots.study"],
    "views.style": ["drawing.style", "views.colours"],
}
_HOMES = {f"{__package__}.{old}": [f"{__package__}.{m}" for m in new] for old, new in MOVED.items()}


class _OldPaths(MetaPathFinder, Loader):
    """Python asks this last, for a module that has no file."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _HOMES else None

    def exec_module(self, module: ModuleType) -> None:
        for home in map(import_module, _HOMES[module.__name__]):
            for name in dir(home):
                if not name.startswith("__"):
                    setattr(module, name, getattr(home, name))

    def get_code(self, name: str) -> CodeType:
        """What `python -m` runs for an old path."""
        run = f"import runpy; runpy.run_module({_HOMES[name][0]!r}, run_name='__main__')"
        return compile(run, name, "exec")


def keep_working() -> None:
    """Let every path in the table be imported."""
    sys.meta_path.append(_OldPaths())
