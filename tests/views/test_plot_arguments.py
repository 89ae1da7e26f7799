"""A plot that is given the wrong thing says what it needs."""

import pandas as pd
import pytest

import redalloc_nb as ra
from redalloc_nb import course
from redalloc_nb.course import r, t

PUMP = ra.Subsystem("A", 0.9)
SYSTEM = ra.System([PUMP])
DESIGN = SYSTEM.cheapest()


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("plot_design", [SYSTEM], "needs a design.*not System"),
        ("plot_against_k", [PUMP], "list of Subsystems"),
        ("plot_against_k", [[]], "there are none"),
        ("plot_against_k", [[ra.Choice([PUMP])]], "not Choice"),
        ("plot_formulas", [r, (r, 0, 1)], "for each label"),
        ("plot_formulas", [{"a": "r**2"}, (r, 0, 1)], "not str"),
        ("plot_formulas", [{"a": r}, (0, 1)], "two ends"),
        ("plot_formulas", [{"a": r}, (r, 0, t)], "finite numbers"),
        ("simulation_table", [[(PUMP, 2)]], "Case 1"),
        ("plot_convergence", [SYSTEM], "a Race"),
        ("plot_differences", [course.Race(SYSTEM, budget=3)], "Race.enter"),
        ("plot_gains", [{}], "there are none"),
        ("plot_gains", [{"one": [SYSTEM]}], "not System"),
        ("plot_limits", [[DESIGN], 5, "weight", 3, {}], "nothing but cost"),
        ("plot_mixing", [{1: DESIGN}, {2: DESIGN}], "limit 2"),
        ("plot_wear", [[1, 2], [DESIGN], [], []], "for each budget"),
        ("plot_study", [pd.DataFrame(), "cost", 3], "no column"),
        ("method_colour", ["magic"], "one of 'exact'"),
    ],
)
def test_the_cause_is_named(name, arguments, cause):
    with pytest.raises(ra.InputError, match=cause):
        getattr(course, name)(*arguments)
