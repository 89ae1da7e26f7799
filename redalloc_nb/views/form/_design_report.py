"""A design's rows, a page at a time, and the links that download it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from ...base.tables import Table, as_text, format_amount
from ...errors import InputError
from ...files._tables import design_bytes, system_bytes
from ...model.allocation import Allocation
from ...model.system import System
from ..plots.design import type_label
from ._downloads import download_links

_PAGE = 10
# Writing a workbook for a longer list, after every change, would make the controls sluggish.
_ALWAYS_READY = 100


class DesignReport:
    def __init__(self) -> None:
        self._system: System | None = None
        self._design: Allocation | None = None
        self._question = ""
        self.rows, self.design_links, self.parts_links = (widgets.HTML() for _ in range(3))
        self.page = widgets.BoundedIntText(1, min=1, description="page", layout={"width": "170px"})
        self.page.observe(self._fill, names="value")
        self.prepare = widgets.Button(description="Prepare downloads")
        self.prepare.on_click(self._link)
        self.widget = widgets.VBox(
            [self.rows, self.page, self.prepare, self.design_links, self.parts_links]
        )

    def show(self, system: System, design: Allocation | None, question: str = "") -> None:
        """With no design, the parts list can still be downloaded."""
        if system is not self._system:
            self.parts_links.value = ""
        self._system, self._design, self._question = system, design, question
        self.page.max = -(-len(system) // _PAGE)
        self.page.layout.display = None if design and self.page.max > 1 else "none"
        self._fill()
        if len(system) <= _ALWAYS_READY:
            self._link()
        else:
            self.design_links.value, self.prepare.layout.display = "", None

    def _link(self, _button: Any = None) -> None:
        assert self._system
        self.prepare.layout.display = "none"
        design = self._design and partial(design_bytes, self._design, question=self._question)
        self.design_links.value = _links("Download the design", "design", design) if design else ""
        self.parts_links.value = self.parts_links.value or _links(
            "Download the parts list, with your edits", "parts", partial(system_bytes, self._system)
        )

    def _fill(self, _change: Any = None) -> None:
        if not (design := self._design):
            self.rows.value = ""
            return
        system, first = design.system, (self.page.value - 1) * _PAGE
        risks, rows = design.risks, []
        for row in range(first, min(first + _PAGE, len(system))):
            option = system.option(row, design.picks[row])
            rows.append(
                [
                    system.names[row],
                    type_label(option.type),
                    option.k,
                    format_amount(option.cost),
                    f"{-np.expm1(-risks[row]):.2e}",
                    f"{risks[row] / design.risk:.0%}" if design.risk else "",
                ]
            )
        header = ["subsystem", "type", "components, k", "cost", "unreliability", "share of risk"]
        self.rows.value = notebook_table(Table(header, rows))


def notebook_table(table: Table) -> str:
    """Inside a widget, a table needs this class to look as it does in a cell's output."""
    style = "line-height: 1.3; padding: 0"
    return f'<div class="jp-RenderedHTMLCommon" style="{style}">{table._repr_html_()}</div>'


def _links(title: str, stem: str, contents: Callable[[str], bytes]) -> str:
    try:
        return download_links(title, stem, contents)
    except InputError as error:
        return f"{title}: {as_text(error)}"
