"""Where the boxes, arrows and labels of a state diagram go. Lengths are in inches."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from ..base._arrays import Floats

_ALONG = np.linspace(0, 1, 81)[:, None]
_BULGES = (0, 0.2, 0.1, -0.2, 0.4, -0.4, 0.6, -0.6, 0.85, -0.85, 1.1, -1.1)
_MOST_ROWS = 10


def grid(arrows: Iterable[tuple[int, int]], size: int, working: int, most_columns: int) -> Floats:
    """A place for each state, with neighbours about 1 apart and failure to the right."""
    graph = nx.empty_graph(size, nx.DiGraph)
    graph.add_edges_from(arrows)
    depth = nx.single_source_shortest_path_length(graph.subgraph(range(working)), 0)
    for state in (*range(working, size), *range(working)):
        if state not in depth:
            depth[state] = 1 + max((depth.get(a, -1) for a in graph.pred[state]), default=-1)
    layers = nx.utils.groups(depth)
    columns, rows = len(layers), max(map(len, layers.values()))
    if rows > _MOST_ROWS or (columns > most_columns and rows > 2):
        turn = 2 * np.pi * np.arange(size) / size
        return np.column_stack([-np.cos(turn), np.sin(turn)]) * size / 6
    # A long chain turns back at the end of each line, so that no arrow has to cross the page.
    across = math.ceil(columns / math.ceil(columns / most_columns))
    places, height = np.zeros((size, 2)), np.zeros(size)
    for layer, states in sorted(layers.items()):
        line, column = divmod(layer, across)
        states = sorted(states, key=lambda state: (height[list(graph.pred[state])].sum(), state))
        height[states] = np.arange(len(states)) - (len(states) - 1) / 2
        places[states, 0] = across - 1 - column if line % 2 else column
        places[states, 1] = -line * rows - height[states]
    return places


def route(
    labels: Mapping[tuple[int, int], Floats], centres: Floats, box: Floats, page: Floats
) -> dict[tuple[int, int], tuple[Floats, Floats]]:
    """For each arrow, the points of its curve and the centre of its label.

    `labels` and `box` hold half-sizes. Short arrows choose first, and each takes the gentlest
    curve that keeps it clear of the boxes, of the labels so far and of the edge of the page.
    """
    taken, halves = centres, np.tile(box, (len(centres), 1))
    lines = np.empty((0, 2))
    routes = {}
    for a, b in sorted(labels, key=lambda ends: math.dist(*centres[list(ends)])):
        chord = centres[b] - centres[a]
        left = np.array([-chord[1], chord[0]]) / np.hypot(*chord)
        label, least = labels[a, b], math.inf
        # A long arc rises steeply at its ends, to clear the labels of the arrows that it passes.
        boxes_in_line = _inside(centres[a] + _ALONG * chord, centres, box).any(axis=0).sum()
        arch = (4 * _ALONG * (1 - _ALONG)) ** (0.6 if boxes_in_line > 3 else 1)
        for bulge in _BULGES[1:] if (b, a) in labels else _BULGES:
            curve = centres[a] + _ALONG * chord + arch * bulge * left
            free = ~_inside(curve, centres[[a, b]], box + 0.02).any(axis=1)
            curve = curve[free] if free.sum() > 2 else curve[38:43]
            cost = abs(bulge) + 0.3 * (bulge < 0) + 10 * _off_page(curve, 0.02, page).any()
            cost += 8 * _inside(curve[1:-1], taken, halves).any(axis=0).sum()
            cost += 20 * _inside(curve[::3], lines, np.array(0.05)).any(axis=1).mean()
            aside = left * math.copysign(abs(left) @ label + 0.03, bulge)
            spots = curve[(np.array([0.5, 0.33, 0.67]) * len(curve)).astype(int)] + aside
            clashes = 5 * _inside(spots, taken, halves + label).sum(axis=1) + [0, 0.1, 0.1]
            clashes += _inside(spots, lines, label).any(axis=1) + 9 * _off_page(spots, label, page)
            if cost + clashes.min() < least:
                least = cost + clashes.min()
                routes[a, b] = curve, spots[clashes.argmin()]
            if least <= abs(bulge) + 0.2:
                break
        curve, spot = routes[a, b]
        taken, halves = np.vstack([taken, spot]), np.vstack([halves, label])
        lines = np.vstack([lines, curve[::2]])
    return routes


def _inside(points: Floats, centres: Floats, halves: Floats) -> Any:
    """A row for each point and a column for each rectangle."""
    return (abs(points[:, None] - centres) < halves).all(axis=2)


def _off_page(points: Floats, margin: Floats | float, page: Floats) -> Any:
    return ((points < margin) | (points > page - margin)).any(axis=1)
