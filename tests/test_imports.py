"""Imports flow one way: model → solvers → views, with files and symbolic beside the solvers."""

import ast
from importlib.util import resolve_name

import pytest
from course import ROOT

PACKAGE = ROOT / "redalloc_nb"
DISPLAY = {"matplotlib", "ipywidgets", "IPython"}
FORBIDDEN = {
    "model": {"solvers", "files", "symbolic", "views", "exercises", "sympy", "pulp", *DISPLAY},
    "solvers": {"files", "symbolic", "views", "exercises", "sympy", *DISPLAY},
    "files": {"solvers", "symbolic", "views", "exercises", "sympy", *DISPLAY},
    "symbolic": {"solvers", "files", "views", "exercises", *DISPLAY},
    "views": {"exercises"},
}
# A chain shows itself as its diagram, which it loads only when asked.
EXCEPTIONS = {("symbolic", "chain.py"): {"views"}}


def imported(path):
    """The layers and outside libraries that a module imports, at any depth."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            source = ""
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package) + "."
            for alias in node.names:
                yield (source + alias.name).removeprefix("redalloc_nb.").split(".")[0]


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_a_layer_imports_nothing_downstream(layer):
    modules = list((PACKAGE / layer).rglob("*.py"))
    assert modules
    for path in modules:
        forbidden = FORBIDDEN[layer] - EXCEPTIONS.get((layer, path.name), set())
        assert not forbidden & set(imported(path)), path.name
