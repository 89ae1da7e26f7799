"""The evolution explorer, and the pictures of a study."""

import numpy as np
import pandas as pd
import pytest

import redalloc_nb as ra
from redalloc_nb.views.plots.study import plot_study


@pytest.fixture
def explorer():
    return ra.explore_evolution()


def test_the_slider_shows_each_generation_of_the_real_run(explorer):
    pictures = set()
    for generation in (0, 200, 7):
        explorer.controls["generation"].value = generation
        design = ra.maximize_reliability(
            ra.example("P1"), 3723, method="sea", generations=generation, k_max=8
        )
        assert (
            f"Best reliability {design.reliability:.6f}; the optimum is 0.961047"
            in explorer.message.value
        )
        assert (
            len(explorer.feasible.get_xdata()) == 50 and explorer.feasible.get_xdata().max() <= 3723
        )
        assert explorer.now.get_xydata()[0] == pytest.approx([generation, design.unreliability])
        pictures.add(bytes(explorer.image.value))
    assert len(pictures) == 3


@pytest.mark.parametrize(
    ("control", "value"),
    [("method", "relive"), ("problem", "P4"), ("encoding", "integer"), ("k_max", 0), ("seed", 999)],
)
@pytest.mark.usefixtures("unpainted")
def test_each_control_starts_another_run_and_leaves_other_explorers_alone(explorer, control, value):
    before, other = explorer.message.value, ra.explore_evolution()
    explorer.controls[control].value = value
    assert explorer.problem is None and explorer.message.value != before
    other.refresh()
    assert other.message.value == before


def test_relive_for_a_target_shortens_the_slider(explorer):
    with explorer.holding():
        explorer.controls["generation"].value = 200
        explorer.controls["objective"].value = "target"
    explorer.controls["method"].value = "relive"
    assert explorer.message.value.startswith("Generation 15,")
    assert "the optimum is 3723." in explorer.message.value
    assert explorer.now.get_ydata()[0] >= 3723


def test_a_penalty_alone_leaves_nothing_feasible(explorer):
    explorer.controls["repair"].value = False
    assert "0 of 50" in explorer.message.value and "No design meets" in explorer.message.value
    assert explorer.infeasible.get_xdata().min() > 3723
    assert np.isnan(explorer.best.get_ydata()[3])


def test_a_system_of_ones_own():
    perfect = ra.explore_evolution(ra.System([ra.Subsystem("A", 1, 2)], "<b>x</b>"))
    assert perfect.problem is None and "Best reliability 1.000000" in perfect.message.value
    for system in ("P1", ra.random_system(1001)):
        with pytest.raises(ra.InputError):
            ra.explore_evolution(system)


def test_bars_are_means_and_deviations_over_the_problems_that_all_methods_ran():
    runs = [(1, "exact", 100), (1, "sea", 110), (2, "exact", 200), (2, "sea", 260), (3, "exact", 9)]
    study = pd.DataFrame(runs, columns=["seed", "method", "cost"])
    study = study.assign(n=5, objective="cost", efficiency=1.0)
    costs, shares = plot_study(study, "cost", 5).axes
    assert [bar.get_width() for bar in costs.patches] == [150, 185]
    assert [bar.get_width() for bar in shares.patches] == pytest.approx([100, 120])
    whisker = shares.collections[0].get_segments()[1][:, 0]
    assert whisker == pytest.approx([120 - 200**0.5, 120 + 200**0.5])
    assert [label.get_text() for label in costs.get_yticklabels()] == ["Exact", "SEA"]
    for rows, n in ((study, 6), (study[study.method == "sea"], 5)):
        with pytest.raises(ra.InputError):
            plot_study(rows, "cost", n)


def test_the_race_has_no_dashed_line_of_no_width():
    """Before 3.11, matplotlib cannot draw one."""
    race = ra.compare_solvers(ra.random_system(3))
    lines = [line for axes in race.picture.axes for line in axes.lines]
    assert race.problem is None and {"--", "None"} <= {line.get_linestyle() for line in lines}
    assert all(line.get_linewidth() > 0 for line in lines)
