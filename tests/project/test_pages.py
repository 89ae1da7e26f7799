"""The notebooks and docs as pages: links lead somewhere, code runs, and nothing is left unrun."""

import re

import pytest
from course import NOTEBOOKS, ROOT, read

import redalloc_nb as ra

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    return "\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("path", [*PAGES, *NOTEBOOKS], ids=lambda path: path.stem)
def test_local_links_lead_somewhere(path):
    text = re.sub(r"```.*?```|`.*?`|\$\$.*?\$\$|\$.*?\$", "", prose(path), flags=re.S)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (path.parent / target).exists(), target
        # A student's copy of the notebooks has nothing else beside it.
        assert path.suffix == ".md" or "/" not in target, target


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_table_holds_no_formula_that_the_html_export_would_break(path):
    """Its MathJax starts a new line at each operator in a table's cell, even within a fraction."""
    rows = "\n".join(re.findall(r"^\|.*", prose(path), flags=re.M))
    assert not [each for each in re.findall(r"\$.+?\$", rows) if re.search(r"[-+=]|\\cdot", each)]


@pytest.mark.parametrize("position", range(len(NOTEBOOKS)), ids=[path.stem for path in NOTEBOOKS])
def test_a_notebook_is_saved_run_and_linked_to_its_neighbours(position):
    path = NOTEBOOKS[position]
    cells = read(path).cells
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        data = output.get("data", {})
        assert "image/png" not in data or output.metadata["image/png"]["alt"]
        assert not any("widget" in kind for kind in data)
        assert "image/png" in data or not data.get("text/plain", "").startswith("<Explorer")
    for neighbour in NOTEBOOKS[max(position - 1, 0) : position + 2]:
        assert neighbour == path or neighbour.name in cells[-1].source.splitlines()[-1]
    assert path.name in prose(ROOT / "README.md")


@pytest.mark.parametrize(
    "path",
    # test_extending.py runs the code of the contributors' page, where it belongs: in the package.
    [page for page in PAGES if "```python" in prose(page) and page.stem != "contributing"],
    ids=lambda path: path.stem,
)
def test_the_code_in_the_docs_runs_and_gives_what_it_says(path, tmp_path, monkeypatch):
    """A comment `# → value` states the whole text of that line's value."""
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", prose(path), flags=re.S))
    checked = re.sub(
        r"^(.+?) +# → (.+)$",
        lambda line: f"assert (shown := str(({line[1]}))) == {line[2]!r}, shown",
        code,
        flags=re.M,
    )
    exec(checked, {})


def test_the_map_of_the_api_has_every_name():
    api = prose(ROOT / "docs" / "api.md")
    assert [name for name in ra.__all__ if not re.search(rf"\b{name}\b", api)] == []
