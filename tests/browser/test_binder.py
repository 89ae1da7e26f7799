"""Binder's workspace, in a real JupyterLab."""

import os
import shutil
import subprocess
import sys

import pytest
from course import NOTEBOOKS, ROOT
from lab import MINUTES, serve

pytestmark = pytest.mark.browser


@pytest.mark.parametrize("link", ["", "lab/tree/notebooks"])
def test_binder_opens_at_the_first_notebook(browser_and_server, tmp_path, link):
    browser, _ = browser_and_server
    shutil.copytree(ROOT / "notebooks", tmp_path / "repository/notebooks")
    subprocess.run(
        [sys.executable, "-m", "jupyterlab", "workspaces", "import", "binder/workspace.json"],
        cwd=ROOT,
        env={**os.environ, "JUPYTERLAB_WORKSPACES_DIR": f"{tmp_path}/workspaces"},
        check=True,
    )
    session = "jupyterapp.shell.currentWidget.sessionContext"
    with serve(tmp_path / "repository", tmp_path) as (url, token), browser.new_page() as page:
        page.set_default_timeout(2 * MINUTES)
        page.goto(f"{url}{link}?token={token}")
        page.locator(".jp-Notebook h1").first.wait_for()
        shown = page.evaluate("jupyterapp.shell.currentWidget.context.path")
        # A server that is stopped while a kernel starts may never exit.
        page.wait_for_function(f"{session}.session?.kernel?.status === 'idle'")
        page.evaluate(f"{session}.shutdown()")
    assert shown == f"notebooks/{NOTEBOOKS[0].name}"
