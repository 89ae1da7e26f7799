"""A reference solution of the capstone, which sees only what a student sees."""

import io
import itertools
import math
import warnings
from dataclasses import replace

import pandas as pd
import pytest
from course import ROOT, read
from scipy import stats

import redalloc_nb as ra
from redalloc_nb.course import Brief, check

SEEDS = [1, 2, 3, 20261223, -7, "a name", "李"]
KINDS = ("pump", "filter", "controller")


def read_plant(brief):
    text = brief.parts_list.replace("TBC", f"{brief.valve_repair} h")
    with warnings.catch_warnings(action="ignore"):
        return ra.read_system(text.encode())


def read_bounds(brief, drop_repeats=True, extra_freedom=2):
    log = pd.read_csv(io.StringIO(brief.records))
    log = log.drop_duplicates("tag") if drop_repeats else log
    ran = pd.to_datetime(log["ended"].fillna("2025-12-31")) - pd.to_datetime(log["installed"])
    log = log.assign(hours=ran.dt.days * 24, failed=log["outcome"] == "failed")
    totals = log.groupby(log["kind"].str.strip().str.lower())[["hours", "failed"]].sum()
    bounds = 2 * totals["hours"] / stats.chi2.ppf(0.9, 2 * totals["failed"] + extra_freedom)
    return {kind: bounds[kind] for kind in KINDS}


def with_bounds(plant, bounds):
    kinds = [name.split()[-1].lower() for name in plant.names]
    members = [replace(u, mtbf=bounds.get(x, u.mtbf)) for u, x in zip(plant, kinds, strict=True)]
    return ra.Network(members, links=plant.links)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_reference_solution_passes_and_its_near_misses_fail(seed):
    brief = Brief(seed)
    listed, bounds = read_plant(brief), read_bounds(brief)
    measured, target = with_bounds(listed, bounds), 1 - brief.downtime / 8760
    design = ra.minimize_cost(measured, availability=target)
    rival = ra.minimize_cost(listed, availability=target)
    assert design.proven_optimal

    assert check("20.1", brief, listed.cheapest().downtime)
    assert check("20.2", brief, *bounds.values())
    assert check("20.3", brief, design) and check("20.3", brief, list(design.k))
    assert check("20.4", brief, measured.evaluate(rival.k).downtime)

    assert not check("20.1", brief, ra.System(list(listed)).cheapest().downtime)
    assert not check("20.2", brief, *read_bounds(brief, drop_repeats=False).values())
    assert not check("20.2", brief, *read_bounds(brief, extra_freedom=1).values())
    assert not check("20.3", brief, measured.cheapest())
    assert not check("20.3", brief, [k + 1 for k in design.k])
    assert not check("20.4", brief, rival.downtime)
    assert not check("20.1", Brief(f"not {seed}"), listed.cheapest().downtime)


def test_the_plant_is_the_one_that_the_brief_describes():
    plant = read_plant(Brief(1))
    up = [unit.availability(unit.needed) for unit in plant]
    total = 0
    for state in itertools.product((0, 1), repeat=8):
        screen, north, south, tie, north_filter, south_filter, dosing, controller = state
        crossed = tie and (north or south) and (north_filter or south_filter)
        trains = (north and north_filter) or (south and south_filter) or crossed
        if screen and trains and dosing and controller:
            total += math.prod(a if works else 1 - a for a, works in zip(up, state, strict=True))
    assert plant.cheapest().availability == pytest.approx(total, rel=1e-12)


def test_the_list_as_it_comes_is_refused_for_its_missing_figure():
    with pytest.raises(ra.InputError, match="TBC"):
        ra.read_system(Brief(1).parts_list.encode())


def test_each_seed_has_a_variant_of_its_own_and_always_the_same():
    assert len({Brief(seed).parts_list for seed in SEEDS}) == len(SEEDS)
    assert Brief(5).records == Brief("5").records


def test_the_notebook_prints_no_solution():
    text = "".join(cell.source for cell in read(ROOT / "notebooks/20_capstone.ipynb").cells)
    assert "Solution</summary>" not in text and "minimize_cost" not in text
