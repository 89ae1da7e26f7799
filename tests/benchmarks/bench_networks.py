"""Exact allocation in networks: a public benchmark, a rival, and how the time grows.

    python tests/benchmarks/bench_networks.py [FOLDER]

FOLDER holds the cases of Feng, Chen, Che and Chu (INFORMS Journal on Computing,
doi:10.1287/ijoc.2024.0842, MIT licence), reshaped into three files:

    structures.json  {structure: minimal paths}, with places counted from 1
    instances.json   {instance: {budget, weight_limit, r, cost, weight}}, the last three as lists
                     by place and kind of part
    optima.csv       structure, instance, reliability, published_branch_and_bound_s,
                     published_best_milp_s

Without it, seeded random cases of the same form are used. A place holds any mix of its kinds of
part in active parallel. Times are CPU seconds, and include building the model.
"""

import csv
import json
import math
import sys
import time
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

import redalloc_nb as ra

sys.path.insert(0, str(Path(__file__).parents[1]))
from small_networks import plant

K_MAX = 8
RIVAL_SECONDS = 25  # in all; it is given the smallest cases first


class Case(NamedTuple):
    paths: list
    data: dict
    published: dict | None = None


def published_cases(folder):
    structures, instances = (
        json.loads((folder / f"{name}.json").read_text()) for name in ("structures", "instances")
    )
    with open(folder / "optima.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    return [Case(structures[row["structure"]], instances[row["instance"]], row) for row in rows]


def graph_paths(rng, places):
    """The places are the edges of a random graph, with three or more at each junction."""
    while True:
        graph = nx.gnm_random_graph(places // 2 + 2, places, seed=int(rng.integers(2**31)))
        if not graph.has_edge(0, 1) and all(d >= 2 + (node > 1) for node, d in graph.degree):
            number = {frozenset(edge): i for i, edge in enumerate(graph.edges, start=1)}
            routes = nx.all_simple_edge_paths(graph, 0, 1)
            return [[number[frozenset(edge)] for edge in route] for route in routes]


def tangled_paths(rng, places):
    """Paths drawn at random, with no graph behind them. Their decision diagram is far wider."""
    return [(1 + rng.permutation(places)[: places // 3]).tolist() for _ in range(places + 4)]


def random_case(places, kinds, seed, draw_paths=graph_paths):
    rng, paths = np.random.default_rng([places, kinds, seed]), []
    while len({place for path in paths for place in path}) < places:
        paths = draw_paths(rng, places)
    spans = {"r": (0.6, 0.8), "cost": (2, 5), "weight": (2, 5)}
    data = {key: rng.uniform(*spans[key], (places, kinds)).round(2).tolist() for key in spans}
    return Case(paths, data | {"budget": 5.0 * places, "weight_limit": 5.0 * places})


def parts_of(case):
    return [
        zip(*place, strict=True)
        for place in zip(*map(case.data.get, ("r", "cost", "weight")), strict=True)
    ]


def ours(case):
    members = [
        ra.Choice(
            [ra.Subsystem("A", r, c, uses={"weight": w}) for r, c, w in kinds],
            mixing=True,
            k_max=K_MAX,
        )
        for kinds in parts_of(case)
    ]
    network = ra.Network(members, paths=case.paths)
    return ra.maximize_reliability(
        network, case.data["budget"], limits={"weight": case.data["weight_limit"]}
    )


def repyability(case):
    """Its optimum, or None if it gives up. Each path is drawn apart, with repeated nodes."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    def model(r):
        return FixedEventProbability.from_params(1 - r)

    options = {
        f"p{place}": [
            ComponentOption(i, model(r), {"cost": c, "weight": w})
            for i, (r, c, w) in enumerate(kinds)
        ]
        for place, kinds in enumerate(parts_of(case), start=1)
    }
    edges, models = [], {}
    for number, path in enumerate(case.paths):
        nodes = []
        for name in (f"p{place}" for place in path):
            nodes.append(f"{name} in {number}" if name in models else name)
            models[nodes[-1]] = name if name in models else options[name][0].reliability
        edges += nx.utils.pairwise(["in", *nodes, "out"])
    budget = {"cost": case.data["budget"], "weight": case.data["weight_limit"]}
    try:
        return (
            NonRepairableRBD(edges, models)
            .allocate_redundancy(options, budget=budget, max_units=K_MAX)
            .reliability
        )
    except ValueError as error:
        if "500,000" not in str(error):
            raise
        return None


def timed(function, *arguments):
    start = time.process_time()
    result = function(*arguments)
    return result, time.process_time() - start


def all_cases(cases):
    designs, seconds = zip(*(timed(ours, case) for case in cases), strict=True)
    proven = sum(design.proven_optimal for design in designs)
    print(f"{proven} of {len(cases)} proven in {sum(seconds):.1f} s; slowest {max(seconds):.2f} s")
    assert proven == len(cases)
    if cases[0].published:
        equal = sum(
            abs(design.reliability - float(case.published["reliability"])) < 1e-9
            for design, case in zip(designs, cases, strict=True)
        )
        columns = ("published_branch_and_bound_s", "published_best_milp_s")
        best = sum(min(float(case.published[each] or "inf") for each in columns) for case in cases)
        print(f"{equal} equal the published optimum. Feng, Chen, Che and Chu report {best:,.0f} s")
        print("on their own machine, taking the faster of their exact methods for each case.")
        assert equal == len(cases)
    return designs, seconds


def against_the_rival(cases, designs, seconds):
    try:
        repyability(random_case(5, 1, 0))  # loads it
    except ImportError:
        return print("RePyability is not installed: it comes with the bench extra.")
    pairs, gave_up, spent = [], 0, 0.0
    for i in sorted(range(len(cases)), key=lambda i: np.size(cases[i].data["r"])):
        if spent > RIVAL_SECONDS:
            break
        reliability, theirs = timed(repyability, cases[i])
        spent, gave_up = spent + theirs, gave_up + (reliability is None)
        if reliability is not None:
            assert math.isclose(reliability, designs[i].reliability, rel_tol=1e-9)
            pairs.append((theirs, seconds[i]))
    theirs, mine = np.transpose(pairs)
    ratios = theirs / mine
    print(f"RePyability, smallest cases first: {len(pairs)} equal optima, {gave_up} given up.")
    print(
        f"On those, {theirs.sum():.1f} s against {mine.sum():.2f} s: "
        f"{theirs.sum() / mine.sum():.0f}× in all "
        f"(median {np.median(ratios):.1f}×, from {ratios.min():.1f}× to {ratios.max():.0f}×)"
    )


def growth(title, draw_paths, counts):
    print(f"{title}, with two kinds of part and two limits:")
    for places, count in zip((12, 16, 20), counts, strict=True):
        cases = [random_case(places, 2, seed, draw_paths) for seed in range(count)]
        designs, seconds = zip(*(timed(ours, case) for case in cases), strict=True)
        spans = [f"{d.reliability:.5f} to {d.bound:.5f}" for d in designs if not d.proven_optimal]
        print(
            f"  {places} places: median {np.median(seconds):.2f} s, most {max(seconds):.2f} s; "
            f"{count - len(spans)} of {count} proven",
            *spans,
            sep="; ",
        )


def plants():
    def solve(arm, limits=None):
        network = plant(arm, "links")
        return ra.maximize_reliability(network, 3 * network.base_cost, limits=limits)

    print("A plant of 200 places around a bridge, at three times its bare cost:")
    for arm in (1, 4, 20, 40):
        design, seconds = timed(solve, arm)
        print(f"  {arm:2} in each arm: {seconds:.2f} s, proven: {design.proven_optimal}")
        if arm < 40:  # that one takes all of the work allowed
            design, seconds = timed(solve, arm, {"weight": 0.97 * design.uses["weight"]})
            print(f"     with 3% less weight: {seconds:.2f} s, proven: {design.proven_optimal}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        cases = published_cases(Path(sys.argv[1]))
    else:
        cases = [
            random_case(n, kinds, seed)
            for n in (5, 8, 10, 12)
            for kinds in (2, 3, 4)
            for seed in range(3)
        ]
    ours(cases[0])  # loads the solver
    against_the_rival(cases, *all_cases(cases))
    plants()
    growth("Random graphs", graph_paths, (5, 5, 5))
    growth("Random paths", tangled_paths, (5, 3, 1))
