"""The block diagram of a network, from the source on the left to the sink on the right."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from ..errors import SearchLimit
from .style import BLUE, INK, WIDTH, Picture, plain

MAX_BOXES = 120
_HALF = np.array([0.32, 0.34])  # of a box; columns and rows are one unit apart
_LETTERS = 72  # that fit in a box, at a size of one point and with columns an inch apart
_ENDS = ("source", "sink")


def network_picture(
    captions: Mapping[Any, Sequence[str]], links: Iterable[tuple[Any, Any]], title: str
) -> Picture:
    """A box with these lines of text for each node but "source" and "sink"."""
    if len(captions) > MAX_BOXES:
        raise SearchLimit(f"A diagram holds up to {MAX_BOXES} boxes, not {len(captions):,}.")
    rank = {node: i for i, node in enumerate([_ENDS[0], *captions, _ENDS[1]])}
    ordered = sorted(links, key=lambda link: (rank[link[0]], rank[link[1]]))
    at, routes = _layout(nx.DiGraph(ordered))
    columns, rows = np.ptp(list(at.values()), axis=0) + 1
    column = min(WIDTH / columns, 1.6)  # inches
    # A name may break between its words, but the lines below it should stay whole.
    longest = max(len(x) for name, *below in captions.values() for x in [*name.split(), *below])
    size = float(np.clip(_LETTERS * column / np.clip(longest, 6, 14), 5, 10))
    letters = max(4, int(_LETTERS * column / size + 0.01))
    texts = {
        node: [row for line in lines for row in textwrap.wrap(plain(line, 3 * letters), letters)]
        for node, lines in captions.items()
    }
    height = rows * (0.3 + 0.022 * size * max(map(len, texts.values()))) + 0.15
    picture = Picture("the block diagram of the network", height + 0.3 * bool(title), layout=None)
    axes = picture.add_axes((0, 0, 1, height / picture.get_figheight()))
    across = np.array([-0.5, 0.5]) * WIDTH / column + (columns - 1) / 2
    axes.set(xlim=across, ylim=(rows / 2, -rows / 2), title=title)
    axes.set_axis_off()
    for node, lines in texts.items():
        axes.add_patch(Rectangle(at[node] - _HALF, *2 * _HALF, fc="#E3F1FA", ec=BLUE, zorder=3))
        axes.annotate("\n".join(lines), at[node], size=size, ha="center", va="center", zorder=4)
    for end, align in zip(_ENDS, ("right", "left"), strict=True):
        axes.plot(*at[end], "o", color=INK)
        axes.annotate(f"{end}\n\n", at[end], size=min(size, 9 * column), ha=align, va="center")
    style: Any = {"arrowstyle": "-|>", "mutation_scale": 11, "color": INK, "shrinkB": 0}
    for start, end in ordered:
        # A link back beside one forward shares its wire. Any other that closes a loop is curved.
        if route := routes.get((start, end)) or routes.get((end, start)):
            reach = {node: _HALF * [node not in _ENDS, 0] for node in route}
            points = [at[node] + side * reach[node] for node in route for side in (-1, 1)][1:-1]
            wire = Path(points if route[0] == start else points[::-1])
            axes.add_patch(FancyArrowPatch(path=wire, **style))
        else:
            below = [at[node] + _HALF * [0, 1] for node in (start, end)]
            axes.add_patch(FancyArrowPatch(*below, connectionstyle="arc3,rad=-0.15", **style))
    return picture


def _layout(graph: nx.DiGraph) -> tuple[dict[Any, Any], dict[tuple[Any, Any], list[Any]]]:
    """Where each node goes, and for each link that runs forward a waypoint in each column."""
    forward = nx.DiGraph()
    for start, end in nx.edge_bfs(graph, _ENDS[0]):
        if end not in forward or not nx.has_path(forward, end, start):
            forward.add_edge(start, end)
    column = {
        node: x for x, nodes in enumerate(nx.topological_generations(forward)) for node in nodes
    }
    routes = {
        (a, b): [a, *((a, b, x) for x in range(column[a] + 1, column[b])), b]
        for a, b in forward.edges
    }
    steps = nx.DiGraph(step for route in routes.values() for step in pairwise(route))
    layers, row = list(nx.topological_generations(steps)), {_ENDS[0]: 0.0}
    # Sweep to and fro, putting each node level with its neighbours, so that few wires cross.
    for neighbours, way in ((steps.pred, 1), (steps.succ, -1), (steps.pred, 1)):
        for layer in layers[::way]:
            layer.sort(key=lambda node: np.mean([row[each] for each in neighbours[node]] or [0]))
            row |= {node: i - (len(layer) - 1) / 2 for i, node in enumerate(layer)}
    at = {node: np.array([x, row[node]]) for x, layer in enumerate(layers) for node in layer}
    return at, routes
