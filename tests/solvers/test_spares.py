"""Every solver, where more units can do harm, for both goals, against brute force."""

import itertools
import math
from functools import cache

import highspy
import numpy as np
import pytest

import redalloc_nb as ra
from redalloc_nb.solvers.comparison import Race

SEARCHES = {
    "sea": {"generations": 60, "mutation": 0.8},
    "relive": {"generations": 2, "climbing_steps": 5},
}
RULES_OF_THUMB = {
    "greedy": {},
    "layered": {},
    "phc": {},
    "lagrange": {},
    "qubo": {"reads": 3, "sweeps": 40},
}
cases = pytest.mark.parametrize(
    ("seed", "goal"), list(itertools.product(range(8), ["reliability", "availability"]))
)


@cache
def case(seed, goal):
    """A system, and each design as (cost, chance of failure, weight, k), without the table."""
    rng = np.random.default_rng(seed)
    units = []
    for letter in ["A", *rng.choice(list("ABCD"), 2)]:
        needed = int(rng.integers(1, 4))
        keywords = {
            "cost": int(rng.integers(1, 9)),
            "needed": needed,
            "k_max": needed + 5,
            "coverage": rng.choice([0.7, 0.9, 0.95]),
            "common_cause": rng.choice([0, 0.02, 0.2]),
            "mtbf": 1000,
            "mttr": rng.uniform(5, 150),
            "crews": rng.choice([1, None]),
            "mission_time": rng.uniform(20, 300),
            "uses": {"weight": int(rng.integers(1, 5))},
            "alpha": 0.4 if letter == "D" else None,
        }
        units.append(ra.Subsystem(str(letter), **keywords))
    rows = [
        [
            (k * u.cost, math.log1p(-getattr(u, f"un{goal}")(k)), k * u.uses["weight"], k)
            for k in u.admissible_k
        ]
        for u in units
    ]
    designs = []
    for chosen in itertools.product(*rows):
        cost, log, weight, k = zip(*chosen, strict=True)
        designs.append((sum(cost), -math.expm1(sum(log)), sum(weight), k))
    return ra.System(units), sorted(designs)


def questions(designs):
    """Pairs of a budget and a target, up to more money than is of any use."""
    for budget in (designs[20][0], designs[100][0], designs[-1][0]):
        least = min(failure for cost, failure, *_ in designs if cost <= budget)
        yield budget, least, 1 - least * (1 + 1e-6) - 1e-15


def best_for(system, budget, goal, **settings):
    design = getattr(ra, f"maximize_{goal}")(system, budget, **settings)
    assert design.cost <= budget
    return getattr(design, f"un{goal}")


def cheapest_for(system, target, goal, **settings):
    demand = {"target" if goal == "reliability" else goal: target}
    design = ra.minimize_cost(system, **demand, **settings)
    assert getattr(design, goal) >= target
    return design.cost


def least_cost(designs, target):
    return min(cost for cost, failure, *_ in designs if 1 - failure >= target)


@pytest.mark.parametrize("goal", ["reliability", "availability"])
def test_in_most_of_these_systems_the_dearest_design_is_not_the_best(goal):
    every = [case(seed, goal)[1] for seed in range(8)]
    assert sum(each[-1][1] > 1.01 * min(d[1] for d in each) for each in every) > 4


@cases
@pytest.mark.parametrize("method", ["exact", "ilp", *SEARCHES])
def test_exact_methods_and_searches_reach_the_optimum(seed, goal, method):
    system, designs = case(seed, goal)
    settings = {"method": method, **SEARCHES.get(method, {})}
    for budget, least, target in questions(designs):
        # SEA cannot trade one unit for another, so it may end beside the optimum.
        close = pytest.approx(least, rel={"sea": 5e-3, "relive": 1e-5}.get(method, 1e-10))
        assert best_for(system, budget, goal, **settings) == close
        assert cheapest_for(system, target, goal, **settings) == least_cost(designs, target)


@cases
def test_with_a_limit_on_weight(seed, goal):
    system, designs = case(seed, goal)
    limits = {"weight": sorted(each[2] for each in designs)[30]}
    light = [each for each in designs if each[2] <= limits["weight"]]
    for budget, least, target in questions(light * 4):
        assert best_for(system, budget, goal, limits=limits) == pytest.approx(least, rel=1e-10)
        assert cheapest_for(system, target, goal, limits=limits) == least_cost(light, target)


@cases
@pytest.mark.parametrize("method", RULES_OF_THUMB)
def test_rules_of_thumb_meet_the_demand_and_buy_nothing_harmful(seed, goal, method):
    system, designs = case(seed, goal)
    settings = {"method": method, **RULES_OF_THUMB[method]}
    for budget, _, target in questions(designs):
        assert cheapest_for(system, target, goal, **settings) >= least_cost(designs, target)
        design = getattr(ra, f"maximize_{goal}")(system, budget, **settings)
        for unit, k in zip(system, design.k, strict=True):
            failure = getattr(unit, f"un{goal}")
            assert failure(k) <= min(map(failure, range(unit.needed, k + 1)))
    if method != "qubo":  # the last budget is ample
        least = min(each[1] for each in designs)
        assert getattr(design, f"un{goal}") == pytest.approx(least, rel=1e-10)


@cases
def test_bounds_hold_and_section_7_says_when_it_misses(seed, goal):
    system, designs = case(seed, goal)
    for _, _, target in questions(designs):
        reaching = [each for each in designs if 1 - each[1] >= target]
        bound = ra.lower_bound(system, target, goal=goal)
        assert bound.k == tuple(np.min([each[3] for each in reaching], axis=0))
        assert bound.cost <= reaching[0][0]
        assert all(k in left for k, left in zip(reaching[0][3], bound.candidates, strict=True))
        offered = ra.albert_allocation(system, target, goal=goal)
        assert (getattr(offered, goal) < target) == ("misses" in " ".join(offered.notes))
        assert np.less_equal(offered.k, system.most_reliable(goal).k).all()


@cases
def test_the_lp_file_solves_to_the_optimum(seed, goal, tmp_path):
    system, designs = case(seed, goal)
    target = (1 - designs[0][1] + 3 * list(questions(designs))[1][2]) / 4
    ra.write_lp(system, tmp_path / "model.lp", target=target, goal=goal)
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(least_cost(designs, target))


def test_section_7_adds_no_component_beyond_the_peak():
    system = ra.System([ra.Subsystem("A", 0.9, coverage=0.95)])
    assert ra.albert_allocation(system, 0.9842175).k == (3,)


@pytest.mark.parametrize("method", SEARCHES)
def test_repair_for_a_target_does_not_climb_past_the_peak(method):
    system = ra.System([ra.Subsystem("A", 0.9, 1 + i, coverage=0.95) for i in range(20)])
    target = 0.99 * system.most_reliable().reliability
    design = ra.minimize_cost(system, target, method=method, **SEARCHES[method])
    assert not design.notes and design.cost < 1.05 * ra.minimize_cost(system, target).cost


def test_messages_and_gaps_speak_of_availability():
    unit = ra.Subsystem("A", mtbf=90, mttr=10, uses={"weight": 1})
    system = ra.System([unit])
    with pytest.raises(ra.Infeasible, match=r"best availability is then 0\.990000"):
        ra.minimize_cost(system, availability=0.999, limits={"weight": 2})
    race = Race(system, budget=2, goal="availability").enter("greedy")
    assert race.runs["greedy"].gaps == [0] and race.gap(system.cheapest()) == pytest.approx(900)
    assert Race(system, target=0.99, goal="availability").optimum.k == (2,)
    with pytest.raises(ra.InputError, match="no reliability"):
        ra.lower_bound(system, 0.99)
