"""Columns of blocks side by side, each with its wires, its voter or switch and its caption."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch, Rectangle

from ...drawing.style import GREY, INK, Picture, plain

MOST_ROWS = 10
_LEAST_COLUMNS, _LEAST_ROWS = 4, 3  # keeps the blocks of a tiny design from filling the picture
_INK_SHARE = {"at work": 1.0, "hot or warm spare": 0.35, "cold spare": 0.0}
# Positions across a column, which is one unit wide. A row is one unit high.
_FORK, _MIDDLE, _JOIN, _HUB = 0.1, 0.38, 0.66, 0.82
_WIDE, _HIGH = 0.36, 0.64  # a block
_LINE, _LETTER = 12, 5.2  # the height of a caption's line and the width of a letter, in points


class Column(NamedTuple):
    roles: Sequence[str]  # of each block, from the top; any but those of _INK_SHARE is left blank
    colour: str
    hub: tuple[str, str] | None  # the sign in the circle, and its meaning
    caption: Sequence[str]
    names: Sequence[str] = ()  # written on the blocks


def picture_of(description: str, columns: Sequence[Column], joined: bool = True) -> Picture:
    """The columns above a key."""
    height = 0.75 + 0.3 * _rows(columns) + _caption_room(columns) / 72
    picture = Picture(description, height, layout=None)
    draw_columns(picture.add_axes((0.01, 0.3 / height, 0.98, 1 - 0.3 / height)), columns, joined)
    used = [role for role in _INK_SHARE if any(role in column.roles for column in columns)]
    key = [Patch(facecolor=_tint(GREY, role), edgecolor=GREY, label=role) for role in used]
    hubs = sorted({column.hub for column in columns if column.hub})
    key += [Patch(visible=False, label=": ".join(hub)) for hub in hubs]
    if len(key) > 1:  # "at work" alone tells nothing apart
        spacing: Any = {"columnspacing": 0.8, "handlelength": 1.5, "fontsize": 9}
        picture.legend(handles=key, loc="lower center", ncols=6, frameon=False, **spacing)
    return picture


def draw_columns(axes: Axes, columns: Sequence[Column], joined: bool = True) -> None:
    """Draw on `axes`, in place of the last diagram there. `joined` wires the columns in series."""
    for artist in [*axes.collections, *axes.texts]:
        artist.remove()
    n, rows, room = len(columns), _rows(columns), _caption_room(columns)
    across = max(n, _LEAST_COLUMNS)
    width, height = (pixels * 72 / axes.figure.dpi for pixels in axes.bbox.size)
    depth, letters = rows * room / max(height - room, 1), max(int(width / across / _LETTER), 4)
    axes.set(xlim=((n - across) / 2, (n + across) / 2), ylim=(-rows / 2 - depth, rows / 2))
    axes.set_axis_off()

    boxes = []
    wires: list[Any] = []
    idle_wires: list[Any] = []
    centred: Any = {"size": 8, "ha": "center", "va": "center"}
    for x, column in enumerate(columns):
        roles = column.roles[:MOST_ROWS]
        top, middle = (len(roles) - 1) / 2, x + _MIDDLE
        for row, role in enumerate(roles):
            y = top - row
            corner = middle - _WIDE / 2, y - _HIGH / 2
            edge = column.colour if role in _INK_SHARE else GREY
            boxes.append(Rectangle(corner, _WIDE, _HIGH, fc=_tint(edge, role), ec=edge, lw=1.4))
            (wires if role == "at work" else idle_wires).append([(x + _FORK, y), (x + _JOIN, y)])
            if column.names:
                name = plain(column.names[row], max(int(letters * 0.4), 2))
                ink = "white" if role == "at work" else INK
                axes.text(middle, y, name, color=ink, **centred)
        gap = 0 if joined else 0.04
        wires += [[(x + gap, 0), (x + _FORK, 0)], [(x + _JOIN, 0), (x + 1 - gap, 0)]]
        wires += [[(x + bus, -top), (x + bus, top)] for bus in (_FORK, _JOIN)]
        if column.hub:
            ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK}
            axes.text(x + _HUB, 0, column.hub[0], bbox=ring, **centred)
        caption = "\n".join(plain(line, letters) for line in column.caption)
        axes.text(middle, -rows / 2, caption, size=9, ha="center", va="top")
    axes.add_collection(LineCollection(wires, colors=INK, linewidths=1, zorder=1))
    axes.add_collection(LineCollection(idle_wires, colors=INK, lw=1, linestyles=":", zorder=1))
    axes.add_collection(PatchCollection(boxes, match_original=True, zorder=2))


def _rows(columns: Sequence[Column]) -> int:
    return min(max(_LEAST_ROWS, *(len(column.roles) for column in columns)), MOST_ROWS)


def _caption_room(columns: Sequence[Column]) -> float:
    return _LINE * (0.5 + max(len(column.caption) for column in columns))


def _tint(colour: str, role: str) -> tuple[float, float, float]:
    red, green, blue = (1 - _INK_SHARE.get(role, 0) * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue
