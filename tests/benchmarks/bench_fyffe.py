"""The 66 Fyffe problems, by the exact method and by the integer program."""

import math
import time

import redalloc_nb as ra

BUDGET, WEIGHTS = 130, range(159, 192)


def solve_all(mixing, method):
    """CPU seconds for all 33 weight limits, building the system included, and the designs."""
    start = time.process_time()
    system = ra.fyffe_system(mixing)
    designs = [
        ra.maximize_reliability(system, BUDGET, limits={"weight": weight}, method=method)
        for weight in WEIGHTS
    ]
    return time.process_time() - start, designs


def main():
    for method in ("exact", "ilp"):  # so that no import is timed
        ra.maximize_reliability(ra.fyffe_system(), BUDGET, limits={"weight": 170}, method=method)
    print("| Mixing | Options | Exact, s | ILP, s | ILP / exact | Proven and equal |")
    print("|:--|--:|--:|--:|--:|--:|")
    for mixing in (False, True):
        (ours, designs), (theirs, others) = solve_all(mixing, "exact"), solve_all(mixing, "ilp")
        equal = sum(
            a.proven_optimal and b.proven_optimal and math.isclose(a.risk, b.risk, rel_tol=1e-12)
            for a, b in zip(designs, others, strict=True)
        )
        options = designs[0].system.table.count.sum()
        print(
            f"| {'yes' if mixing else 'no'} | {options:,} | {ours:.2f} | {theirs:.2f} "
            f"| {theirs / ours:.0f} | {equal} of {len(WEIGHTS)} |"
        )


if __name__ == "__main__":
    main()
