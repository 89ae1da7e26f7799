"""The race behind the comparison explorer, and what the explorer shows."""

import math

import numpy as np
import pytest
from small_systems import Listed

import redalloc_nb as ra
from redalloc_nb.model.pumping_station import pumping_station
from redalloc_nb.solvers.comparison import Race, entrants
from redalloc_nb.solvers.heuristics import qubo
from redalloc_nb.solvers.registry import METHODS, Method
from redalloc_nb.views.explorers import comparison as comparison_explorer


def run(explorer, **settings):
    for name, value in settings.items():
        explorer.controls[name].value = value
    explorer.button.click()
    assert not explorer.button.disabled
    return explorer.message.value


@pytest.fixture(autouse=True)
def quick_first_race(monkeypatch):
    monkeypatch.setattr(comparison_explorer, "_FIRST_FIELD", ("exact", "greedy"))


@pytest.fixture
def explorer():
    return ra.compare_solvers(pumping_station(), budget=100, target=0.99)


def test_gaps_and_histories():
    station = pumping_station()
    race = Race(station, budget=100).enter(["gain_per_cost", "sea"], seeds=2, evaluations=300)
    found, best = station.evaluate([2, 4, 2, 5, 4]), station.evaluate([3, 3, 2, 4, 3])
    expected = 100 * (found.unreliability / best.unreliability - 1)
    assert race.runs["gain_per_cost"].gaps == pytest.approx([expected] * 2)
    assert [design.evaluations for design in race.runs["sea"].designs] == [300, 300]
    curve = race.gaps_after(race.runs["gain_per_cost"].best, [0, 1, 10**6])
    assert curve == pytest.approx([math.inf, race.gap(station.cheapest()), expected])
    assert Race(station, target=0.98).gap(best) == pytest.approx(100 * (99 / 97 - 1))


def test_bad_races_are_refused():
    with pytest.raises(ra.InputError, match="budget or a target"):
        Race(pumping_station())
    with pytest.raises(ra.InputError, match="method must be"):
        Race(pumping_station(), budget=100).enter("magic")
    for arguments in ({"system": "P1"}, {"budget": -1}, {"target": 2}):
        with pytest.raises(ra.InputError, match=next(iter(arguments))):
            ra.compare_solvers(**arguments)


def test_a_new_method_joins_the_field(monkeypatch):
    monkeypatch.setitem(METHODS, "tenth", Method(".heuristics.layered", "Tenth"))
    explorer = ra.compare_solvers(pumping_station())
    assert "Tenth" in run(explorer, methods=["tenth"])


def test_the_first_picture_is_repeatable_and_times_come_with_run(explorer):
    twin = ra.compare_solvers(pumping_station(), budget=100, target=0.99)
    assert explorer.picture.png() == twin.picture.png()
    assert "time" not in explorer.message.value
    first = explorer.image.value
    explorer.controls["seeds"].value = 1
    assert "Press Run" in explorer.message.value
    assert explorer.image.value == first
    assert "time, ms" in run(explorer)
    assert len(explorer.picture.axes[1].patches) == len(explorer.race.runs)
    assert len(twin.race.runs["greedy"].designs) == 3


@pytest.mark.parametrize("objective", ["budget", "target"])
def test_every_method_is_drawn(explorer, objective):
    run(explorer, objective=objective, methods=list(entrants()), seeds=2, effort=1000)
    race, (gaps, _, convergence, differences) = explorer.race, explorer.picture.axes
    assert list(race.runs) == list(entrants())
    assert (race.budget, race.target) == ((100, None) if objective == "budget" else (None, 0.99))
    for line, runs in zip(gaps.lines, race.runs.values(), strict=True):
        assert list(line.get_xdata()) == list(runs.gaps)
    assert not race.runs["ilp"].gaps.any()
    assert all(line.get_xdata().max(initial=0) <= 1000 for line in convergence.lines)
    shifts = [np.subtract(runs.best.k, race.optimum.k) for runs in race.runs.values()]
    assert np.array_equal(differences.images[0].get_array(), shifts)


def test_every_problem_and_the_ends_of_each_slider(explorer):
    for number, problem in enumerate(explorer.controls["problem"].options):
        objective = ("budget", "target")[number % 2]
        shown = run(explorer, problem=problem, objective=objective, methods=["lagrange"])
        assert "Proven optimum" in shown
        assert explorer.picture.get_suptitle().startswith(f"{problem}, {objective}")
    run(explorer, problem="P1", methods=["sea", "qubo"], seeds=10, effort=100)
    assert [design.evaluations for design in explorer.race.runs["sea"].designs] == [100] * 10
    assert "at most 100 evaluations" in explorer.picture.get_suptitle()
    run(explorer, methods=["phc"], seeds=1, effort=1_000_000)
    finished = explorer.race.runs["phc"].best
    run(explorer, effort=100, equal=False)
    assert explorer.controls["effort"].disabled
    assert explorer.race.runs["phc"].best.evaluations == finished.evaluations > 100


def test_what_cannot_run_is_a_plain_message(explorer, monkeypatch):
    assert "at least one method" in run(explorer, methods=[])
    monkeypatch.setattr(qubo, "MAX_BITS", 5)
    assert "QUBO did not run" in run(explorer, methods=["exact", "qubo"])
    assert explorer.problem is None
    assert "counts evaluations" in explorer.picture.axes[2].texts[0].get_text()
    assert "too small" in ra.compare_solvers(pumping_station(), budget=10).problem

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Race, "enter", interrupt)
    assert "interrupted" in run(explorer)


def test_odd_names_repeated_k_and_an_optimum_that_cannot_fail():
    bait = Listed([(1, 1, 0.2), (1, 2, 0.0)], name="$a_{")
    weak = Listed([(1, 1, 0.3), (1, 3, 0.0)], name="<b>x</b>")
    explorer = ra.compare_solvers(ra.System([bait, weak]), budget=5)
    assert explorer.problem is None
    run(explorer, methods=["lagrange", "layered"], effort=100)
    assert not explorer.race.runs["layered"].gaps.any()
    assert explorer.race.gap(explorer.race.system.cheapest()) == math.inf
    explorer = ra.compare_solvers(ra.System([bait, weak]), budget=4)
    run(explorer, methods=["lagrange"])
    assert list(explorer.picture.axes[3].lines[0].get_xdata()) == [1, 2]
