"""Settings for every test, also when only the notebooks or the docstrings are run."""

import os

import pytest
from course import QUIET

pytest_plugins = ["attempts"]

# Kernels that nbval starts inherit this environment.
os.environ.update(QUIET)
# The workers already fill the cores, so threads within each would only wait for one another.
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _examples_write_to_a_temporary_folder(request: pytest.FixtureRequest) -> None:
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
