"""One look for every figure in the course."""

from io import BytesIO
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

# Okabe and Ito's colour-blind-safe palette, with a wine and an indigo from Paul Tol's
# in place of its yellow, which is too pale for a line.
BLUE, SKY, VERMILION, ORANGE = "#0072B2", "#56B4E9", "#D55E00", "#E69F00"
GREEN, PINK, WINE, INDIGO = "#009E73", "#CC79A7", "#882255", "#332288"
INK, GREY = "#222222", "#999999"

WIDTH = 7.6  # inches; fits the output area of a 1280-pixel window
DPI = 100

Bundle = tuple[dict[str, Any], dict[str, Any]]  # Jupyter's data and metadata, by media type


def use_course_style() -> None:
    """Make every later matplotlib figure look like the course's."""
    style: Any = {
        "figure.figsize": (WIDTH, 3.6),
        "figure.dpi": DPI,
        "figure.facecolor": "white",  # opaque, to stay readable in a dark theme
        "axes.prop_cycle": cycler(color=(BLUE, VERMILION, GREEN, ORANGE, PINK, SKY)),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 11,
        "grid.color": "#E6E6E6",
        "legend.frameon": False,
        "legend.fontsize": 9,
        "lines.linewidth": 1.8,
    }
    mpl.rcParams.update(style)


def plain(text: Any, longest: int = 24) -> str:
    """A user's text, shortened if need be, that matplotlib will not read as mathematics."""
    text = " ".join(str(text).split())
    return (text if len(text) <= longest else text[: longest - 1] + "…").replace("$", r"\$")


class Picture(Figure):
    """A figure that shows itself once, as a cell's result, and that pyplot does not keep alive."""

    def __init__(self, description: str, height: float = 3.6, **options: Any) -> None:
        options = {"figsize": (WIDTH, height), "layout": "constrained", **options}
        super().__init__(dpi=DPI, facecolor="white", **options)
        self.description = description
        FigureCanvasAgg(self)

    def png(self, compression: int = 6) -> bytes:
        buffer = BytesIO()
        canvas: Any = self.canvas
        canvas.print_png(
            buffer, metadata={"Software": None}, pil_kwargs={"compress_level": compression}
        )
        return buffer.getvalue()

    def __repr__(self) -> str:
        return f"<Figure: {self.description}>"

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        return self.bundle({"text/plain": repr(self)})

    def bundle(self, others: dict[str, Any]) -> Bundle:
        """A cell's output: this picture, described for a screen reader, and its other forms."""
        return {"image/png": self.png(), **others}, {"image/png": {"alt": self.description}}


def new_plot(description: str, height: float = 3.6, **labels: Any) -> tuple[Picture, Axes]:
    """A picture with one pair of axes; `labels` are such as xlabel, ylabel and yscale."""
    picture = Picture(description, height)
    return picture, picture.add_subplot(**labels)
