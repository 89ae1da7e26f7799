"""The block diagram of a design, drawn from each type's switching rule."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from ...drawing.style import GREY, INK, Picture, plain
from ...errors import InputError
from ...model.allocation import Allocation
from ...model.options import Option
from ...model.structures import STRUCTURES
from ..colours import type_colour

_MOST_SUBSYSTEMS = 10
_MOST_ROWS = 10
_LEAST_COLUMNS, _LEAST_ROWS = 4, 3  # keeps the blocks of a tiny design from filling the picture
_INK_SHARE = {"at work": 1.0, "hot or warm spare": 0.35, "cold spare": 0.0}
# Positions across a subsystem's column, which is one unit wide. A row is one unit high.
_FORK, _LEFT, _RIGHT, _JOIN, _HUB = 0.1, 0.2, 0.56, 0.66, 0.83
_HALF_HEIGHT = 0.32
_ROOM_FOR_LABELS = 42  # points


def block_diagram(design: Allocation) -> Picture:
    """The subsystems in series, each with its components, spares and voter or switch."""
    picture = Picture("the block diagram of the design", 1.25 + 0.3 * _rows(design), layout=None)
    key_height = 0.3 / picture.get_figheight()
    axes = picture.add_axes((0.01, key_height, 0.98, 1 - key_height))
    draw_blocks(axes, design)
    used = {role for option in design.options for role in _roles(option)}
    key = [
        Patch(facecolor=_tint(GREY, role), edgecolor=GREY, label=role)
        for role in _INK_SHARE
        if role in used
    ]
    hubs = sorted(set(filter(None, map(_hub, design.options))))
    key += [Patch(visible=False, label=f"{hub[0].upper()}: {hub}") for hub in hubs]
    if len(key) > 1:  # "at work" alone tells nothing apart
        picture.legend(handles=key, loc="lower center", ncols=len(key), frameon=False, fontsize=9)
    return picture


def draw_blocks(axes: Axes, design: Allocation) -> None:
    """Draw on `axes`, in place of the last diagram there.

    A filled block is at work, a pale one a hot or warm spare and an open one a cold spare. V is a
    voter with its control logic, and S a switch.
    """
    rows, n = _rows(design), len(design.k)
    for artist in [*axes.collections, *axes.texts]:
        artist.remove()
    columns = max(n, _LEAST_COLUMNS)
    width, height = (pixels * 72 / axes.figure.dpi for pixels in axes.bbox.size)
    label_depth = rows * _ROOM_FOR_LABELS / max(height - _ROOM_FOR_LABELS, 1)
    axes.set(xlim=((n - columns) / 2, (n + columns) / 2), ylim=(-rows / 2 - label_depth, rows / 2))
    axes.set_axis_off()

    boxes, fills, edges = [], [], []
    wires: list[Any] = []
    idle_wires: list[Any] = []
    letters_that_fit = max(int(width / columns / 5.2), 4)
    for x, (name, option) in enumerate(zip(design.system.names, design.options, strict=True)):
        roles, colour = _roles(option), type_colour(option.type)
        top = (len(roles) - 1) / 2
        for row, role in enumerate(roles):
            y = top - row
            low, high = y - _HALF_HEIGHT, y + _HALF_HEIGHT
            left, right = x + _LEFT, x + _RIGHT
            boxes.append([(left, low), (right, low), (right, high), (left, high)])
            fills.append(_tint(colour, role))
            edges.append(colour)
            (wires if role == "at work" else idle_wires).append([(x + _FORK, y), (x + _JOIN, y)])
        wires += [[(x, 0), (x + _FORK, 0)], [(x + _JOIN, 0), (x + 1, 0)]]
        wires += [[(x + bus, -top), (x + bus, top)] for bus in (_FORK, _JOIN)]
        if hub := _hub(option):
            ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK}
            axes.text(x + _HUB, 0, hub[0].upper(), size=8, ha="center", va="center", bbox=ring)
        caption = _caption(name, option, letters_that_fit)
        axes.text(x + (_LEFT + _RIGHT) / 2, -rows / 2, caption, size=9, ha="center", va="top")
    for collection in (
        LineCollection(wires, colors=INK, linewidths=1, zorder=1),
        LineCollection(idle_wires, colors=INK, linewidths=1, linestyles=":", zorder=1),
        PolyCollection(boxes, facecolors=fills, edgecolors=edges, linewidths=1.4, zorder=2),
    ):
        axes.add_collection(collection, autolim=False)


def _rows(design: Any) -> int:
    if not isinstance(design, Allocation):
        raise InputError(
            f"A block diagram needs a design, such as system.evaluate([2, 3]), "
            f"not {type(design).__name__}."
        )
    if len(design.k) > _MOST_SUBSYSTEMS:
        raise InputError(
            f"A block diagram holds at most {_MOST_SUBSYSTEMS} subsystems, not {len(design.k)}. "
            "plot_design draws any number."
        )
    return min(max(*design.k, _LEAST_ROWS), _MOST_ROWS)


def _roles(option: Option) -> list[str]:
    """What each drawn component does at the start of the mission."""
    running, warm = option.k, False
    if structure := STRUCTURES.get(option.type):
        # The picture shows that a spare is warm and not how warm, so any fraction will do.
        rule = structure.rule(option.k, dict.fromkeys(structure.rate_parameters, 0.5))
        running, warm = rule.running, rule.warm_pace is not None
    roles = ["at work"] * running + ["hot or warm spare"] * warm + ["cold spare"] * option.k
    return roles[: min(option.k, _MOST_ROWS)]


def _hub(option: Option) -> str | None:
    if option.type in STRUCTURES and STRUCTURES[option.type].logic_parameter(option.k):
        return "voter"
    return "switch" if set(_roles(option)) != {"at work"} else None


def _caption(name: str, option: Option, longest: int) -> str:
    lines = [plain(name, longest), f"{plain(option.type, longest)}, k = {option.k}"]
    if option.k > _MOST_ROWS:
        lines.append(f"({_MOST_ROWS} drawn)")
    return "\n".join(lines)


def _tint(colour: str, role: str) -> tuple[float, float, float]:
    red, green, blue = (1 - _INK_SHARE[role] * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue
