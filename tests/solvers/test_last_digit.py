"""With limits, targets that a design meets only in the last binary digit of its risk."""

from dataclasses import replace

from small_systems import Listed, every_design

import redalloc_nb as ra


class Weighed(Listed):
    """A row given as (cost, risk, weight), with the risk in thirds."""

    def __init__(self, rows):
        rows = sorted(rows)
        super().__init__([(1, cost, thirds / 3) for cost, thirds, _ in rows])
        self._options = [
            replace(option, uses={"weight": weight})
            for option, (_, _, weight) in zip(self._options, rows, strict=True)
        ]

    @property
    def baseline(self):
        return replace(super().baseline, uses={"weight": 1})


def test_a_design_is_not_lost_to_a_twin_that_misses_the_target_by_rounding():
    rows = [
        [(5, 6, 1), (8, 8, 1), (8, 2, 4)],
        [(3, 6, 1), (3, 3, 3), (3, 3, 2)],
        [(7, 1, 3), (9, 8, 1), (5, 5, 2)],
        [(4, 3, 1), (6, 7, 1), (8, 7, 2), (7, 4, 1)],
        [(9, 1, 3), (8, 4, 2), (4, 1, 4), (1, 8, 1)],
    ]
    system = ra.System(map(Weighed, rows))
    designs = [each for each in every_design(system) if each.uses["weight"] <= 6]
    for target in {design.reliability for design in designs}:
        found = ra.minimize_cost(system, target, limits={"weight": 6})
        assert found.cost == min(each.cost for each in designs if each.reliability >= target)
        assert found.proven_optimal
