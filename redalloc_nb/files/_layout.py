"""Telling a sheet's parts from its titles, units, totals and footnotes."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from ..base._units import hours_in, hours_per_failure
from ..errors import InputError
from ._columns import Table, report_unread, without
from ._headings import AMOUNT_UNIT, RELIABILITY_FIELDS, TYPE_FIELDS, find_header, known_columns
from ._problems import Findings
from ._redundancy import names_redundancy
from ._sheet import BLANKS, Row, Sheet, check_rows, yes_or_no

_FIGURE = r"mt[bt]f|fits?|failure rate|reliability|availability|cost|price|weight|mass|qty|λ"
_TOTAL = re.compile(
    rf"(sub|grand|system|board|bom|overall)?[ -]?(totals?|sum|{_FIGURE})"
    rf"( ({_FIGURE}|total|system|parts|per \w+))* ?([(\[].*)?\W*|sub[ -]?total\b.*",
    flags=re.I,
)
_PERHAPS_TOTAL = re.compile(r"(?i)\b((sub)?totals?|sum|summe|gesamt|overall)\b|^all |^system$|Σ")
_NOT_FITTED = re.compile(r"\b(dn[pfi]|do not (populate|fit|place|install)|not fitted)\W*$", re.I)
_NO_UNIT = {*BLANKS, "unit", "units", "text"}
_DESIGNATORS = re.compile(r"([A-Z]{1,3})\d+ ?[,; –-] ?\1\d+")  # R1, R2 or C1-C4


def lay_out(sheet: Sheet, ignore: Collection[str], findings: Findings) -> Table:
    """The table in a sheet, with only the rows that hold parts."""
    if not sheet.rows:
        raise InputError("The parts list is empty. It needs headings, such as name, r and cost.")
    header = find_header(sheet.rows)
    start = sheet.rows.index(header)
    # A printed report repeats its headings on every page.
    body = [row for row in sheet.rows[start + 1 :] if row.cells != header.cells]
    has_units = body and _holds_units(body[0], header)
    header = without(header, ignore)
    if has_units:
        header = _with_units(header, body.pop(0))
    table = Table(header, body, findings)
    for row in sheet.rows[:start]:
        if _is_part(row, table):
            reason = f"this part stands above the headings, in row {header.number}"
            findings.refuse(row.number, "", "", reason)
    end = _end_of_table(body)
    for row in body[end:]:
        findings.note("Skipped {rows} as a footnote.", row.number)
    rows = [row for row in body[:end] if not _is_total(row, table)]
    rows = [row for row in rows if not _is_title(row, table)]
    check_rows(len(rows))
    remarks = table.unread(range(len(header.cells)))
    table.rows = [row for row in rows if _is_fitted(row, table, remarks)]
    if not table.rows and not findings.problems:
        raise InputError(f"There are no parts below the headings in row {header.number}.")
    report_unread(table)
    _check_one_part_a_row(table)
    if sheet.delimiter:
        table.rows = _well_split(table, sheet.delimiter)
    columns = sorted(table.columns.values())
    table.columns = {each.field: each for each in columns if each.field not in ("dnp", "fitted")}
    return table


def _holds_units(row: Row, header: Row) -> bool:
    """Whether the known columns hold at least one unit, and neither a number nor a part's name."""
    units = []
    for column in known_columns(header):
        text = str(row.at(column.position)).strip("()[] ").lower()
        if text in _NO_UNIT:
            continue
        is_unit = hours_in(text) or hours_per_failure(text) or AMOUNT_UNIT.fullmatch(text)
        if column.field in ("name", *TYPE_FIELDS) or (re.search(r"\d", text) and not is_unit):
            return False
        # 1e-6/h may as well be a part's rate.
        units.append((is_unit or text in ("%", "pcs")) and not text.startswith("1e"))
    return any(units)


def _with_units(header: Row, units: Row) -> Row:
    cells = list(header.cells)
    for column in known_columns(header):
        unit = str(units.at(column.position)).strip("()[] ")
        if unit.lower() not in (*_NO_UNIT, column.unit.lower()):
            cells[column.position] = f"{column.heading} ({unit})"
    return Row(header.number, cells)


def _typed(row: Row, table: Table) -> bool:
    return any(names_redundancy(table.text(row, field)) for field in TYPE_FIELDS)


def _is_part(row: Row, table: Table) -> bool:
    """Whether a row has figures, and a type if parts have one, where a title would not."""
    fields = filter(table.has, ("cost", *RELIABILITY_FIELDS))
    figures = [re.match(r"\W*\d", table.text(row, field)) for field in fields]
    if not table.has(*TYPE_FIELDS):
        return len(figures) > 1 and all(figures)
    return _typed(row, table) and table.has("cost") and bool(figures[0])


def _end_of_table(body: Sequence[Row]) -> int:
    """Lone cells at the end are footnotes only below an empty row; else they may be parts."""
    end = len(body)
    for index in reversed(range(1, len(body))):
        filled = [str(cell) for cell in body[index].cells if cell != ""]
        if len(filled) > 1 or (len(body[0].cells) == 1 and filled[0][0].isdigit()):
            break
        if body[index].number > body[index - 1].number + 1:
            end = index
    return end


def _is_total(row: Row, table: Table) -> bool:
    """A total that is taken for a part would count every part twice."""
    words = (cell for cell in row.cells if isinstance(cell, str) and re.match(r"\W*[^\W\d]", cell))
    label = next(words, "")
    if _TOTAL.fullmatch(label) and not _typed(row, table):
        table.findings.note("Skipped {rows} as a total.", row.number)
        return True
    # Where parts have a type, a row without one is refused in any case.
    if not table.has("type") and _PERHAPS_TOTAL.search(label) and not _typed(row, table):
        reason = "this may be a total; delete the row, or rename it if it is a part"
        table.findings.refuse(row.number, "", label, reason)
        return True
    return False


def _is_title(row: Row, table: Table) -> bool:
    """Words alone in a row. Outside a bill of materials, a bare name may be an unfinished part."""
    if row.cells.count("") != len(row.cells) - 1 or _typed(row, table):
        return False
    text = next(str(cell) for cell in row.cells if cell != "")
    is_read = any(table.text(row, field) for field in table.columns)
    is_marked = text.endswith(":") or text.startswith(("#", "--", "=="))
    # A line that was split at the wrong delimiter is a lone cell too, but it holds figures.
    is_words = re.search(r"[^\W\d]{3}", text) and not re.search(r"[,;\t|] *\W?\d|\d\.\d+ *$", text)
    if is_words and (is_marked or table.has("quantity") or not is_read):
        note = "Skipped {rows} as a section title or a remark, with no figures."
        table.findings.note(note, row.number)
        return True
    return False


def _is_fitted(row: Row, table: Table, remarks: Sequence[int]) -> bool:
    texts = [table.text(row, field) for field in ("quantity", "dnp", "fitted")]
    texts += [str(row.at(at)) for at in remarks]
    is_zero = re.fullmatch(r"0([.,]0*)?", table.text(row, "quantity"))
    absent = bool(is_zero) or any(map(_NOT_FITTED.search, texts))
    for field in ("dnp", "fitted"):
        text = table.text(row, field)
        if text and (answer := yes_or_no(text)) is not None:
            absent |= answer == (field == "dnp")
        elif text and not absent:
            table.findings.refuse(row.number, table.columns[field].heading, text, "type yes or no")
    if absent:
        table.findings.note("Skipped {rows} as not fitted (DNP, or a quantity of 0).", row.number)
    return not absent


def _check_one_part_a_row(table: Table) -> None:
    """Refuse a row for several parts with no quantity, and several rows for one part."""
    rows, findings = table.rows, table.findings
    for at, heading in enumerate(map(str, table.header.cells)):
        if not table.has("quantity") and re.match(r"(?i)ref|designator", heading):
            reason = f"this lists several parts; add a quantity, or state ignore={[heading]}"
            for row in rows:
                if _DESIGNATORS.match(str(row.at(at))):
                    findings.refuse(row.number, heading, row.at(at), reason)
        if table.has("name") and re.search(r"(?i)failure ?modes?\W*$", heading):
            reason = "this is a further failure mode of the part above; give each part one row"
            for above, row in pairwise(rows):
                if table.text(row, "name") in ("", table.text(above, "name")):
                    findings.refuse(row.number, heading, row.at(at), reason)
    names = [table.text(row, "name") for row in rows]
    if len(rows) > 2 and any(names) and not names[-1] and not table.has("type"):
        reason = "this may be a total; delete the row, or name it if it is a part"
        findings.refuse(rows[-1].number, table.columns["name"].heading, "", reason)


def _well_split(table: Table, delimiter: str) -> list[Row]:
    """Without the rows whose cells have slipped right, as when 1,234 is typed in a CSV file."""
    header, rows, findings = table.header, table.rows, table.findings
    named = max(at for at, cell in enumerate(header.cells) if cell != "") + 1
    usual = max(len(header.cells), min((len(row.cells) for row in rows), default=0))
    last = max(column.position for column in table.columns.values())
    kept = []
    for row in rows:
        number, cells = row
        split_number = len(cells) > usual and re.search(r",\d+,\d+,", delimiter.join(["", *cells]))
        if split_number or any(cells[named:]):
            reason = (
                f"this row has more cells than the {named} headings; put a value that "
                f"contains {delimiter!r} in double quotes, or add the missing heading"
            )
            findings.refuse(number, "", delimiter.join(cells), reason)
            continue
        kept.append(row)
        if len(cells) <= last:
            findings.note("Cells are missing in {rows}; the last were taken as blank.", number)
        if any("\n" in cell and cell.count(delimiter) >= last for cell in cells):
            findings.note(
                'A cell in {rows} seems to hold whole rows. Check its quotes (").', number
            )
    return kept
