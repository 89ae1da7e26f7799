"""The paper's Tables 6–9 and 12–15, and the procedure that fills them."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..model.allocation import Allocation
from ..model.system import System
from ..solvers.optimize import maximize_reliability, minimize_cost

if TYPE_CHECKING:
    import pandas as pd

DATA = Path(__file__).parents[1] / "data"


def printed_results() -> "pd.DataFrame":
    """The cost, reliability and efficiency in each row of the paper's tables."""
    return _read("paper_results.csv")


def stored_results() -> "pd.DataFrame":
    """The same rows from `best_of_runs` under the published scoring, with the winning seeds."""
    return _read("best_of_ten.csv")


def best_of_runs(
    system: System, method: str, runs: int = 10
) -> tuple[tuple[int, Allocation], tuple[int, Allocation]]:
    """The winning seed and design of each stage. Stage two's target is what stage one reached."""
    budget, seeds = 3 * system.base_cost, range(runs)
    first = min(
        ((seed, maximize_reliability(system, budget, method=method, seed=seed)) for seed in seeds),
        key=lambda run: (run[1].risk, run[1].cost),
    )
    target = first[1].reliability
    second = min(
        ((seed, minimize_cost(system, target, method=method, seed=seed)) for seed in seeds),
        key=lambda run: (run[1].cost, run[1].risk),
    )
    return first, second


def _read(name: str) -> "pd.DataFrame":
    import pandas as pd

    return pd.read_csv(DATA / name, comment="#")
