"""Small seeded systems, and every design of one, for testing solvers against brute force."""

import itertools
import math

import numpy as np

import redalloc_nb as ra
from redalloc_nb.model.options import Block, Option


class Listed(Block):
    """A row given as (k, cost, risk): k may repeat, and options may be dominated."""

    def __init__(self, rows, name=""):
        self.name = name
        self._options = [
            Option("A", k, cost, risk, label=f"way {i}")
            for i, (k, cost, risk) in enumerate(sorted(rows, key=lambda row: row[1]))
        ]

    @property
    def baseline(self):
        return ra.Subsystem("A", 0.9, self._options[0].cost)

    def options(self):
        return self._options


def listed_system(seed, n=3, width=5):
    """Rows in no order of risk, with many ties in cost and in risk."""
    rng = np.random.default_rng(seed)

    def option():
        return int(rng.integers(1, 4)), int(rng.integers(1, 9)) / 10, int(rng.integers(1, 9)) / 64

    return ra.System(
        [Listed([option() for _ in range(rng.integers(1, width + 1))]) for _ in range(n)]
    )


def every_design(system):
    columns = map(range, system.table.count)
    return [ra.Allocation(system, np.array(picks)) for picks in itertools.product(*columns)]


def same_figures(design, other):
    return math.isclose(design.cost, other.cost, rel_tol=1e-13) and math.isclose(
        design.risk, other.risk, rel_tol=1e-12
    )
