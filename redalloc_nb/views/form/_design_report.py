"""A design's rows, a page at a time, and the links that download it."""

import math
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...base.tables import format_amount
from ...files._tables import design_bytes, system_bytes
from ...model.allocation import Allocation
from ...model.system import System
from .._system_controls import show
from ..plots.design import type_label
from ._html import download_links, notebook_table

_PAGE = 10
# Writing a workbook for a longer list, after every change, would make the controls sluggish.
_ALWAYS_READY = 100


class DesignReport:
    def __init__(self, system: System) -> None:
        self._system, self._question = system, ""
        self._design: Allocation | None = None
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
        show(self.page, bool(design) and self.page.max > 1)
        self._fill()
        self.design_links.value = ""
        show(self.prepare, len(system) > _ALWAYS_READY)
        if len(system) <= _ALWAYS_READY:
            self._link()

    def _link(self, _button: Any = None) -> None:
        show(self.prepare, False)
        if self._design:
            design = partial(design_bytes, self._design, question=self._question)
            self.design_links.value = download_links("Download the design", "design", design)
        self.parts_links.value = self.parts_links.value or download_links(
            "Download the parts list, with your edits", "parts", partial(system_bytes, self._system)
        )

    def _fill(self, _change: Any = None) -> None:
        if not (design := self._design):
            self.rows.value = ""
            return
        system, first, risks = design.system, (self.page.value - 1) * _PAGE, design.risks
        # Risks add up only in series.
        if system.in_series:
            title, shares = "share of risk", risks / (design.risk or math.inf)
        else:
            title, shares = "criticality", design.importance()["criticality"].to_numpy()
        rows = []
        for row in range(first, min(first + _PAGE, len(system))):
            option = system.option(row, design.picks[row])
            chosen = [type_label(option.type), option.k, format_amount(option.cost)]
            share = f"{shares[row]:.0%}" if design.risk else ""
            rows.append([system.names[row], *chosen, f"{-math.expm1(-risks[row]):.2e}", share])
        header = ["subsystem", "type", "components, k", "cost", f"un{design.goal}", title]
        self.rows.value = notebook_table(header, *rows)
