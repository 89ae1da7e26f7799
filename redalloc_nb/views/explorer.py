"""What every explorer shares: controls above a message and a redrawn picture."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from .._saving import MARK, leave_picture
from ..base.tables import as_text
from ..drawing.style import DPI, WIDTH, Bundle, Picture
from ..errors import Infeasible, InputError, SearchLimit

_CONTROL_WIDTH = "360px"
_LABEL_WIDTH = "125px"


class Explorer(ABC):
    """A live widget in JupyterLab, and its picture for a reader without a kernel.

    A subclass sets up its own state, calls this constructor, and defines `draw`. All state stays
    on the instance, so two explorers never cross. A saved notebook holds the picture on show.

    Parameters
    ----------
    picture : Picture
        The figure. `draw` may change it, or put another in its place.
    controls : mapping of str to widget
        A change in any of them redraws.
    *extras : widget
        Further widgets, shown below the controls.

    Attributes
    ----------
    problem : str or None
        The text shown in place of the picture, if `draw` raised an error.
    widget, message, image : widget
        The whole explorer, its message and its picture.

    Examples
    --------
    >>> from ipywidgets import IntSlider
    >>> class Parallel(Explorer):
    ...     def draw(self):
    ...         return report(f"Q = {0.1 ** self.value('k'):.0e}")
    >>> explorer = Parallel(Picture("nothing yet"), {"k": IntSlider(2, 1, 5)})
    >>> explorer.controls["k"].value = 3
    >>> explorer.message.value
    '<b>Q = 1e-03</b>'
    """

    def __init__(self, picture: Picture, controls: Mapping[str, Any], *extras: Any) -> None:
        self.picture = picture
        self.controls = {name: self.add_control(control) for name, control in controls.items()}
        self.message = widgets.HTML()
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        self.problem: str | None = None
        self._held = False
        panel = widgets.Box(list(self.controls.values()), layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox(
            [panel, *extras, self.message, self.image], layout={"max_width": f"{WIDTH * DPI:.0f}px"}
        )
        self.widget.add_class("redalloc-explorer")
        self.refresh()

    @abstractmethod
    def draw(self) -> str:
        """Update the picture from the controls. Return the message, as HTML (see `report`)."""

    def value(self, name: str) -> Any:
        """The value of the control with this name."""
        return self.controls[name].value

    def add_control(self, control: Any) -> Any:
        """Give a widget the look of a control, redraw whenever it changes, and return it."""
        control.style.description_width = _LABEL_WIDTH
        control.layout.width = control.layout.width or _CONTROL_WIDTH
        control.observe(self.refresh, names="value")
        return control

    def refresh(self, _change: Any = None) -> None:
        """Redraw. JupyterLab hides an observer's exception, so every error is shown here."""
        if self._held:
            return
        try:
            with self.holding():
                message = self.draw()
            self.image.value = self.picture.png(compression=1)
        except (InputError, Infeasible, SearchLimit) as error:
            self._present(problem=str(error))
        except Exception as error:
            self._present(problem=f"Unexpected error: {type(error).__name__}: {error}")
        else:
            self._present(message)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Within this block, change controls without a redraw for each."""
        held, self._held = self._held, True
        try:
            yield
        finally:
            self._held = held

    def _present(self, message: str = "", problem: str | None = None) -> None:
        self.problem = problem
        self.message.value = report(problem) if problem else message
        # The last picture belongs to another setting, so it must not stand under a problem.
        self.image.layout.visibility = "hidden" if problem else "visible"
        leave_picture(self.widget.model_id, repr(self), None if problem else self.image.value)

    def __repr__(self) -> str:
        return f"<Explorer: {self.problem or self.picture.description}>"

    def _repr_mimebundle_(self, **options: Any) -> Bundle:
        live = {**self.widget._repr_mimebundle_(**options), "text/plain": repr(self)}
        data, metadata = (live, {}) if self.problem else self.picture.bundle(live)
        return data, {**metadata, MARK: "explorer"}


def report(headline: str, *lines: str) -> str:
    """An explorer's message, in which a user's names stay text.

    Parameters
    ----------
    headline : str
        Shown in bold.
    *lines : str
        Each on a line of its own. Blank and repeated ones are left out.

    Returns
    -------
    str
        HTML.

    Examples
    --------
    >>> report("Cost 5", "a < b", "")
    '<b>Cost 5</b><br>a &lt; b'
    """
    rest = map(as_text, dict.fromkeys(filter(None, lines)))
    return "<br>".join([f"<b>{as_text(headline)}</b>", *rest])
