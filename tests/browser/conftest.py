import shutil

import pytest
from course import ROOT
from lab import OpenNotebook, chromium, serve


@pytest.fixture(scope="session")
def lab_folder(tmp_path_factory):
    return shutil.copytree(ROOT / "notebooks", tmp_path_factory.mktemp("lab") / "notebooks")


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def browser_and_server(browser, lab_folder, tmp_path_factory):
    with serve(lab_folder, tmp_path_factory.mktemp("home")) as server:
        yield browser, server


@pytest.fixture
def open_notebook(browser_and_server):
    """Opens a notebook by file name, and stops its kernel after the test."""
    opened = []

    def open_one(name):
        opened.append(OpenNotebook(*browser_and_server, name))
        return opened[-1]

    yield open_one
    for notebook in opened:
        notebook.close()
