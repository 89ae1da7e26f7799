"""A parts list that is edited in place, a page at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...base.tables import as_text
from ...errors import InputError
from ...files._headings import RESOURCES, USES
from ...files._parts import read_parts
from ...files._problems import BadRows, Problem
from ...files._quoting import protect
from ...files._sheet import Sheet, filled_rows
from ...files._tables import as_typed, plain_subsystems
from ...files._template import MEANINGS
from ...model.structures import PARAMETERS, STRUCTURES
from ...model.subsystem import Subsystem
from ...model.system import System

PAGE = 8
FIELDS = ("name", "type", "r", "cost", *PARAMETERS, "k_min", "k_max", *RESOURCES)
_WIDTHS = {
    "row": 26,
    "name": 106,
    "type": 138,
    "r": 62,
    "cost": 54,
    "weight": 47,
    "volume": 47,
    "gamma": 47,
}
_NARROW = 41
_ALARM = "2px solid var(--jp-error-color1)"
_CSS = """<style>
.redalloc-parts .jupyter-widgets { margin: 1px 0; }
.redalloc-parts input[type=text], .redalloc-parts select { font-size: 12px; padding-left: 3px; }
.redalloc-parts input[type=text] { padding-right: 0; }
.redalloc-parts input:disabled { background: var(--jp-layout-color3); }
.redalloc-parts .widget-label { font-size: 11px; }
.redalloc-parts button { padding: 0; }
</style>"""


@dataclass
class _Entry:
    unit: Subsystem | None  # the row when it was last valid
    typed: dict[str, str] | None = None  # None until the row is edited
    problems: tuple[Problem, ...] = ()

    def cells(self) -> dict[str, str]:
        if self.typed is not None:
            return self.typed
        assert self.unit
        values = {field: getattr(self.unit, field, self.unit.uses.get(field)) for field in FIELDS}
        return {field: as_typed(value) for field, value in values.items()}


class PartsTable:
    """One page of widgets serves a list of any length.

    A row with a mistake keeps what was typed, and `system` keeps that row's last valid values.
    """

    def __init__(self, system: System, changed: Callable[[bool], None]) -> None:
        """`changed(whole)` is told whether the whole list was swapped for another."""
        self._changed, self._filling = changed, False
        self.cells = [{field: self._cell(slot, field) for field in FIELDS} for slot in range(PAGE)]
        self.delete = [
            widgets.Button(description="✕", tooltip="Delete this row", layout={"width": "22px"})
            for _ in range(PAGE)
        ]
        self._numbers = [widgets.Label(layout=_size("row")) for _ in range(PAGE)]
        self._lines = []
        for slot, (number, cells) in enumerate(zip(self._numbers, self.cells, strict=True)):
            self.delete[slot].on_click(partial(self._delete, slot))
            self._lines.append(widgets.HBox([number, *cells.values(), self.delete[slot]]))
        self.page = widgets.BoundedIntText(1, min=1, description="page", layout={"width": "170px"})
        self.page.observe(self._fill, names="value")
        self._count = widgets.Label()
        self.add = widgets.Button(description="Add a row")
        self.add.on_click(self._add)
        self.undo = widgets.Button(description="Undo", tooltip="Undo the last delete or upload")
        self.undo.on_click(self._undo)
        self.message = widgets.HTML()
        headings = [
            widgets.Label(field, tooltip=MEANINGS.get(field), layout=_size(field))
            for field in ("row", *FIELDS)
        ]
        grid = widgets.VBox([widgets.HBox(headings), *self._lines]).add_class("redalloc-parts")
        tools = widgets.HBox([self.add, self.undo, self.page, self._count])
        style = widgets.HTML(_CSS, layout={"display": "none"})
        self.widget = widgets.VBox([style, grid, tools, self.message])
        self._entries = [_Entry(unit) for unit in plain_subsystems(system)]
        self._before: list[_Entry] | None = None
        self.system = system
        self._fill()

    @property
    def unfinished(self) -> list[Problem]:
        """The mistakes that keep rows, or changes to them, out of `system`."""
        return [
            problem._replace(row=number)
            for number, entry in enumerate(self._entries, start=1)
            for problem in entry.problems
        ]

    def replace(self, system: System) -> None:
        self._before = self._entries
        self._entries = [_Entry(unit) for unit in plain_subsystems(system)]
        self.page.value = 1
        self._update(whole=True)

    def _cell(self, slot: int, field: str) -> Any:
        if field == "type":
            names = [(f"{key} {each.name}", key) for key, each in STRUCTURES.items()]
            cell = widgets.Dropdown(options=names, layout=_size(field))
        else:
            cell = widgets.Text(continuous_update=False, placeholder="", layout=_size(field))
        cell.tooltip = MEANINGS.get(field)
        cell.observe(partial(self._edit, slot, field), names="value")
        return cell

    def _index(self, slot: int) -> int:
        return (self.page.value - 1) * PAGE + slot

    def _edit(self, slot: int, field: str, change: Any) -> None:
        if self._filling or self._index(slot) >= len(self._entries):
            return
        entry = self._entries[self._index(slot)]
        entry.typed = {**entry.cells(), field: change["new"]}
        _check(entry)
        self._before = None  # undoing would now lose this edit
        self._update()

    def _add(self, _button: Any) -> None:
        entry = _Entry(None, dict.fromkeys(FIELDS, "") | {"type": next(iter(STRUCTURES))})
        _check(entry)
        self._entries, self._before = [*self._entries, entry], None
        self._update()
        self.page.value = self.page.max

    def _delete(self, slot: int, _button: Any) -> None:
        rest = [entry for index, entry in enumerate(self._entries) if index != self._index(slot)]
        if not any(entry.unit for entry in rest):
            self.message.value = "<b>A system needs at least one complete row.</b>"
            return
        self._before, self._entries = self._entries, rest
        self._update()

    def _undo(self, _button: Any) -> None:
        if self._before:
            self._entries, self._before = self._before, None
            self._update(whole=True)

    def _update(self, whole: bool = False) -> None:
        units = tuple(entry.unit for entry in self._entries if entry.unit)
        if units != self.system.subsystems:  # an unchanged system keeps its table and its front
            self.system = System(units)
        self._fill()
        self._changed(whole)

    def _fill(self, _change: Any = None) -> None:
        self.page.max = -(-len(self._entries) // PAGE)
        self._count.value = f"of {self.page.max:,} ({len(self._entries):,} rows)"
        self.undo.disabled = self._before is None
        self._filling = True
        try:
            for slot, line in enumerate(self._lines):
                index = self._index(slot)
                line.layout.display = None if index < len(self._entries) else "none"
                if index < len(self._entries):
                    self._numbers[slot].value = str(index + 1)
                    _show(self._entries[index], self.cells[slot])
        finally:
            self._filling = False
        problems = self.unfinished
        lines = ["<b>The design keeps the last valid values of these rows:</b>"] * bool(problems)
        self.message.value = "<br>".join([*lines, *map(as_text, problems)])


def _size(field: str) -> dict[str, str]:
    width = f"{_WIDTHS.get(field, _NARROW)}px"
    return {"width": width}


def _unused(cells: dict[str, str]) -> set[str]:
    return set(PARAMETERS) - set(STRUCTURES[cells["type"]].parameters)


def _show(entry: _Entry, line: dict[str, Any]) -> None:
    cells = entry.cells()
    unused, wrong = _unused(cells), {problem.column for problem in entry.problems}
    for field, widget in line.items():
        # A parameter is hidden, not erased, so it returns with the type that takes it.
        widget.disabled = field in unused
        widget.value = "" if field in unused else cells[field]
        widget.layout.border_bottom = _ALARM if field in wrong else None


def _check(entry: _Entry) -> None:
    """Read the typed row as a file's row is read, keeping what the table does not show."""
    cells = entry.cells()
    row = {field: "" if field in _unused(cells) else text for field, text in cells.items()}
    if unit := entry.unit:
        hidden = {key: amount for key, amount in unit.uses.items() if key not in RESOURCES}
        row |= {f"{USES} {protect(key)}": as_typed(amount) for key, amount in hidden.items()}
        row["scoring"] = unit.scoring
        if row["name"] == unit.name:
            row["name"] = protect(unit.name)
    try:
        (entry.unit,), notes = read_parts(Sheet(filled_rows([row, row.values()])))
        entry.problems = ()
        if notes:  # 1,234 was read as 1234: show that it was
            entry.typed = None
    except BadRows as error:
        entry.problems = tuple(error.problems)
    except InputError as error:
        entry.problems = (Problem(0, "", "", str(error)),)
