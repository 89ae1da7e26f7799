"""Every worked solution, run where it stands in its notebook, passes; wrong answers do not.

`wrong_answers/NN.toml` lists, for each exercise, code that ends in a check which must fail.
"""

import re
import tomllib

import pytest
from course import NOTEBOOKS, ROOT, execute, read, shown
from nbformat.v4 import new_code_cell

CHECK = re.compile(r'\bcheck\(\s*"(\d+\.\d+)"')
# The capstone prints no solution, and the appendix has no exercise.
LESSONS = [path for path in NOTEBOOKS if not path.name.startswith(("20", "A"))]


def exercises(notebook):
    """(name, position of the cell to fill in, the Markdown below it) for each exercise."""
    for position, cell in enumerate(notebook.cells):
        if cell.cell_type == "code" and (found := CHECK.search(cell.source)):
            yield found[1], position, notebook.cells[position + 1].source


@pytest.mark.runs_notebooks
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_solutions_pass_and_wrong_answers_fail(path, tmp_path):
    notebook = read(path)
    found = list(exercises(notebook))
    number = int(path.name[:2])
    assert len(found) >= (3 if number else 1)
    assert sorted(name for name, *_ in found) == [f"{number}.{i + 1}" for i in range(len(found))]
    wrong_file = ROOT / "tests" / "wrong_answers" / f"{path.name[:2]}.toml"
    wrong = tomllib.loads(wrong_file.read_text(encoding="utf-8"))

    # nbval runs whatever follows the last exercise.
    del notebook.cells[found[-1][1] + 1 :]
    expected = []
    for name, position, below in reversed(found):
        assert "<summary>Hint</summary>" in below, name
        solution = below.partition("<summary>Solution</summary>")[2].partition("</details>")[0]
        code = "\n".join(re.findall(r"```python\n(.*?)```", solution, flags=re.S))
        assert CHECK.findall(code) == [name]
        assert wrong[name], name
        attempts = [(new_code_cell(each), "✗") for each in wrong[name]]
        attempts.append((new_code_cell(code), "✓"))
        expected += [(notebook.cells[position], "No answer yet"), *attempts]
        notebook.cells[position + 1 : position + 1] = [cell for cell, _ in attempts]

    execute(notebook, tmp_path)
    for cell, verdict in expected:
        assert shown(cell).startswith(verdict), cell.source
        assert "The check could not use" not in shown(cell), cell.source
