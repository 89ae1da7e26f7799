"""SEA and RELIVE beside the plain loop of notebook 10, and their best of ten beside the paper's.

The best of ten takes minutes, so it needs --tables, or --save to write it for notebook 13 too.
"""

import json
import sys
import time
from pathlib import Path

from loky import ProcessPoolExecutor

import redalloc_nb as ra
from redalloc_nb.paper.results import DATA, best_of_runs, printed_results

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "10_evolutionary_algorithms.ipynb"
AIMS = {"sea": 1, "relive": 10}  # seconds on P3


def plain_loop():
    """Seconds for each evaluation of the notebook's own loop, with P3 in place of P1."""
    names = {"print": lambda *_: None}  # the cells must not write into the table
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "repair" not in names:
            exec("".join(cell["source"]).replace('"P1"', '"P3"'), names)
    assert names["system"].name == "P3"
    start = time.process_time()
    bests = names["evolve"](names["fitness"], names["repair"], generations=300)
    return (time.process_time() - start) / (len(bests) * 50)  # individuals in a generation


def speed():
    plain, system = plain_loop(), ra.example("P3")
    print("| On P3 | Evaluations | CPU s | Aim, s | µs an evaluation | Times the loop's speed |")
    print("|:--|--:|--:|--:|--:|--:|")
    print(f"| Plain loop of notebook 10 | | | | {1e6 * plain:.2f} | 1 |")
    for method, aim in AIMS.items():
        start = time.process_time()
        count = ra.maximize_reliability(system, 3 * system.base_cost, method=method).evaluations
        seconds = time.process_time() - start
        each = seconds / count
        figures = f"{count:,} | {seconds:.2f} | {aim} | {1e6 * each:.2f} | {plain / each:.1f}"
        print(f"| {method} | {figures} |")


def both_stages(case):
    problem, method = case
    return best_of_runs(ra.example(problem, scoring="published"), method)


def best_of_ten(save):
    printed = printed_results()
    cases = sorted(set(zip(printed.problem, printed.method, strict=True)))
    with ProcessPoolExecutor(2) as pool:
        found = dict(zip(cases, pool.map(both_stages, cases), strict=True))
    lines = [
        "# Best of seeds 0-9, published scoring: tests/benchmarks/bench_evolution.py --save",
        "table,problem,stage,method,cost,reliability,efficiency,seed",
    ]
    print("| Problem | Stage | Method | Paper's cost | Our cost | Paper's R | Our R | Seed |")
    print("|:--|--:|:--|--:|--:|--:|--:|--:|")
    for row in printed.itertuples():
        seed, ours = found[row.problem, row.method][row.stage - 1]
        figures = f"{row.cost} | {ours.cost:.0f} | {row.reliability:.6f} | {ours.reliability:.6f}"
        print(f"| {row.problem} | {row.stage} | {row.method} | {figures} | {seed} |")
        figures = f"{ours.cost:.0f},{ours.reliability:.10f},{ours.efficiency:.3f}"
        lines.append(f"{row.table},{row.problem},{row.stage},{row.method},{figures},{seed}")
    if save:
        (DATA / "best_of_ten.csv").write_text("\n".join([*lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    speed()
    if {"--tables", "--save"} & set(sys.argv):
        print()
        best_of_ten("--save" in sys.argv)
