"""An engineer's path through notebook 14, with no code: template, upload, edit, download."""

import pandas as pd
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import redalloc_nb as ra

pytestmark = pytest.mark.browser
PATIENT = {"timeout": 90_000}
NAME = "=A1+1 <b>x</b> $a_{$ Ü"


def test_from_template_to_design(open_notebook, tmp_path):
    notebook = open_notebook("14_your_own_system.ipynb")
    notebook.run_all()
    page, form = notebook.page, notebook.explorers().first

    def download(name):
        with page.expect_download() as started:
            form.locator(f'a[download="{name}"]').click()
        started.value.save_as(tmp_path / name)
        return tmp_path / name

    def upload(path):
        with page.expect_file_chooser() as chooser:
            form.get_by_role("button", name="Upload (").click()
        chooser.value.set_files(path)

    def enter(box, text):
        box.fill(text)
        box.press("Enter")

    def cell(row, column):
        return form.locator(".redalloc-parts .widget-hbox").nth(row).locator("input").nth(column)

    def expect_design(reliability):
        expect(form).to_contain_text(f"{reliability:.6f}", **PATIENT)

    assert len(ra.read_system(download("template.csv"))) == 7
    book = load_workbook(download("template.xlsx"))
    book.active.delete_rows(4, 5)
    for row, values in {2: (NAME, "A", 0.9, 10), 3: ("fan", "active parallel", 0.8, 20)}.items():
        for column, value in enumerate(values, start=1):
            book.active.cell(row, column, value)
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "mine.xlsx")
    upload(tmp_path / "mine.xlsx")
    expect(form).to_contain_text("Read 2 subsystems from mine.xlsx", **PATIENT)
    expect_design((1 - 0.1**3) * (1 - 0.2**3))
    expect(form.get_by_role("cell", name=NAME)).to_be_visible(**PATIENT)

    enter(cell(2, 1), "70%")
    expect_design((1 - 0.1**3) * (1 - 0.3**3))

    (tmp_path / "bad.csv").write_text("type,r,cost\nA,1.5,3\nZ,0.9,3\n")
    upload(tmp_path / "bad.csv")
    expect(form).to_contain_text("Row 2, column 'r', value '1.5'", **PATIENT)
    expect(form).to_contain_text("Row 3, column 'type', value 'Z'")
    expect(cell(2, 1)).to_have_value("70%")
    expect_design((1 - 0.1**3) * (1 - 0.3**3))
    expect(form.locator("img")).to_be_visible()

    # The template's weights, 35 and 120, leave room for two of each.
    enter(form.get_by_label("weight limit"), "320")
    expect_design((1 - 0.1**2) * (1 - 0.3**2))
    form.get_by_label("find the").select_option(label="cheapest for a target")
    enter(form.get_by_label("target reliability"), "80%")
    expect_design(0.9 * (1 - 0.3**2))
    expect(form.get_by_role("row").filter(has_text=NAME)).to_contain_text("1.00e-01", **PATIENT)

    from_csv, from_book = (
        pd.read_csv(download("design.csv")),
        pd.read_excel(download("design.xlsx")),
    )
    for frame in (from_csv, from_book):
        assert frame["k"].tolist() == [1, 2, 3]
        assert frame["subsystem cost"].tolist() == [10, 40, 50]
    assert (from_csv["name"][0], from_book["name"][0]) == (f"'{NAME}'", NAME)
    for name in ("parts.csv", "parts.xlsx"):
        parts = ra.read_system(download(name))
        assert [(unit.name, unit.r) for unit in parts] == [(NAME, 0.9), ("fan", 0.7)]

    (tmp_path / "bad.csv").write_text("type,r,cost,weight\nA,0.95,3,1\n")
    upload(tmp_path / "bad.csv")
    expect(form).to_contain_text("Read 1 subsystem from bad.csv", **PATIENT)
    assert notebook.errors() == []
