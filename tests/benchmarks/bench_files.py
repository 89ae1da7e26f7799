"""Reading and writing parts lists: the time for a row must not grow with the list."""

import csv
import tempfile
import time
from functools import partial
from pathlib import Path

from openpyxl import load_workbook

import redalloc_nb as ra

SIZES = (1000, 10_000, 100_000)


def cpu_seconds(job):
    start = time.process_time()
    result = job()
    return time.process_time() - start, result


def cells_alone(path):
    """What the library takes to hand over the cells, with nothing parsed or checked."""
    if path.suffix == ".xlsx":
        return list(load_workbook(path, read_only=True).active.values)
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def main(folder):
    print(
        "| Format | Rows | MB | Write, s | Read, s | Write per row, against 1,000 rows "
        "| Read per row, against 1,000 rows | Read, against the cells alone |"
    )
    print("|:--|--:|--:|--:|--:|--:|--:|--:|")
    systems = {n: ra.random_system(n, whole_costs=False) for n in SIZES}
    for suffix in (".csv", ".xlsx"):
        path, first = folder / f"parts{suffix}", None
        ra.write_system(ra.example("P1"), path)  # so that imports are not timed
        for n, system in systems.items():
            write, _ = cpu_seconds(partial(ra.write_system, system, path))
            read, copy = cpu_seconds(partial(ra.read_system, path))
            assert copy == system
            bare, _ = cpu_seconds(partial(cells_alone, path))
            first = first or (write / n, read / n)
            print(
                f"| {suffix[1:]} | {n:,} | {path.stat().st_size / 1e6:.2f} | {write:.2f} "
                f"| {read:.2f} | {write / n / first[0]:.2f} | {read / n / first[1]:.2f} "
                f"| {read / bare:.1f} |"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
