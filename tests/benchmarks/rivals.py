"""Equations 55–58 given to HiGHS and lp_solve at zero gap, timing the solve and nothing else."""

import re
import shutil
import subprocess
import time

import highspy
import numpy as np

# Risks are tiny beside the solvers' absolute tolerances; unscaled, they return wrong optima.
RISK_SCALE = 1e4


def _model(problem):
    table = problem.table
    row, column = np.nonzero(np.arange(table.k.shape[1]) < table.count[:, None])
    cost, risk = table.cost[row, column], RISK_SCALE * table.risk[row, column]
    if problem.budget is None:
        return row, column, cost, risk, RISK_SCALE * problem.capacity
    return row, column, risk, cost, problem.budget


def highs(problem, time_limit):
    """(seconds, picks); picks is None if the time ran out."""
    row, column, loss, load, capacity = _model(problem)
    size, n = len(row), len(problem.table)
    solver = highspy.Highs()
    options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
    for name, value in {**options, "time_limit": float(time_limit)}.items():
        solver.setOptionValue(name, value)
    every = np.arange(size)
    solver.addVars(size, np.zeros(size), np.ones(size))
    solver.changeColsCost(size, every, loss)
    solver.changeColsIntegrality(size, every, np.ones(size, np.uint8))
    starts = np.searchsorted(row, np.arange(n))
    solver.addRows(n, np.ones(n), np.ones(n), size, starts, every, np.ones(size))
    solver.addRow(-highspy.kHighsInf, capacity, size, every, load)
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return seconds, None
    return seconds, column[np.array(solver.getSolution().col_value) > 0.5]


def lp_solve(problem, time_limit):
    """As `highs`. Starting the program and parsing the model are timed apart and subtracted."""
    program = shutil.which("lp_solve")
    if not program:
        raise SystemExit("This benchmark needs lp_solve (Debian's lp-solve).")
    row, column, loss, load, capacity = _model(problem)

    def weighted(values):
        return " ".join(f"+{value!r} x{j}" for j, value in enumerate(values.tolist()))

    groups = np.split(np.arange(len(row)), np.flatnonzero(np.diff(row)) + 1)
    lines = [f"min: {weighted(loss)};", f"limit: {weighted(load)} <= {capacity!r};"]
    lines += [f"one{i}: {' '.join(f'+x{j}' for j in each)} = 1;" for i, each in enumerate(groups)]
    lines.append(f"bin {','.join(f'x{j}' for j in range(len(row)))};")
    text = "\n".join(lines)

    def run(*options):
        start = time.perf_counter()
        done = subprocess.run([program, *options], input=text, capture_output=True, text=True)
        return time.perf_counter() - start, done

    overhead = min(run("-parse_only")[0] for _ in range(3))
    seconds, done = run("-ga", "0", "-gr", "0", "-timeout", str(time_limit))
    values = re.findall(r"^x(\d+)\s+(\S+)$", done.stdout, flags=re.M)
    chosen = [int(j) for j, value in values if float(value) > 0.5]
    finished = done.returncode == 0 and len(chosen) == len(groups)
    return seconds - overhead, column[chosen] if finished else None
