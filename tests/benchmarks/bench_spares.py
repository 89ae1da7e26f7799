"""Subsystems with needed units, coverage, common cause and repair, beside as many plain ones."""

import statistics
import time

import numpy as np

import redalloc_nb as ra

N, REPEATS = 1000, 15


def parts_lists(seed):
    """The same parts of types A to D, plain and with every keyword."""
    rng = np.random.default_rng(seed)
    plain, spares = [], []
    for letter in rng.choice(list("ABCD"), N).tolist():
        part = {"type": letter, "r": rng.uniform(0.9, 0.999), "cost": int(rng.integers(1, 51))}
        part |= {"alpha": rng.random()} if letter == "D" else {}
        plain.append(part)
        spares.append(
            part
            | {"needed": int(rng.integers(1, 6)), "crews": int(rng.integers(1, 4))}
            | {"coverage": rng.uniform(0.95, 1), "common_cause": rng.uniform(0, 0.05)}
            | {"mtbf": rng.uniform(1e4, 1e5), "mttr": rng.uniform(4, 72)}
        )
    return plain, spares


def timed(parts, solve):
    """Seconds to make the subsystems, and then to fill their table and solve."""
    start = time.process_time()
    system = ra.System([ra.Subsystem(**part) for part in parts])
    built = time.process_time()
    assert solve(system, 1.8 * system.base_cost).proven_optimal
    return built - start, time.process_time() - built


def main():
    cases = ["Plain, reliability", "Every keyword, reliability", "Every keyword, availability"]
    seconds = []
    for seed in range(REPEATS):
        plain, spares = parts_lists(seed)
        seconds.append(
            [
                timed(plain, ra.maximize_reliability),
                timed(spares, ra.maximize_reliability),
                timed(spares, ra.maximize_availability),
            ]
        )
    times = np.array(seconds)
    print(f"| {N:,} subsystems | Build, ms | Solve, ms | Both, times plain |\n|:--|--:|--:|--:|")
    for case, name in enumerate(cases):
        build, solve = 1e3 * np.median(times[:, case], axis=0)
        ratio = statistics.median(times[:, case].sum(axis=1) / times[:, 0].sum(axis=1))
        print(f"| {name} | {build:.1f} | {solve:.1f} | {ratio:.1f} |")


if __name__ == "__main__":
    main()
