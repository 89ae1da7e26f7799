"""The exact method beside HiGHS and lp_solve, then on very large and on hard systems.

Arguments pick the sizes. 10000 is run only when asked for, since the rivals take minutes there.
"""

import math
import statistics
import subprocess
import sys
import time

import numpy as np
import psutil
from rivals import highs, lp_solve

import redalloc_nb as ra
from redalloc_nb.solvers.optimize import budget_problem, target_problem

PROBLEMS = {50: 15, 100: 15, 1000: 5, 10_000: 3}
TIME_LIMIT = 10


def timed(units, solve, limit):
    """The median time of the whole call, each on a System that has computed nothing yet."""
    seconds = []
    for _ in range(9 if len(units) <= 1000 else 3):
        system = ra.System(units)
        start = time.perf_counter()
        design = solve(system, limit)
        seconds.append(time.perf_counter() - start)
    assert design.proven_optimal
    return statistics.median(seconds), design


def race(n, seed, whole_costs, objective):
    """Seconds for the exact method and for the faster rival, and whether neither rival finished."""
    system = ra.random_system(n, seed, whole_costs=whole_costs)
    solve, pose, limit = ra.maximize_reliability, budget_problem, 3 * system.base_cost
    if objective == "target":
        # Just under what that budget buys, so that no design meets the target exactly.
        solve, pose, limit = (
            ra.minimize_cost,
            target_problem,
            0.999 * solve(system, limit).reliability,
        )
    ours, design = timed(system.subsystems, solve, limit)
    problem = pose(system, limit)
    first = highs(problem, TIME_LIMIT)
    rivals = [first, lp_solve(problem, math.ceil(first[0]))]
    for _, picks in rivals:
        if picks is not None and problem.is_feasible(picks):
            theirs, best = (
                system.table.picked(problem.loss, p).sum() for p in (picks, design.picks)
            )
            assert best <= theirs * (1 + 1e-12), "a rival found a better design"
    finished = [seconds for seconds, picks in rivals if picks is not None]
    return ours, min(finished, default=TIME_LIMIT), not finished


def compare(sizes):
    print("| n | Objective | Costs | Exact, ms | Faster rival, ms | Median ratio | Lowest ratio |")
    print("|--:|:--|:--|--:|--:|--:|--:|")
    for n in sizes:
        for objective in ("budget", "target"):
            for whole in (True, False):
                runs = [race(n, seed, whole, objective) for seed in range(PROBLEMS[n])]
                ours, theirs, timed_out = np.array(runs).T
                print(
                    f"| {n:,} | {objective} | {'whole' if whole else 'fractional'} "
                    f"| {1e3 * np.median(ours):.2f} | {1e3 * np.median(theirs):,.1f} "
                    f"| {np.median(theirs / ours):,.0f}{'+' * bool(timed_out.any())} "
                    f"| {min(theirs / ours):,.0f} |",
                    flush=True,
                )


def proportional(n, whole):
    """Pairs whose second component costs exactly what it gains: a subset-sum problem."""
    drawn = np.random.default_rng(0).uniform(100, 1000, n)
    costs = np.rint(drawn) if whole else drawn
    return [ra.Subsystem("A", 2 - math.exp(1e-5 * cost), cost, k_max=2) for cost in costs]


def bill_of_materials(kinds):
    """Up to 60 copies of each kind of part, for ten years, at prices from a cent to 12."""
    rng, units = np.random.default_rng(0), []
    for _ in range(kinds):
        fit, price = rng.choice([1, 2, 5, 20, 300]), rng.choice([0.01, 0.02, 0.1, 0.35, 4.2, 12])
        units += [ra.Subsystem("A", math.exp(-fit * 87_600e-9), price)] * rng.integers(1, 61)
    return units


SHAPES = {
    "100,000 random, whole costs": lambda: (ra.random_system(100_000), 3),
    "100,000 random, fractional costs": lambda: (ra.random_system(100_000, whole_costs=False), 3),
    "5,000 identical": lambda: ([ra.Subsystem("A", 0.9, 1.7)] * 5000, 3.5001),
    "100,000 identical": lambda: ([ra.Subsystem("A", 0.9, 1.7)] * 100_000, 3.500_003),
    "10 kinds, 1,000 of each": lambda: (list(ra.random_system(10, whole_costs=False)) * 1000, 3.3),
    "A bill of materials, 60 kinds of up to 60 each": lambda: (bill_of_materials(60), 2),
    "1,000 with cost ∝ gain, whole costs": lambda: (proportional(1000, True), 1.5),
    "1,000 with cost ∝ gain, fractional costs": lambda: (proportional(1000, False), 1.5),
}


def solve_shape(name):
    units, factor = SHAPES[name]()
    system = ra.System(units)
    start = time.perf_counter()
    best = ra.maximize_reliability(system, factor * system.base_cost)
    middle = time.perf_counter()
    cheapest = ra.minimize_cost(ra.System(units), 0.9999 * best.reliability or 1e-300)
    spans = (middle - start, time.perf_counter() - middle)
    for design, seconds in zip((best, cheapest), spans, strict=True):
        print(f"| {'proven' if design.proven_optimal else 'stopped'}, {seconds:.2f} s", end=" ")


def shapes():
    print("\n| System | Budget | Target | Peak memory, MB |\n|:--|:--|:--|--:|")
    for name in SHAPES:
        child = psutil.Popen([sys.executable, __file__, name], stdout=subprocess.PIPE, text=True)
        peak = 0
        while child.poll() is None:
            peak = max(peak, child.memory_info().rss)
            time.sleep(0.005)
        assert child.returncode == 0
        print(f"| {name} {child.stdout.read()}| {peak / 1e6:.0f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1] in SHAPES:
        solve_shape(sys.argv[1])
    else:
        compare(list(map(int, sys.argv[1:])) or [50, 100, 1000])
        shapes()
