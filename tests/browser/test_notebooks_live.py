"""Each notebook in real JupyterLab: Run All, use every explorer, save and reopen."""

import pytest
from course import NOTEBOOKS, read

pytestmark = pytest.mark.browser


def stored_explorers(path):
    outputs = (output for cell in read(path).cells for output in cell.get("outputs", []))
    return sum(out.get("data", {}).get("text/plain", "").startswith("<Explorer") for out in outputs)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_run_all_use_each_explorer_save_and_reopen(path, open_notebook, lab_folder):
    notebook = open_notebook(path.name)
    assert notebook.errors() == []
    notebook.run_all()
    expected = stored_explorers(path)
    for position in range(expected):
        notebook.use_explorer(position)
    assert notebook.explorers().count() == expected
    assert notebook.errors() == []

    if expected:
        notebook.command("docmanager:save")
        assert "widget-view" not in (lab_folder / path.name).read_text(encoding="utf-8")
        assert (lab_folder / path.name).stat().st_mtime > path.stat().st_mtime
        assert stored_explorers(lab_folder / path.name) == expected
        assert open_notebook(path.name).errors() == []
