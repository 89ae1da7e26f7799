"""A picture that redraws only what a slider moves."""

from io import BytesIO
from typing import Any, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.image import imsave

from ...drawing.style import Picture

_A = TypeVar("_A", bound=Artist)


class LayeredPicture(Picture):
    """Axes, ticks and legends take most of the drawing time, so they are kept as a backdrop."""

    def __init__(self, description: str, height: float) -> None:
        super().__init__(description, height, layout=None)
        self._moving: list[Artist] = []
        self._backdrop: Any = None

    def moving(self, artist: _A) -> _A:
        """Draw this artist afresh every time, over the backdrop."""
        self._moving.append(artist)
        return artist

    def backdrop_changed(self) -> None:
        """Call this after changing anything that is not `moving`."""
        self._backdrop = None

    def png(self, compression: int = 6) -> bytes:
        canvas: Any = self.canvas
        shown = [artist for artist in self._moving if artist.get_visible()]
        if self._backdrop is None:
            for artist in shown:
                artist.set_visible(False)
            try:
                canvas.draw()
            finally:
                for artist in shown:
                    artist.set_visible(True)
            self._backdrop = canvas.copy_from_bbox(self.bbox)
        canvas.restore_region(self._backdrop)
        for artist in shown:
            self.draw_artist(artist)
        buffer = BytesIO()
        options: Any = {"metadata": {"Software": None}, "dpi": self.dpi, "format": "png"}
        pixels = np.asarray(canvas.buffer_rgba())
        imsave(buffer, pixels, pil_kwargs={"compress_level": compression}, **options)
        return buffer.getvalue()
