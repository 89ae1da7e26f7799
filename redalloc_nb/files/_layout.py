"""Telling a sheet's parts from its titles, totals and footnotes."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.structures import find_structure
from ._headings import Column, find_header, read_header
from ._problems import Problem
from ._sheet import MAX_SUBSYSTEMS, Row, Sheet, name_rows, quoted, too_many_rows

_TOTAL = re.compile(r"(sub|grand|system)?[ -]?(totals?|sum)( cost)?\W*", flags=re.I)
_QUANTITY = re.compile(r"(qty|quantity|count|pcs)\b", flags=re.I)


class Layout(NamedTuple):
    columns: dict[str, Column]
    rows: list[Row]  # one for each subsystem, at least as wide as the header
    problems: list[Problem]
    notes: list[str]


def lay_out(sheet: Sheet) -> Layout:
    if not sheet.rows:
        raise InputError("The parts list is empty. It needs the headings type, r and cost.")
    start = find_header(sheet.rows)[1]
    header, body = sheet.rows[start], sheet.rows[start + 1 :]
    columns = read_header(header)
    type_at, width = columns["type"].position, len(header.cells)
    problems = [
        Problem(row.number, "", "", f"this part stands above the headings, in row {header.number}")
        for row in sheet.rows[:start]
        if _is_part(row, columns)
    ]
    end = _end_of_table(body)
    rows, totals, footnotes = [], [], [row.number for row in body[end:]]
    for row in body[:end]:
        if _is_total(row.cells, type_at):
            totals.append(row.number)
        elif row.cells != header.cells:  # a printed report repeats its headings on every page
            rows.append(row)
    if len(rows) > MAX_SUBSYSTEMS:
        raise too_many_rows()
    if not rows and not problems:
        raise InputError(f"There are no parts below the headings in row {header.number}.")
    notes = _ignored_columns(header, rows, columns)
    for skipped, what in ((totals, "a total"), (footnotes, "a footnote")):
        notes += [f"Skipped {name_rows(skipped)} as {what}."] if skipped else []
    if sheet.delimiter:
        overlong = _overlong(header, rows, sheet.delimiter)
        problems += overlong.values()
        rows = [row for row in rows if row.number not in overlong]
        notes += _doubtful_rows(rows, columns, sheet.delimiter)
    rows = [
        row if len(row.cells) >= width else Row(row.number, [*row.cells, *[""] * width][:width])
        for row in rows
    ]
    return Layout(columns, rows, problems, notes)


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _is_part(row: Row, columns: dict[str, Column]) -> bool:
    """Whether a row has a type and a cost where they belong, as a title would not."""
    cells = dict(enumerate(row.cells))
    kind, cost = (str(cells.get(columns[field].position)) for field in ("type", "cost"))
    try:
        return bool(find_structure(kind) and re.search(r"\d", cost))
    except InputError:
        return False


def _is_total(cells: Sequence[Any], type_at: int) -> bool:
    candidates = cells[type_at : type_at + 1]
    if not any(isinstance(cell, str) and cell for cell in candidates):
        candidates = cells
    return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in candidates)


def _end_of_table(body: Sequence[Row]) -> int:
    """Lone cells at the end are footnotes only below an empty row; else they may be parts."""
    end = len(body)
    for index in reversed(range(1, len(body))):
        if _filled(body[index]) > 1:
            break
        if body[index].number > body[index - 1].number + 1:
            end = index
    return end


def _ignored_columns(header: Row, rows: Sequence[Row], columns: dict[str, Column]) -> list[str]:
    known = {column.position for column in columns.values()}
    named = {at: str(cell) for at, cell in enumerate(header.cells) if cell != ""}
    used = {at for row in rows for at, cell in enumerate(row.cells) if cell != ""}
    ignored = [
        quoted(named[at]) if at in named else f"number {at + 1} (no heading)"
        for at in sorted((used | set(named)) - known)
    ]
    if not ignored:
        return []
    more = f" and {len(ignored) - 30:,} more" if len(ignored) > 30 else ""
    notes = [f"Ignored the column{'s' * (len(ignored) > 1)} {', '.join(ignored[:30])}{more}."]
    if any(map(_QUANTITY.match, named.values())):
        notes.append("Each row counts once. If the system needs three of a part, give it 3 rows.")
    return notes


def _overlong(header: Row, rows: Sequence[Row], delimiter: str) -> dict[int, Problem]:
    """Rows whose cells have slipped to the right, as when 1,234 is typed in a CSV file."""
    width = len(header.cells)
    named = max(at for at, cell in enumerate(header.cells) if cell != "") + 1
    usual = max(width, min((len(row.cells) for row in rows), default=0))
    problems = {}
    for number, cells in rows:
        stray = [cell for cell in cells[named:] if cell != ""]
        split_number = len(cells) > usual and re.search(r",\d+,\d+,", delimiter.join(["", *cells]))
        if stray or split_number:
            reason = (
                f"this row has more cells than the {named} headings; put a value that "
                f"contains {delimiter!r} in double quotes, or add the missing heading"
            )
            problems[number] = Problem(number, "", delimiter.join(cells), reason)
    return problems


def _doubtful_rows(rows: Sequence[Row], columns: dict[str, Column], delimiter: str) -> list[str]:
    last = max(column.position for column in columns.values())
    short = [row.number for row in rows if len(row.cells) <= last]
    joined = [
        row.number
        for row in rows
        if any("\n" in cell and cell.count(delimiter) >= last for cell in row.cells)
    ]
    notes = []
    if short:
        notes.append(f"Cells are missing in {name_rows(short)}; the last were taken as blank.")
    if joined:
        notes.append(
            f'A cell in {name_rows(joined)} seems to hold whole rows. Check its quotes (").'
        )
    return notes
