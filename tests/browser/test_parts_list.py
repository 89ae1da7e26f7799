"""An engineer's paths through notebook 14's form, with no code."""

import base64
import json
import math

import pandas as pd
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import redalloc_nb as ra

pytestmark = pytest.mark.browser
PATIENT = {"timeout": 90_000}
NAME = "=A1+1 <b>x</b> $a_{$ Ü"
NOTEBOOK = "14_your_own_system.ipynb"
BOM = """Controller board, rev C
Item\tDescription\tType\tQTY.\tFIT each\tTotal FIT\tUnit Price\tExt. Price\tNotes
1\tCapacitor\tCeramic\t3\t20\t60\t$0.10\t$0.30\t
2\tProcessor\tIC\t1\t500\t500\t$12.00\t$12.00\t
3\tLink\tResistor\t1\t\t\t\t\tDNP
4\tMOSFET\tTransistor\t2\t70\t140\t$1.50\t$3.00\t
\tTotal\t\t7\t\t700\t\t$15.30\t
"""


class Form:
    """The form in notebook 14, after its cells have run."""

    def __init__(self, notebook, folder):
        self.notebook, self.page, self.folder = notebook, notebook.page, folder
        notebook.run_all()
        self.box = notebook.explorers().first

    def download(self, name):
        with self.page.expect_download() as started:
            self.box.locator(f'a[download="{name}"]').click()
        started.value.save_as(self.folder / name)
        return self.folder / name

    def upload(self, name, text=None):
        if text is not None:
            (self.folder / name).write_text(text)
        with self.page.expect_file_chooser() as chooser:
            self.box.get_by_role("button", name="Upload (").click()
        chooser.value.set_files(self.folder / name)

    def enter(self, box, text):
        box = self.box.get_by_label(box) if isinstance(box, str) else box
        box.fill(text)
        box.press("Enter")

    def cell(self, row, column):
        line = self.box.locator(".redalloc-parts .widget-hbox").nth(row)
        return line.locator("input").nth(column)

    def shows(self, *texts):
        for text in texts:
            text = text if isinstance(text, str) else f"{text:.6f}"
            expect(self.box).to_contain_text(text, use_inner_text=True, **PATIENT)


@pytest.fixture
def form(open_notebook, tmp_path):
    opened = Form(open_notebook(NOTEBOOK), tmp_path)
    yield opened
    assert opened.notebook.errors() == []


def test_from_template_to_design(form, tmp_path):
    assert len(ra.read_system(form.download("template.csv"))) == 7
    book = load_workbook(form.download("template.xlsx"))
    book.active.delete_rows(4, 5)
    for row, values in {2: (NAME, "A", 0.9, 10), 3: ("fan", "active parallel", 0.8, 20)}.items():
        for column, value in enumerate(values, start=1):
            book.active.cell(row, column, value)
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "mine.xlsx")
    form.upload("mine.xlsx")
    form.shows("Read 2 subsystems from mine.xlsx")
    form.shows((1 - 0.1**3) * (1 - 0.2**3))
    expect(form.box.get_by_role("cell", name=NAME)).to_be_visible(**PATIENT)

    form.enter(form.cell(2, 1), "70%")
    form.shows((1 - 0.1**3) * (1 - 0.3**3))

    form.upload("bad.csv", "type,r,cost\nA,1.5,3\nZ,0.9,3\n")
    form.shows("Row 2, column 'r', value '1.5'")
    form.shows("Row 3, column 'type', value 'Z'")
    expect(form.cell(2, 1)).to_have_value("70%")
    form.shows((1 - 0.1**3) * (1 - 0.3**3))
    expect(form.box.locator("img").last).to_be_visible()

    # The template's weights, 35 and 120, leave room for two of each.
    form.enter("weight limit", "320")
    form.shows((1 - 0.1**2) * (1 - 0.3**2))
    form.box.get_by_label("find the").select_option(label="cheapest for a target")
    form.enter("target reliability", "80%")
    form.shows(0.9 * (1 - 0.3**2))
    expect(form.box.get_by_role("row").filter(has_text=NAME)).to_contain_text("1.00e-01", **PATIENT)

    from_csv, from_book = (
        pd.read_csv(form.download("design.csv")),
        pd.read_excel(form.download("design.xlsx")),
    )
    for frame in (from_csv, from_book):
        assert frame["k"].tolist() == [1, 2, 3]
        assert frame["subsystem cost"].tolist() == [10, 40, 50]
    assert (from_csv["name"][0], from_book["name"][0]) == (f"'{NAME}'", NAME)
    for name in ("parts.csv", "parts.xlsx"):
        parts = ra.read_system(form.download(name))
        assert [(unit.name, unit.r) for unit in parts] == [(NAME, 0.9), ("fan", 0.7)]

    form.upload("bad.csv", "type,r,cost,weight\nA,0.95,3,1\n")
    form.shows("Read 1 subsystem from bad.csv")


def test_lists_as_engineers_keep_them(form, lab_folder):
    def proven_design():
        form.shows("Read 6 subsystems", "that many in series", "all are type A", "not fitted")
        form.enter("budget", "15.3")
        form.shows(math.exp(-700e-9 * 87600))
        assert "Proven optimal" in pd.read_csv(form.download("design.csv"))["notes"].iloc[-1]

    form.box.locator("textarea").fill(BOM)
    form.box.get_by_role("button", name="Read the pasted table").click()
    form.shows("needs a mission time")
    form.enter("mission time", "10 years")
    proven_design()

    form.upload("huge.csv", "x" * (10 * 2**20 + 1))
    form.shows("over 10 MB")
    form.upload("bom.csv", BOM.replace("\t", ","))
    form.shows("from bom.csv")
    expect(form.box.locator(".redalloc-too-large")).to_be_hidden()
    proven_design()

    form.enter("mission time", "")
    form.shows("needs a mission time")
    hall = {"name": ["UPS", "Chiller", "Switch"], "Units required": [2, 3, 1]}
    hall |= {"MTBF (h)": [50e3, 25e3, 100e3], "MTTR (h)": [8, 48, 4], "cost": [12e3, 30e3, 4e3]}
    pd.DataFrame(hall).to_excel(form.folder / "hall.xlsx", index=False)
    form.upload("hall.xlsx")
    form.shows("Read 3 subsystems")
    form.box.get_by_label("find the").select_option(label="cheapest for an availability")
    form.enter("target availability", "99.99%")
    form.shows("0.5436 h a year", "160000")
    expect(form.box.get_by_role("row").filter(has_text="Chiller")).to_contain_text("120000")
    assert pd.read_csv(form.download("design.csv"))["k"].tolist() == [3, 4, 1, 8]

    feeders = {"a": "source", "b": "a; e", "c": "source", "d": "c; e", "e": "a; c"}
    rows = (f"{name},A,0.9,1,{fed_by}" for name, fed_by in feeders.items())
    form.upload("bridge.csv", "\n".join(["name,type,r,cost,fed by", *rows]))
    form.shows("Read 5 subsystems")
    form.box.get_by_label("find the").select_option(label="most reliable for a budget")
    form.enter("budget", "5")
    form.shows(0.97848, "criticality")
    expect(form.box.locator("img:visible")).to_have_count(2)

    form.page.wait_for_timeout(2000)  # the picture follows the text
    on_screen = form.box.locator("img").last.evaluate(
        "async img => [...new Uint8Array(await (await fetch(img.src)).arrayBuffer())]"
    )
    form.notebook.command("docmanager:save")
    cells = json.loads((lab_folder / NOTEBOOK).read_text())["cells"]
    outputs = (output.get("data", {}) for cell in cells for output in cell.get("outputs", []))
    saved = next(data for data in outputs if "<Explorer" in "".join(data.get("text/plain", "")))
    assert base64.b64decode(saved["image/png"]) == bytes(on_screen)
