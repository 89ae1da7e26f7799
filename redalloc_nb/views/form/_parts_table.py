"""A parts list that is edited in place, a page at a time, with only the columns in use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ...files._joining import Part, join, take_apart
from ...files._parts import Options, read_parts
from ...files._problems import BadRows, Findings, Problem
from ...files._sheet import Sheet, filled_rows
from ...files._tables import COLUMNS, as_typed, part_cells
from ...model.structures import PARAMETERS, STRUCTURES
from ...model.system import System
from .._system_controls import show
from ..explorer import report
from ._template import MEANINGS

PAGE = 8
_WIDTHS = {"name": 130, "type": 138, "r": 80, "fed by": 100, "scoring": 70}
_ALWAYS = frozenset({"name", "cost"})  # columns that are shown though they are blank
_ALARM = "2px solid var(--jp-error-color1)"


@dataclass
class _Entry:
    part: Part | None  # the row when it was last valid
    cells: dict[str, str]  # as shown, by heading
    problems: tuple[Problem, ...] = ()

    @classmethod
    def of(cls, part: Part) -> "_Entry":
        return cls(part, {heading: as_typed(value) for heading, value in part_cells(part).items()})

    def unused(self) -> set[str]:
        return set(PARAMETERS) - set(STRUCTURES[self.cells["type"]].parameters)

    def shown(self, heading: str) -> str:
        """A parameter is hidden, not erased, so it returns with the type that takes it."""
        return "" if heading in self.unused() else self.cells.get(heading, "")

    def show_in(self, boxes: dict[str, Any]) -> None:
        wrong = {problem.column for problem in self.problems}
        for heading, box in boxes.items():
            box.disabled, box.value = heading in self.unused(), self.shown(heading)
            box.layout.border_bottom = _ALARM if heading in wrong else None

    def check(self, number: int) -> list[str]:
        """Read the row as a file's row is read. Returns what was assumed."""
        row = dict.fromkeys(["r", "cost", *["MTTR (h)"] * bool(self.cells.get("MTBF (h)"))], "")
        row |= {heading: text for heading, text in self.cells.items() if self.shown(heading)}
        sheet, findings = Sheet(filled_rows([row, row.values()], number - 1)), Findings()
        try:
            (self.part,), self.problems = read_parts(sheet, Options(), findings), ()
        except BadRows as error:
            self.problems = tuple(error.problems)
        except InputError:  # the row was skipped, which only this does
            self.problems = (Problem(number, "quantity", row["quantity"], "it must be 1 or more"),)
        return [] if self.problems else findings.notes


class PartsTable:
    """One page of widgets serves a list of any length.

    A row with a mistake keeps what was typed, and `system` keeps that row's last valid values.
    """

    def __init__(self, system: System, changed: Callable[[bool], None]) -> None:
        """`changed(whole)` is told whether the whole list was swapped for another."""
        self.system, self._changed = system, changed
        self._entries = list(map(_Entry.of, take_apart(system)))
        self._before: list[_Entry] | None = None
        self._asked_for = _ALWAYS
        self._link_problems: list[str] = []
        self.cells: list[dict[str, Any]] = [{} for _ in range(PAGE)]
        self._labels: dict[str, Any] = {}
        self.delete = [self._delete_button(slot) for slot in range(PAGE)]
        # A line runs from a row's number to its button. The first is for the headings.
        ends = [widgets.Label(layout=_fixed(22)), *self.delete]
        self._lines = [widgets.HBox([widgets.Label(layout=_fixed(30)), end]) for end in ends]
        self.page = widgets.BoundedIntText(1, min=1, description="page", layout={"width": "150px"})
        self.page.observe(self._fill, names="value")
        self._count, self.message = widgets.Label(), widgets.HTML()
        self.add = widgets.Button(description="Add a row", layout={"width": "110px"})
        self.add.on_click(self._add)
        self.add_column = widgets.Dropdown(layout={"width": "150px"})
        self.add_column.observe(lambda change: self.ask_for(change["new"]), names="value")
        self.undo = widgets.Button(description="Undo", tooltip="Undo the last delete or upload")
        self.undo.on_click(self._undo)
        grid = widgets.VBox(self._lines).add_class("redalloc-parts")
        tools = widgets.HBox([self.add, self.add_column, self.undo, self.page, self._count])
        self.widget = widgets.VBox([grid, tools, self.message])
        self._fill()

    @property
    def unfinished(self) -> list[str]:
        """The mistakes that keep rows, or changes to them, out of `system`."""
        numbered = enumerate(self._entries, start=1)
        in_rows = [str(each._replace(row=n)) for n, entry in numbered for each in entry.problems]
        return in_rows + self._link_problems

    def replace(self, parts: list[Part], system: System) -> None:
        """Show another list, which makes this system."""
        self._before, self._entries = self._entries, list(map(_Entry.of, parts))
        self.system, self._link_problems, self._asked_for = system, [], _ALWAYS
        self.page.value = 1
        self._fill()
        self._changed(True)

    def ask_for(self, *headings: str) -> None:
        """Show these columns though they are blank."""
        if not self._asked_for.issuperset(headings):
            self._asked_for |= set(headings)
            self._fill()

    def _index(self, slot: int) -> int:
        return (self.page.value - 1) * PAGE + slot

    def _edit(self, slot: int, heading: str, change: Any) -> None:
        index = self._index(slot)
        if index >= len(self._entries) or change["new"] == self._entries[index].shown(heading):
            return  # nothing was typed: the table is being filled
        entry = self._entries[index]
        entry.cells[heading] = change["new"]
        if heading not in PARAMETERS:  # a column must not vanish while it is being retyped
            self._asked_for |= {heading}
        if (notes := entry.check(index + 1)) and entry.part:  # show how 1,234 or N+1 was read
            entry.cells = _Entry.of(entry.part).cells
        self._before = None  # undoing would now lose this edit
        self._update(notes=notes)

    def _add(self, _button: Any) -> None:
        entry = _Entry(None, {"type": next(iter(STRUCTURES))})
        entry.check(len(self._entries) + 1)
        self._entries, self._before = [*self._entries, entry], None
        self._update()
        self.page.value = self.page.max

    def _delete_button(self, slot: int) -> Any:
        button = widgets.Button(description="✕", tooltip="Delete this row", layout=_fixed(22))
        button.on_click(partial(self._delete, slot))
        return button

    def _delete(self, slot: int, _button: Any) -> None:
        rest = [entry for index, entry in enumerate(self._entries) if index != self._index(slot)]
        if not any(entry.part for entry in rest):
            self.message.value = report("A system needs at least one complete row.")
            return
        self._before, self._entries = self._entries, rest
        self._update()

    def _undo(self, _button: Any) -> None:
        if self._before:
            self._entries, self._before = self._before, None
            self._update(whole=True)

    def _update(self, whole: bool = False, notes: Sequence[str] = ()) -> None:
        numbered = enumerate(self._entries, start=1)
        parts = [entry.part._replace(row=number) for number, entry in numbered if entry.part]
        findings = Findings(notes)
        try:
            system, self._link_problems = join(parts, findings), []
            if system != self.system:  # an unchanged system keeps its table and its front
                self.system = system
        except InputError as error:
            self._link_problems = list(map(str, findings.problems)) or [str(error)]
        self._fill()
        if findings.notes and not self.unfinished:
            self.message.value = report("Assumed:", *findings.notes)
        self._changed(whole)

    def _fill(self, _change: Any = None) -> None:
        self.page.max = -(-len(self._entries) // PAGE)
        self._count.value = f"of {self.page.max:,} ({len(self._entries):,} rows)"
        self.undo.disabled = self._before is None
        self._lay_out()
        for slot, line in enumerate(self._lines[1:]):
            index = self._index(slot)
            show(line, index < len(self._entries))
            if index < len(self._entries):
                line.children[0].value = str(index + 1)
                self._entries[index].show_in(self.cells[slot])
        headline = "The design keeps the last valid values of these rows:"
        self.message.value = report(headline, *self.unfinished) if self.unfinished else ""

    def _columns_in_use(self) -> list[str]:
        filled = [key for entry in self._entries for key, text in entry.cells.items() if text]
        types = {entry.cells["type"] for entry in self._entries}
        used = {*filled, *self._asked_for} - set(PARAMETERS)
        used.update(name for letter in types for name in STRUCTURES[letter].parameters)
        used.add("MTTR (h)" if "MTBF (h)" in used else "r")
        return [each for each in dict.fromkeys([*COLUMNS, *MEANINGS, *filled]) if each in used]

    def _lay_out(self) -> None:
        self.columns = columns = self._columns_in_use()
        for heading in set(columns) - set(self._labels):
            self._make_column(heading)
        for line, cells in zip(self._lines, [self._labels, *self.cells], strict=True):
            line.children = [line.children[0], *map(cells.get, columns), line.children[-1]]
        others = [(x, x) for x in MEANINGS if x not in columns and x not in PARAMETERS]
        self.add_column.options, self.add_column.index = [("Add a column…", "name"), *others], 0

    def _make_column(self, heading: str) -> None:
        width = _WIDTHS.get(heading, max(44, 6 * len(heading) + 8))
        # Columns share the room, and the grid scrolls sideways when there are too many.
        size = {"flex": f"{width} 0 {width}px", "width": f"{width}px"}
        look: dict[str, Any] = {"tooltip": MEANINGS.get(heading), "layout": size}
        self._labels[heading] = widgets.Label(heading, **look)
        types = [(f"{key} {each.name}", key) for key, each in STRUCTURES.items()]
        for slot, cells in enumerate(self.cells):
            if heading == "type":
                cells[heading] = widgets.Dropdown(options=types, **look)
            else:
                cells[heading] = widgets.Text(continuous_update=False, **look)
            cells[heading].observe(partial(self._edit, slot, heading), names="value")


def _fixed(width: int) -> dict[str, str]:
    return {"flex": "none", "width": f"{width}px"}
