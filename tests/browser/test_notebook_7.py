"""An explorer in Jupyter Notebook 7, which many universities run in place of JupyterLab."""

import shutil

import pytest
from course import ROOT
from lab import OpenNotebook, serve

pytestmark = pytest.mark.browser
NAME = "02_markov_chains_and_laplace.ipynb"


def test_a_slider_redraws_and_a_save_keeps_the_picture(browser, tmp_path):
    folder = shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    with serve(folder, tmp_path, program="notebook") as server:
        notebook = OpenNotebook(browser, server, NAME, route="notebooks")
        assert notebook.page.evaluate("jupyterapp.name") == "Jupyter Notebook"
        notebook.run_all()
        notebook.use_explorer(0)
        assert notebook.errors() == []
        notebook.command("docmanager:save")
        notebook.close()
    saved = (folder / NAME).read_text(encoding="utf-8")
    assert (folder / NAME).stat().st_mtime > (ROOT / "notebooks" / NAME).stat().st_mtime
    assert "<Explorer" in saved and "widget-view" not in saved
