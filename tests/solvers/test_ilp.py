"""The integer program against brute force and the exact method, and its LP file against HiGHS."""

import math
from dataclasses import replace

import highspy
import numpy as np
import pytest
from small_systems import every_design, listed_system, same_figures

import redalloc_nb as ra
from redalloc_nb.solvers.exact import ilp


def agree(solve, system, goal):
    found, exact = solve(system, goal, method="ilp"), solve(system, goal)
    assert found.proven_optimal
    assert same_figures(found, exact)
    return found


def weighed(seed, n=4):
    rng = np.random.default_rng(seed)
    return ra.System(
        replace(
            unit,
            k_max=min(unit.admissible_k[-1], 5),
            uses={"weight": int(rng.integers(1, 30)) / 10, "volume": int(rng.integers(0, 5))},
        )
        for unit in ra.random_system(n, seed)
    )


@pytest.mark.parametrize(
    ("name", "reliability", "least_cost"),
    [
        ("P1", 0.961047109288, 3223),
        ("P2", 0.973609719115, 3114),
        ("P3", 0.924269013952, 7373),
        ("P4", 0.941516890093, 6780),
    ],
)
def test_the_papers_problems(name, reliability, least_cost):
    system = ra.example(name)
    best = agree(ra.maximize_reliability, system, 3 * system.base_cost)
    assert best.reliability == pytest.approx(reliability, abs=1e-12)
    assert agree(ra.minimize_cost, system, 0.9).cost == least_cost


@pytest.mark.parametrize("seed", range(10))
def test_random_systems_with_goals_met_exactly(seed):
    system = ra.random_system(2 + seed, seed, whole_costs=seed % 2 == 0)
    best = agree(ra.maximize_reliability, system, 3.2 * system.base_cost)
    assert agree(ra.maximize_reliability, system, best.cost) == best
    assert agree(ra.minimize_cost, system, best.reliability).cost == best.cost


@pytest.mark.parametrize("seed", range(20))
def test_ties_go_to_the_cheaper_and_to_the_more_reliable(seed):
    system = listed_system(seed, n=4)
    designs = every_design(system)
    goal = designs[len(designs) // 2]
    found = ra.maximize_reliability(system, goal.cost, method="ilp")
    assert (found.risk, found.cost) == min((d.risk, d.cost) for d in designs if d.cost <= goal.cost)
    found = ra.minimize_cost(system, goal.reliability, method="ilp")
    assert (found.cost, found.risk) == min((d.cost, d.risk) for d in designs if d.risk <= goal.risk)


@pytest.mark.parametrize("seed", range(5))
def test_tiny_risks(seed):
    rng = np.random.default_rng(seed)
    system = ra.System(
        ra.Subsystem("AB"[i % 2], 1 - 10 ** -rng.uniform(1.6, 3), rng.uniform(1, 9))
        for i in range(8)
    )
    for target in (1 - 1e-9, 1 - 1e-12):
        assert agree(ra.minimize_cost, system, target).reliability >= target
    assert agree(ra.maximize_reliability, system, 8 * system.base_cost).risk < 1e-14


def test_money_that_buys_nothing_is_not_spent():
    system = ra.System([ra.Subsystem("A", 1, 5), ra.Subsystem("A", 0.5, 0.1, k_max=3)])
    assert ra.maximize_reliability(system, 1000, method="ilp").k == (1, 3)
    assert ra.maximize_reliability(system, 5.3, method="ilp").k == (1, 3)
    assert ra.minimize_cost(ra.System([system[0]]), 1, method="ilp").k == (1,)


def test_a_design_within_the_solvers_tolerance_is_cut_off():
    twins = ra.System([ra.Subsystem("A", 0.9)] * 20)
    edge = twins.evaluate([3] * 10 + [2] * 10)
    assert agree(ra.minimize_cost, twins, edge.reliability + 1e-15).cost == 51
    assert agree(ra.maximize_reliability, twins, 50 - 1e-11).cost == 49


def test_no_proof_is_claimed_when_the_cuts_run_out(monkeypatch):
    monkeypatch.setattr(ilp, "_MAX_CUTS", 1)
    twins = ra.System([ra.Subsystem("A", 0.9)] * 20)
    design = ra.maximize_reliability(twins, 50 - 1e-11, method="ilp")
    assert (design.cost, design.proven_optimal) == (49, False)
    assert "tolerance" in design.notes[0]


@pytest.mark.parametrize("seed", range(8))
def test_limits_against_brute_force(seed):
    system = weighed(seed)
    designs = every_design(system)
    goal = designs[len(designs) * 3 // 5]
    within = [d for d in designs if all(d.uses[name] <= goal.uses[name] for name in goal.uses)]
    found = ra.maximize_reliability(system, goal.cost, method="ilp", limits=goal.uses)
    assert found.proven_optimal
    assert found.risk == min(d.risk for d in within if d.cost <= goal.cost)
    found = ra.minimize_cost(system, goal.reliability, method="ilp", limits=goal.uses)
    assert found.cost == min(d.cost for d in within if d.risk <= goal.risk)


def test_limits_that_clash_say_what_can_be_had():
    pump = ra.System([ra.Subsystem("A", 0.9, uses={"weight": 2})])
    with pytest.raises(ra.Infeasible, match=r"weight .* best reliability .* 0\.990000"):
        ra.minimize_cost(pump, 0.999, method="ilp", limits={"weight": 5})
    heavy = ra.Subsystem("A", 0.9, 1, uses={"weight": 9, "volume": 1})
    bulky = ra.Subsystem("A", 0.9, 7, uses={"weight": 1, "volume": 9})
    either = ra.System([ra.Choice([heavy, bulky])])
    with pytest.raises(ra.Infeasible, match=r"least cost .* 7"):
        ra.maximize_reliability(either, 5, method="ilp", limits={"weight": 5})
    with pytest.raises(ra.Infeasible, match=r"limit of 5 .* least (weight|volume) .* 9"):
        ra.maximize_reliability(either, 50, method="ilp", limits={"weight": 5, "volume": 5})


def test_time_limit(monkeypatch):
    system = ra.example("P3")
    with pytest.raises(ra.SearchLimit, match="time limit"):
        ra.maximize_reliability(system, 7737, method="ilp", time_limit=1e-9)
    for bad in (0, -1, math.nan, "soon"):
        with pytest.raises(ra.InputError, match="time_limit"):
            ra.maximize_reliability(system, 7737, method="ilp", time_limit=bad)
    # The clock runs out once the first program is solved.
    readings = iter([0, 0])
    monkeypatch.setattr(ilp, "monotonic", lambda: next(readings, 1000))
    design = ra.maximize_reliability(system, 7737, method="ilp", time_limit=100)
    assert design.cost <= 7737
    assert not design.proven_optimal
    assert "time limit" in design.notes[0]


def read_back(system, path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    taken = sorted(tuple(map(int, name.split("_")[1:])) for name, value in values if value > 0.5)
    return ra.Allocation(system, np.array([option - 1 for _, option in taken]))


def test_lp_files_solve_to_the_optimum(tmp_path):
    path, system = tmp_path / "model.lp", ra.example("P1")
    ra.write_lp(system, path, budget=3723)
    assert read_back(system, path) == ra.maximize_reliability(system, 3723)
    ra.write_lp(system, str(path), target=0.9)
    assert read_back(system, path).cost == 3223
    system = ra.System(ra.Subsystem("A", r, 1 / r) for r in (0.9, 0.95, 0.99))
    ra.write_lp(system, path, target=1 - 1e-9)
    assert read_back(system, path) == ra.minimize_cost(system, 1 - 1e-9)
    system = weighed(3)
    limits = {"weight": system.cheapest().uses["weight"] + 4}
    ra.write_lp(system, path, budget=1000, limits=limits)
    within = [d.risk for d in every_design(system) if d.uses["weight"] <= limits["weight"]]
    assert read_back(system, path).risk == min(within)


def test_names_stay_text_in_an_lp_file(tmp_path):
    names = ["=A1+1", "<b>x</b>", "$a_{", "Pumpe Ü", "a\nEnd\r", "*\\ x_1_1 >= 1", "\ud800" * 500]
    units = [ra.Subsystem("A", 0.9, 2, name=name, uses={"kg\nEnd": 1}) for name in names]
    system, path = ra.System(units, "plant\nMaximize"), tmp_path / "model.lp"
    ra.write_lp(system, path, budget=100, limits={"kg\nEnd": 14})
    assert read_back(system, path).k == (2,) * 7
    text = path.read_text(encoding="utf-8")
    assert all(name in text for name in names[:4])
    assert max(len(line.encode()) for line in text.splitlines()) <= 255


def test_a_refused_lp_file_leaves_the_old_one(tmp_path):
    path, system = tmp_path / "model.lp", ra.example("P1")
    path.write_text("old")
    for goals in ({}, {"budget": 4000, "target": 0.9}, {"budget": math.nan}):
        with pytest.raises(ra.InputError, match="budget"):
            ra.write_lp(system, path, **goals)
    with pytest.raises(ra.Infeasible):
        ra.write_lp(system, path, budget=1)
    for bad in (tmp_path / "missing" / "model.lp", None):
        with pytest.raises(ra.InputError, match=r"Cannot write|file name"):
            ra.write_lp(system, bad, budget=4000)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("model.lp", "old")]
