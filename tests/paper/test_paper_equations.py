"""Our derivations agree with the paper, and each check fails when the paper's text is corrupted."""

import ast
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest
import sympy as sp
from course import NOTEBOOKS, read

from redalloc_nb import InputError
from redalloc_nb.paper._formula_text import latex_of
from redalloc_nb.paper.comparison import compare, compare_all, comparison_table
from redalloc_nb.paper.derivations import derive_equations
from redalloc_nb.paper.equations import EQUATIONS
from redalloc_nb.symbolic.any_k import j, k
from redalloc_nb.symbolic.symbols import T, alpha, lam, r, s, t


@cache
def ours():
    poisson = sp.Sum((lam * T) ** j / sp.factorial(j) / sp.exp(lam * T), (j, 0, k - 1))
    basics = {7: sp.exp(-lam * T), 8: -sp.log(r), 9: 1 - sp.product(1 - r, (j, 1, k)), 10: poisson}
    return basics | derive_equations()


def corruptions(side):
    """The text with one term of a sum, or one matrix entry, changed; each of them in turn."""

    def parts(node):
        if isinstance(node, ast.List):
            return [part for entry in node.elts for part in parts(entry)]
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            return [*parts(node.left), node.right]
        return [node]

    for part in parts(ast.parse(side, mode="eval").body):
        first, last = part.col_offset, part.end_col_offset
        wrong = "lam" if side[first:last] == "0" else f"(2*({side[first:last]}))"
        yield side[:first] + wrong + side[last:]


def agrees_with(monkeypatch, number, text):
    monkeypatch.setitem(EQUATIONS, number, replace(EQUATIONS[number], text=text, slip=None))
    return bool(compare(number, ours()[number]))


def test_every_equation_from_20_to_50_is_typed_in_and_derived():
    assert set(range(20, 51)) <= set(EQUATIONS) == set(ours())


@pytest.mark.parametrize("number", EQUATIONS)
def test_our_derivation_agrees(number):
    comparison = compare(number, ours()[number])
    assert comparison
    assert len(comparison.differences) == EQUATIONS[number].text.count("=")
    assert r"\checkmark" in comparison._repr_latex_()


@pytest.mark.parametrize("number", EQUATIONS)
def test_corrupting_any_part_fails_the_check(number, monkeypatch):
    lines, tried = EQUATIONS[number].lines, 0
    for row, line in enumerate(lines):
        for place, side in enumerate(line):
            if place == 0 and not re.search(r"[pP]\d", side):
                continue  # only a name for the result, such as R(t)
            for wrong in corruptions(side):
                changed = [
                    *lines[:row],
                    [*line[:place], wrong, *line[place + 1 :]],
                    *lines[row + 1 :],
                ]
                text = ";".join(map("=".join, changed))
                assert not agrees_with(monkeypatch, number, text), text
                tried += 1
    assert tried >= sum(len(line) - 1 for line in lines)


@pytest.mark.parametrize("number", [22, 23, 36, 50])
def test_each_number_counts_in_the_results_given_without_working(number, monkeypatch):
    text = EQUATIONS[number].text
    for digits in re.finditer(r"\d+", text):
        wrong = f"{text[: digits.start()]}{int(digits[0]) + 1}{text[digits.end() :]}"
        assert not agrees_with(monkeypatch, number, wrong), wrong


def test_slips_are_shown_in_both_forms_and_do_differ():
    slipped = [number for number, equation in EQUATIONS.items() if equation.slip]
    assert slipped == [8, 31, 38, 46]
    for number in slipped:
        comparison = compare(number, ours()[number])
        assert any(difference != 0 for difference in comparison.slip_differences)
        shown = comparison._repr_latex_()
        assert "Our copy" in shown and "corrected" in shown and r"\neq 0" in shown


def test_a_wrong_result_shows_its_difference():
    comparison = compare(21, ours()[21] + alpha * r)
    assert comparison.differences == (alpha * r, alpha * r)
    assert "differs" in repr(comparison) and r"\checkmark" not in comparison._repr_latex_()
    assert [row[3] for row in comparison_table([comparison, compare(21, ours()[21])]).rows] == [
        "not 0 ✗",
        "0 ✓",
    ]


def test_a_family_is_compared_in_one_table_that_tells_of_no_slip():
    table = compare_all({31: ours()[31], 35: ours()[36]})
    assert [(row[0], row[-1]) for row in table.rows] == [("31", "0 ✓"), ("35", "not 0 ✗")]
    assert "slip" not in repr(table)
    with pytest.raises(InputError, match="under its equation's number"):
        compare_all([ours()[35]])


def test_a_students_own_symbols_and_decimals_are_understood():
    x, d, rate, P1, P2 = sp.symbols("r delta lam P1 P2")
    assert compare(41, (1.5 * x - 0.5 * x**3) * x ** (1 / d))
    flow = (1 + alpha) * rate * P1
    equations = [sp.Eq(s * P1 + flow, 1), sp.Eq((s + rate) * P2, flow)]
    assert compare(16, equations)
    assert compare(17, sp.solve(equations, [P1, P2]))
    assert compare(20, sp.Eq(sp.Function("R")(t), ours()[20]))


@pytest.mark.parametrize(
    ("number", "result", "cause"),
    [
        (51, r, "13 to 50"),
        ("21", r, "13 to 50"),
        (21, "r + 1", "SymPy expression"),
        (21, ..., "SymPy expression"),
        (15, r, "2 line"),
        (14, r, "3 by 3 matrix"),
        (14, sp.eye(2), "2 by 2 matrix"),
        (21, sp.eye(2), "one expression"),
    ],
)
def test_bad_input_names_its_cause(number, result, cause):
    with pytest.raises(InputError, match=cause):
        compare(number, result)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1 - (1 - r)**k", r"1 - \left(1 - r\right)^{k}"),
        ("r - (1 + alpha)", r"r - \left(1 + \alpha\right)"),
        ("9/(4*(s + lam))", r"\frac{9}{4 \left(s + \lambda\right)}"),
        ("1.5*ln(r)**2", r"1.5 \left(\ln r\right)^{2}"),
        ("exp(-lam*T)**(beta**-1)", r"\left(e^{-\lambda T}\right)^{\beta^{-1}}"),
    ],
)
def test_the_papers_side_is_typeset_as_typed(text, latex):
    assert latex_of(text) == latex


def test_derivations_never_load_the_paper():
    code = (
        "import sys, redalloc_nb.paper.derivations, redalloc_nb.symbolic.any_k;"
        "print('redalloc_nb.paper.equations' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def agreeing_in(*prefixes):
    """The equations whose row in a saved table has a tick, which nbval holds them to."""
    cells = [
        cell for path in NOTEBOOKS if path.name.startswith(prefixes) for cell in read(path).cells
    ]
    assert not any("nbval" in f"{cell.source}{cell.metadata}".lower() for cell in cells)
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    text = "\n".join(output.get("data", {}).get("text/plain", "") for output in outputs)
    assert "not 0 ✗" not in text
    return {int(number) for number in re.findall(r"^ *(\d+) .* 0 ✓", text, flags=re.M)}


def test_each_equation_is_shown_agreeing_where_it_is_taught_and_in_the_appendix():
    assert agreeing_in("01", "02", "03", "04", "05") == set(EQUATIONS)
    assert agreeing_in("A") == set(range(20, 51))


def test_the_lessons_leave_the_slips_of_our_copy_to_the_appendix():
    for path in NOTEBOOKS[:7]:
        assert "our copy" not in path.read_text(encoding="utf-8").lower(), path.name
