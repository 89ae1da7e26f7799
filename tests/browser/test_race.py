"""The race in real JupyterLab, which sends a button's click to a subshell."""

import nbformat
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
PATIENT = {"timeout": 60_000}


def test_the_interrupt_button_stops_the_race(open_notebook, lab_folder):
    cell = nbformat.v4.new_code_cell("import redalloc_nb as ra\nra.compare_solvers()")
    metadata = nbformat.read(lab_folder / "12_solver_comparison.ipynb", 4).metadata
    race = nbformat.v4.new_notebook(cells=[cell], metadata=metadata)
    nbformat.write(race, lab_folder / "race.ipynb")
    notebook = open_notebook("race.ipynb")
    notebook.run_all()
    explorer = notebook.explorers().first
    explorer.get_by_label("Problem").select_option("Random, 200 subsystems")
    explorer.get_by_label("Equal evaluations for all").uncheck()
    explorer.get_by_role("button", name="Run").click()
    expect(explorer).to_contain_text("Running RELIVE", **PATIENT)
    notebook.command("notebook:interrupt-kernel")
    expect(explorer).to_contain_text("The race was interrupted", **PATIENT)
    expect(explorer.get_by_role("button", name="Run")).to_be_enabled(**PATIENT)
    assert notebook.errors() == []
