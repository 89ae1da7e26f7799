"""What was released keeps working: students' notebooks, old module paths and commands.

`tests/released` holds the code of the released notebooks, with each worked solution in its place.
"""

import importlib
import subprocess
import sys

import pytest
from course import ROOT, execute, read, shown

import redalloc_nb as ra
from redalloc_nb._old_paths import MOVED

COPIES = sorted((ROOT / "tests" / "released").glob("*.ipynb"))


def python(*arguments):
    command = [sys.executable, "-W", "error", *arguments]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.runs_notebooks
@pytest.mark.parametrize("path", COPIES, ids=lambda path: path.stem)
def test_a_students_copy_runs_with_no_warning_and_its_solutions_pass(path, tmp_path):
    cells = execute(read(path), tmp_path).cells
    assert [out.text for cell in cells for out in cell.outputs if out.get("name") == "stderr"] == []
    verdicts = [shown(cell) for cell in cells if "solution" in cell.metadata.get("tags", [])]
    assert verdicts and all(verdict.startswith("✓") for verdict in verdicts), verdicts


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_objects_of_its_new_home(old):
    assert not (ROOT / "redalloc_nb" / f"{old.replace('.', '/')}.py").exists()
    module = importlib.import_module(f"redalloc_nb.{old}")
    for new in MOVED[old]:
        home = importlib.import_module(f"redalloc_nb.{new}")
        public = [name for name in vars(home) if not name.startswith("_")]
        assert public and all(getattr(module, name) is getattr(home, name) for name in public)


def test_a_path_that_never_existed_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("redalloc_nb.views.no_such_plots")


def test_the_study_runs_from_its_old_path():
    assert "--problems" in python("-m", "redalloc_nb.solvers.study", "--help")


def test_a_folder_is_an_attribute_after_a_bare_import():
    assert python("-c", "import redalloc_nb as ra; print(ra.errors.InputError.__name__)").strip()
    assert ra.errors.InputError is ra.InputError


def test_solving_loads_no_library_for_drawing_or_algebra():
    script = (
        "import sys, redalloc_nb as ra; ra.maximize_reliability(ra.example('P1'), 3723);"
        "print({'matplotlib', 'ipywidgets', 'sympy'} & set(sys.modules))"
    )
    assert python("-c", script).strip() == "set()"
