"""A picture that redraws only what a slider moves."""

from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from ..drawing.style import Picture

_LEGEND = {"fontsize": 9, "frameon": False, "columnspacing": 0.9, "handletextpad": 0.4}
_ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 5, "handlelength": 1.6}


class LivePicture(Picture):
    """Axes, ticks and legends take most of the drawing time, so they are kept as a backdrop.

    Call `begin`, then plot as usual: what is plotted lasts until the next `begin`, and what has a
    label gets into a legend. The backdrop is painted again when the limits or the labels change.
    An axis that most moves rescale belongs in `restless`, and is drawn with the plot instead.
    """

    def __init__(self, description: str, height: float) -> None:
        super().__init__(description, height, layout=None)
        self.restless: list[Axis] = []
        self._arguments: Any = None
        self._lasting: set[Artist] = set()
        self._legends: dict[Axes, dict[str, Any]] = {}
        self._backdrop: Any = None
        self._frame: Any = None

    def panel(
        self, box: tuple[float, float, float, float], legend: str = "", **labels: Any
    ) -> Axes:
        """New axes. `legend` names a corner for the legend, which otherwise stands above them."""
        axes = self.add_axes(box, **labels)
        axes.set_title(axes.get_title(), y=1, size=11)  # a fixed y spares measuring every tick
        self._legends[axes] = _LEGEND | ({"loc": legend} if legend else _ABOVE)
        return axes

    def begin(self, prepare: Callable[..., Any] = lambda: None, *arguments: Any) -> None:
        """Wipe the last plot. If `arguments` are new, let `prepare` plot what lasts for them."""
        if new := arguments != self._arguments:
            # A step that fails or is interrupted must not pass for the last one.
            self._arguments, self._lasting = None, set()
        for artist in self._moving():
            artist.remove()
        if new:
            prepare(*arguments)
            self._arguments, self._lasting = arguments, set(self._plotted())
            self.backdrop_changed()

    def backdrop_changed(self) -> None:
        """Paint everything afresh next time."""
        self._frame = None

    def _plotted(self) -> list[Artist]:
        kinds = (kind for a in self.axes for kind in (a.collections, a.patches, a.lines, a.texts))
        return [*self.texts, *(artist for kind in kinds for artist in kind)]

    def _moving(self) -> list[Artist]:
        return [artist for artist in self._plotted() if artist not in self._lasting]

    def _paint(self) -> None:
        canvas: Any = self.canvas
        moving = sorted([*self.restless, *self._moving()], key=Artist.get_zorder)
        labels = {axes: axes.get_legend_handles_labels()[1] for axes in self.axes if axes.axison}
        steady = (x for axes in labels for x in (axes.xaxis, axes.yaxis) if x not in self.restless)
        frame = labels, [(axis.get_scale(), *axis.get_view_interval()) for axis in steady]
        if frame != self._frame:
            for axes in filter(labels.get, labels):
                axes.legend(**self._legends[axes])
            for artist in moving:
                artist.set_visible(False)
            self._paint_part(self)
            self._backdrop, self._frame = canvas.copy_from_bbox(self.bbox), frame
        canvas.restore_region(self._backdrop)
        for artist in moving:
            artist.set_visible(True)
            self._paint_part(artist)
