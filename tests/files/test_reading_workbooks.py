"""Workbooks made by openpyxl, or edited as XML into what Excel would have saved."""

import datetime
import io
import math
import re
import zipfile

import pytest
from openpyxl import Workbook

from redalloc_nb import InputError, Subsystem, System
from redalloc_nb.files import _sheet, read_system

pytestmark = pytest.mark.filterwarnings("error")

HEADER = ["name", "type", "r", "cost", "weight"]
ROW = ["pump", "B", 0.989, 10, 3]
PUMP = System([Subsystem("B", 0.989, 10, name="pump", uses={"weight": 3})])
SHEET = "xl/worksheets/sheet1.xml"


def book_of(*rows, **formats):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in formats.items():
        book.active[address].number_format = number_format
    return book


def saved(book, *edits):
    """The workbook's bytes, after (member, pattern, replacement) edits of its XML."""
    plain, edited = io.BytesIO(), io.BytesIO()
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(edited, "w", 8) as target:
        for name in source.namelist():
            data = source.read(name)
            for pattern, replacement in (edit[1:] for edit in edits if edit[0] == name):
                data, count = re.subn(pattern, replacement, data)
                assert count
            target.writestr(name, data)
    return edited.getvalue()


@pytest.mark.parametrize(
    ("heading", "value", "shown"),
    [
        ("r", 0.989, "0.0%"),
        ("Reliability (%)", 0.989, "0%"),
        ("Reliability (%)", 98.9, "General"),
        ("r", 98.9, '0.0"%"'),
        ("r", 98.9, r"0.0\%"),
        ("r", 0.989, "0.0_%"),
        ("r", " 98,9 % ", "@"),
    ],
)
def test_percentages(heading, value, shown):
    header, row = [*HEADER[:2], heading, *HEADER[3:]], [*ROW[:2], value, *ROW[3:]]
    assert read_system(saved(book_of(header, row, C2=shown))) == PUMP


def test_a_table_away_from_the_corner_in_a_sheet_that_misstates_its_size():
    book = book_of(["Plant"], [], [None, *HEADER], [], [None, *ROW], E5="#,##0.00 [$€-407]")
    assert (
        read_system(saved(book, (SHEET, rb'<dimension ref="[^"]*"', b'<dimension ref="A1"')))
        == PUMP
    )


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=1+2", "value '=1\\+2': this formula has no saved result"),
        (datetime.date(2024, 5, 1), "this is a date"),
        ("#DIV/0!", "spreadsheet error"),
        (True, "must be a number"),
        ("1,234", "1234 or 1.2340"),
    ],
)
def test_cells_with_no_number_are_never_taken_as_blank(value, cause):
    with pytest.raises(InputError, match=f"Row 2, column 'weight'.*{cause}"):
        read_system(saved(book_of(HEADER, [*ROW[:4], value])))


def test_saved_results_of_formulas():
    book = book_of(HEADER, [*ROW[:4], "=1+2"])
    blank = rb"<v ?/>|<v></v>"
    assert read_system(saved(book, (SHEET, blank, b"<v>3</v>"))) == PUMP
    assert read_system(saved(book, (SHEET, b'r="E2"', b'r="E2" t="str"')))[0].uses == {}
    zero = (SHEET, blank, b"<v>0</v>")
    with pytest.raises(InputError, match="no saved result"):
        read_system(saved(book, zero))
    calculated = ("xl/workbook.xml", b'fullCalcOnLoad="1"', b"")
    assert read_system(saved(book, zero, calculated))[0].uses == {"weight": 0}


def test_a_total_of_formulas_is_skipped():
    with pytest.warns(UserWarning, match="row 3 as a total"):
        assert (
            read_system(saved(book_of(HEADER, ROW, ["Total:", None, None, "=SUM(D2:D2)"]))) == PUMP
        )


def test_mixed_currency_formats_are_refused():
    with pytest.raises(InputError, match=r"Row 3.*this is in \$, and the column is in €"):
        read_system(saved(book_of(HEADER, ROW, ROW, D2="0 [$€-407]", D3='"$"0')))


def test_units_that_only_a_format_shows():
    accounting = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)'
    for cost in (accounting, '0 "лв."', "[$CHF]\\ 0", "[Red]0.00"):
        assert read_system(saved(book_of(HEADER, ROW, D2=cost, E2='0 "kg"'))) == PUMP
    with pytest.raises(InputError, match="this is in g, and the column is in kg"):
        read_system(saved(book_of(HEADER, ROW, ROW, E2='0 "kg"', E3="0\\ \\g")))
    book = book_of(["type", "MTBF", "cost"], ["A", 5, 1], B2='0" years"')
    assert read_system(saved(book), mission_time="8760 h")[0].r == math.exp(-0.2)


def test_choosing_among_sheets():
    book = book_of(["Read me"])
    for title, cost in (("new", 10), ("old", 20)):
        page = book.create_sheet(title)
        page.append(HEADER)
        page.append([*ROW[:3], cost, 3])
    with pytest.raises(InputError, match="'new', 'old' each hold a parts list"):
        read_system(saved(book))
    with pytest.raises(InputError, match="sheet must be one of 'Sheet', 'new', 'old'"):
        read_system(saved(book), sheet="newer")
    assert read_system(saved(book), sheet="old")[0].cost == 20
    book["old"].sheet_state = "hidden"
    assert read_system(saved(book)) == PUMP


def test_hidden_rows_and_merged_cells_are_reported():
    book = book_of(HEADER, ROW, ROW)
    book.active.row_dimensions[3].hidden = True
    book.active.merge_cells("E2:E3")
    with pytest.warns(UserWarning) as caught:
        assert [unit.uses for unit in read_system(saved(book))] == [{"weight": 3}, {}]
    assert ["hidden" in str(caught[0].message), "E2:E3" in str(caught[1].message)] == [True, True]


def test_damaged_workbooks():
    book = book_of(HEADER, ROW)
    for data in (saved(book)[:900], saved(book, (SHEET, b"</sheetData>", b"")), b"PK\x03\x04"):
        with pytest.raises(InputError, match="not a readable xlsx"):
            read_system(data)


def test_a_small_file_that_unpacks_hugely_is_refused():
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", 8, compresslevel=1) as archive,
        archive.open(SHEET, "w") as xml,
    ):
        for _ in range(151):
            xml.write(bytes(1_000_000))
    with pytest.raises(InputError, match="unpacks to 151 MB"):
        read_system(buffer.getvalue())


@pytest.mark.parametrize(("limit", "cause"), [("MAX_SUBSYSTEMS", "rows"), ("MAX_CELLS", "cells")])
def test_too_many_rows_or_cells(limit, cause, monkeypatch):
    monkeypatch.setattr(_sheet, limit, 49)
    with pytest.raises(InputError, match=f"at most .* {cause}"):
        read_system(saved(book_of(HEADER, *[ROW] * 50)))
