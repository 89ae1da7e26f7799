"""The methods of section 4, against plain loops written from its description and brute force."""

import itertools

import numpy as np
import pytest
from small_systems import every_design, listed_system

import redalloc_nb as ra
from redalloc_nb.solvers.exact._relaxation import relax
from redalloc_nb.solvers.heuristics import qubo
from redalloc_nb.solvers.optimize import budget_problem, target_problem
from redalloc_nb.solvers.progress import Interrupted, Progress

VARIANTS = {
    "weakest": {"method": "greedy"},
    "gain": {"method": "greedy", "rule": "gain_per_cost"},
    "layered": {"method": "layered"},
    "lagrange": {"method": "lagrange"},
    "phc": {"method": "phc"},
    "seeded": {"method": "phc", "start": "lagrange"},
    "qubo": {"method": "qubo", "reads": 5, "sweeps": 50},
}
every_variant = pytest.mark.parametrize("settings", VARIANTS.values(), ids=list(VARIANTS))


def parallel_system(seed, n=6):
    rng = np.random.default_rng(seed)
    return ra.System(
        ra.Subsystem("AB"[i % 2], rng.uniform(0.6, 0.95), int(rng.integers(1, 20)), k_max=6)
        for i in range(n)
    )


def plus(system, k, rows, by=1):
    return system.evaluate([each + by * (i in rows) for i, each in enumerate(k)])


@every_variant
@pytest.mark.parametrize("seed", range(8))
def test_answers_are_feasible_and_reported(settings, seed):
    system = listed_system(seed) if seed % 2 else ra.random_system(3, seed, whole_costs=False)
    designs = every_design(system)
    for goal in (system.cheapest(), designs[len(designs) // 2], system.most_reliable()):
        found = ra.maximize_reliability(system, goal.cost, **settings)
        assert found.cost <= goal.cost
        assert found.history[-1] == (found.evaluations, found.reliability)
        assert sorted(found.history, key=lambda point: point[::-1]) == list(found.history)
        found = ra.minimize_cost(system, goal.reliability, **settings)
        assert found.reliability >= goal.reliability
        assert found.history[-1] == (found.evaluations, found.cost)
        assert not found.proven_optimal


@every_variant
def test_goals_met_exactly(settings):
    system = ra.System([ra.Subsystem("A", 0.7, 0.1, k_max=4), ra.Subsystem("A", 1, 0.2)])
    assert ra.maximize_reliability(system, 0.5, **settings).k == (3, 1)
    assert ra.maximize_reliability(system, 99, **settings).k == (4, 1)
    assert ra.minimize_cost(system, 0.91, **settings).k == (2, 1)
    assert ra.minimize_cost(ra.System([system[1]]), 1, **settings).k == (1,)


@every_variant
@pytest.mark.parametrize("most", [1, 2, 7, 500])
def test_the_allowance_of_evaluations_is_kept(settings, most):
    system = ra.random_system(20, 3)
    for solve, goal in ((ra.maximize_reliability, 3 * system.base_cost), (ra.minimize_cost, 0.9)):
        assert solve(system, goal, max_evaluations=most, **settings).evaluations <= most


@every_variant
def test_an_interrupt_keeps_the_best_design(settings, monkeypatch):
    calls, count = itertools.count(), Progress.count

    def interrupt_later(self, *arguments):
        if next(calls) == 4:
            raise KeyboardInterrupt
        count(self, *arguments)

    monkeypatch.setattr(Progress, "count", interrupt_later)
    with pytest.raises(Interrupted) as stop:
        ra.maximize_reliability(ra.example("P1"), 3723, **settings)
    assert stop.value.design.cost <= 3723


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "greedy", "rule": "best"},
        {"method": "phc", "start": "exact"},
        {"method": "layered", "max_evaluations": 0},
        {"method": "qubo", "reads": 0},
        {"method": "qubo", "sweeps": 2.5},
        {"method": "qubo", "slack_bits": 40},
        {"method": "qubo", "penalty": float("nan")},
    ],
)
def test_bad_settings_are_named(settings):
    with pytest.raises(ra.InputError, match=list(settings)[1]):
        ra.maximize_reliability(parallel_system(0), 200, **settings)


@pytest.mark.parametrize("rule", ["weakest", "gain_per_cost"])
@pytest.mark.parametrize("seed", range(4))
def test_greedy_follows_a_plain_loop(rule, seed):
    system = parallel_system(seed)

    def merit(i, k):
        unit = system[i]
        return unit.risk(k) if rule == "weakest" else (unit.risk(k) - unit.risk(k + 1)) / unit.cost

    def grown(budget, target):
        design = system.cheapest()
        while design.reliability < target:
            k = design.k
            rows = [i for i in range(6) if k[i] < 6 and design.cost + system[i].cost <= budget]
            if not rows:
                break
            design = plus(system, k, [max(rows, key=lambda i: merit(i, k[i]))])
        return design

    budget, settings = 3 * system.base_cost - 1, {"method": "greedy", "rule": rule}
    assert ra.maximize_reliability(system, budget, **settings) == grown(budget, 1)
    assert ra.minimize_cost(system, 0.95, **settings) == grown(np.inf, 0.95)


@pytest.mark.parametrize("seed", range(6))
def test_layered_follows_a_plain_loop(seed):
    system = parallel_system(seed)

    def last_before(crossed):
        design, active, crossings = system.cheapest(), list(range(6)), []
        while active := [i for i in active if design.k[i] < 6]:
            if crossed(trial := plus(system, design.k, active)):
                crossings.append(trial)
                active.remove(min(active, key=lambda i: design.risks[i]))
            else:
                design = trial
        return design, crossings

    budget = 3.6 * system.base_cost
    expected, _ = last_before(lambda design: design.cost > budget)
    assert ra.maximize_reliability(system, budget, method="layered") == expected
    _, crossings = last_before(lambda design: design.reliability >= 0.95)
    assert ra.minimize_cost(system, 0.95, method="layered").cost == min(d.cost for d in crossings)


@pytest.mark.parametrize("start", ["plain", "lagrange"])
@pytest.mark.parametrize("seed", range(4))
def test_hill_climbing_ends_where_no_neighbour_is_better(start, seed):
    system = parallel_system(seed)
    budget = 3 * system.base_cost

    def neighbours(k, step):
        for first, second in itertools.product(range(6), repeat=2):
            moved = list(k)
            moved[first] += step
            moved[second] -= step * (first != second)
            if all(1 <= each <= 6 for each in moved):
                yield system.evaluate(moved)

    top = ra.maximize_reliability(system, budget, method="phc", start=start)
    assert all(d.cost > budget or d.risk >= top.risk for d in neighbours(top.k, 1))
    if start == "lagrange":
        assert top.risk <= ra.maximize_reliability(system, budget, method="lagrange").risk
    top = ra.minimize_cost(system, 0.95, method="phc", start=start)
    assert all(d.reliability < 0.95 or d.cost >= top.cost for d in neighbours(top.k, -1))


@pytest.mark.parametrize("seed", range(6))
def test_lagrange_is_the_rounded_relaxation_and_optimal_for_what_it_spends(seed):
    system = ra.random_system(15, seed, whole_costs=False)
    budget = 3 * system.base_cost
    found = ra.maximize_reliability(system, budget, method="lagrange")
    assert found == ra.Allocation(system, relax(budget_problem(system, budget)).picks)
    assert found == ra.maximize_reliability(system, found.cost)
    found = ra.minimize_cost(system, 0.9, method="lagrange")
    assert found == ra.Allocation(system, relax(target_problem(system, 0.9)).picks)


def test_lagrange_divides_identical_subsystems():
    twins = ra.System([ra.Subsystem("A", 0.9)] * 30)
    assert sorted(ra.maximize_reliability(twins, 71, method="lagrange").k) == [2] * 19 + [3] * 11


def ground_state(system, model):
    """The design of least energy, found by trying every string of bits."""
    size = len(model.matrix)
    bits = (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(float)
    energy = ((bits @ model.matrix) * bits).sum(axis=1) + model.offset
    assert 0 <= round(energy.min(), 6) <= 1
    return ra.Allocation(system, model.decode(bits[energy.argmin()]))


def three_by_three(seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(1, 9, 3) / 10
    return ra.System(ra.Subsystem("A", rng.uniform(0.6, 0.9), cost, k_max=3) for cost in costs)


@pytest.mark.parametrize("seed", range(20))
def test_the_ground_state_is_the_optimum_under_a_budget(seed):
    system = listed_system(seed) if seed % 2 else three_by_three(seed)
    designs = every_design(system)
    budget = designs[len(designs) // 2].cost
    model = qubo.build(budget_problem(system, budget))
    assert not model.rounded
    ground = ground_state(system, model)
    assert ground.cost <= budget
    assert ground.risk == min(d.risk for d in designs if d.cost <= budget)


@pytest.mark.parametrize("seed", range(10))
def test_the_ground_state_for_a_target_loses_only_what_rounding_can(seed):
    system, target = three_by_three(seed), 0.75
    problem = target_problem(system, target)
    ground = ground_state(system, qubo.build(problem, slack_bits=7))
    assert ground.reliability >= target
    unit = (problem.capacity - system.most_reliable().risk) / 127
    clear = [d.cost for d in every_design(system) if d.risk <= problem.capacity - 3 * unit]
    assert ground.cost <= min(clear)


def test_coarse_units_lose_the_optimum_and_the_result_says_so():
    system = ra.System([ra.Subsystem("A", 0.8, cost, k_max=2) for cost in (4, 5, 7)])
    model = qubo.build(budget_problem(system, 32), slack_bits=2)
    assert ground_state(system, model).k != ra.maximize_reliability(system, 32).k == (2, 2, 2)
    assert "rounded up" in ra.maximize_reliability(system, 32, method="qubo", slack_bits=2).notes[1]


def test_annealing_is_seeded_and_solves_a_small_system():
    system = ra.random_system(10, 1)
    runs = [
        ra.maximize_reliability(system, 3 * system.base_cost, method="qubo", reads=3, seed=seed)
        for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]
    small = three_by_three(0)
    assert ra.maximize_reliability(small, 3, method="qubo") == ra.maximize_reliability(small, 3)


def test_a_qubo_too_large_for_memory_is_refused():
    system = ra.random_system(2000)
    with pytest.raises(ra.SearchLimit, match="limit is 1,500"):
        ra.maximize_reliability(system, 3 * system.base_cost, method="qubo")
