"""What every explorer shares: controls above a message and a redrawn picture."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from ..base.tables import as_text
from ..drawing.style import DPI, WIDTH, Bundle, Picture
from ..errors import Infeasible, InputError, SearchLimit

_CONTROL_WIDTH = "360px"
_LABEL_WIDTH = "125px"


class Explorer(ABC):
    """A live widget in JupyterLab, and its first picture for a reader without a kernel.

    A subclass sets up its own state and the axes of a Picture, then calls this constructor. All
    state stays on the instance, so two explorers never cross.
    """

    def __init__(self, picture: Picture, controls: Mapping[str, Any], *extras: Any) -> None:
        """A change in any of `controls` redraws. `extras` are further widgets, shown below them."""
        self.picture, self.controls = picture, dict(controls)
        self.message = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        self.problem: str | None = None  # the text shown in place of a picture, if any
        self._held = False
        for control in self.controls.values():
            control.style.description_width = _LABEL_WIDTH
            control.layout.width = control.layout.width or _CONTROL_WIDTH
            control.observe(self.refresh, names="value")
        panel = widgets.Box(list(self.controls.values()), layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox(
            [panel, *extras, self.message, self.image], layout={"max_width": f"{WIDTH * DPI:.0f}px"}
        )
        self.widget.add_class("redalloc-explorer")
        self.refresh()

    @abstractmethod
    def draw(self) -> str:
        """Update the picture from the controls. Return the message, as HTML (see `as_text`)."""

    def refresh(self, _change: Any = None) -> None:
        """Redraw. JupyterLab hides an observer's exception, so every error is shown here."""
        if self._held:
            return
        try:
            with self.holding():
                message = self.draw()
            self.image.value = self.picture.png(compression=1)
            self.problem = None
        except (InputError, Infeasible, SearchLimit) as error:
            self.problem = str(error)
        except Exception as error:
            self.problem = f"Unexpected error: {type(error).__name__}: {error}"
        self.message.value = f"<b>{as_text(self.problem)}</b>" if self.problem else message
        # The last picture belongs to another setting, so it must not stand under a problem.
        self.image.layout.visibility = "hidden" if self.problem else "visible"

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Change controls without a redraw for each."""
        held, self._held = self._held, True
        try:
            yield
        finally:
            self._held = held

    def __repr__(self) -> str:
        return f"<Explorer: {self.problem or self.picture.description}>"

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        live = {**self.widget._repr_mimebundle_(**options), "text/plain": repr(self)}
        return (live, {}) if self.problem else self.picture.bundle(live)
