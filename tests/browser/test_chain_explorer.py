import nbformat
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
PATIENT = {"timeout": 60_000}


def test_a_student_edits_a_transition(open_notebook):
    notebook = open_notebook("06_your_own_chain.ipynb")
    notebook.run_all()
    explorer = notebook.explorers().first
    text, picture = explorer.locator("textarea"), explorer.locator("img")
    expect(explorer).to_contain_text("MTTF = 25745", **PATIENT)
    before = picture.get_attribute("src")

    def type_in(transitions):
        text.fill(transitions)
        explorer.get_by_role("button", name="Update").click()

    slip = text.input_value().replace("one -> down: λ", "one -> down: 2 *")
    type_in(slip)
    expect(explorer).to_contain_text("Line 4", **PATIENT)
    expect(text).to_have_value(slip)

    type_in(f"{slip} lam")
    expect(explorer).to_contain_text("MTTF = 17330", **PATIENT)
    expect(picture).to_be_visible()
    expect(picture).not_to_have_attribute("src", before, **PATIENT)
    expect(explorer.locator("mjx-container")).to_be_visible(**PATIENT)
    assert notebook.errors() == []


def test_the_structure_explorer_typesets_each_new_formula(open_notebook, lab_folder):
    cell = nbformat.v4.new_code_cell("import redalloc_nb as ra\nra.explore_structures('DE')")
    metadata = nbformat.read(lab_folder / "06_your_own_chain.ipynb", 4).metadata
    nbformat.write(
        nbformat.v4.new_notebook(cells=[cell], metadata=metadata), lab_folder / "s.ipynb"
    )
    notebook = open_notebook("s.ipynb")
    notebook.run_all()
    explorer = notebook.explorers().first
    beta = explorer.locator("mjx-container .mjx-c1D6FD")
    expect(explorer.locator("mjx-container")).to_be_visible(**PATIENT)
    expect(beta).to_have_count(0)
    explorer.get_by_label("Chain and formula").select_option("E: TMR with spares")
    expect(beta).to_have_count(1, **PATIENT)
    assert notebook.errors() == []
