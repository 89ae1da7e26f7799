"""A picture that redraws only what a slider moves."""

from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..drawing.style import Picture
from .plots._axes import legend_entries


class LivePicture(Picture):
    """Axes, ticks and legends take most of the drawing time, so they are kept as a backdrop.

    Call `begin`, then plot as usual: what is plotted lasts until the next `begin`. The backdrop is
    painted again when an axis gets other limits or a legend other entries.
    """

    def __init__(self, description: str, height: float) -> None:
        super().__init__(description, height, layout=None)
        self._arguments: Any = None
        self._lasting: set[Artist] | None = None
        self._backdrop: Any = None
        self._frame: Any = None

    def panel(self, box: tuple[float, float, float, float], **settings: Any) -> Axes:
        """New axes. A title at a fixed height spares matplotlib measuring every tick."""
        axes = self.add_axes(box, **settings)
        axes.set_title(axes.get_title(), y=1, size=11)
        return axes

    def begin(self, prepare: Callable[..., Any] = lambda: None, *arguments: Any) -> None:
        """Wipe the last plot. If `arguments` are new, let `prepare` draw what lasts for them."""
        for artist in self._moving():
            artist.remove()
        if arguments != self._arguments:
            # A step that fails or is interrupted must not pass for the last one.
            self._arguments = self._lasting = None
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
        if self._lasting is None:
            return []
        return [artist for artist in self._plotted() if artist not in self._lasting]

    def _paint(self) -> None:
        canvas: Any = self.canvas
        moving = sorted(self._moving(), key=Artist.get_zorder)
        frame = [(a.axis(), a.get_yscale(), legend_entries(a)) for a in self.axes if a.axison]
        if frame != self._frame:
            for artist in moving:
                artist.set_visible(False)
            canvas.draw()
            self._backdrop, self._frame = canvas.copy_from_bbox(self.bbox), frame
        canvas.restore_region(self._backdrop)
        for artist in moving:
            artist.set_visible(True)
            self.draw_artist(artist)
