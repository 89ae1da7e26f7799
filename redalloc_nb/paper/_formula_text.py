"""One text, read two ways: as a SymPy value to check, and as LaTeX in the order it was typed.

SymPy reorders and merges terms, so its own LaTeX would not look like the printed page. The text
is Python arithmetic, where p1 is p₁(t), dp1 its derivative, P1 its transform and LR that of R.
Only the package's own text comes here, never a user's.
"""

import ast
from functools import cache
from typing import Any

import sympy as sp

from ..symbolic import symbols
from ..symbolic.any_k import j, k

_STATES = range(1, 4)
NAMES: dict[str, Any] = {
    **{name: each for name, each in vars(symbols).items() if isinstance(each, sp.Symbol)},
    **{f"p{i}": sp.Function(f"p_{i}")(symbols.t) for i in _STATES},
    **{f"dp{i}": sp.Function(f"p_{i}")(symbols.t).diff(symbols.t) for i in _STATES},
    **{f"P{i}": sp.Function(f"P_{i}")(symbols.s) for i in _STATES},
    "j": j,
    "k": k,
    "Sum": lambda term, *limits: sp.Sum(term, limits),
}
_LATEX = {
    **{f"dp{i}": f"p_{{{i}}}'(t)" for i in _STATES},
    **{f"p{i}": f"p_{{{i}}}(t)" for i in _STATES},
    **{f"P{i}": f"P_{{{i}}}(s)" for i in _STATES},
    "A": r"\mathbf{A}",
    "LR": r"\mathcal{R}",
    "lam_dc": r"\lambda_{dc}",
    "lam_dc5": r"\lambda'_{dc}",
    "lam_dcr": r"\lambda_{dcr}",
}
# How tightly a piece of LaTeX holds together; a looser one needs brackets inside a tighter one.
_SUM, _SIGNED, _PRODUCT, _ATOM = range(4)


@cache
def value_of(text: str) -> Any:
    """The expression or matrix, with decimals read exactly."""
    value = sp.sympify(text, locals=dict(NAMES), rational=True)
    return sp.ImmutableMatrix(value) if isinstance(value, list) else value


def latex_of(text: str) -> str:
    """LaTeX with the terms in the order of the text."""
    return _latex(ast.parse(text, mode="eval").body)


def _latex(node: ast.expr, needed: int = _SUM) -> str:
    latex, holds = _piece(node)
    return latex if holds >= needed else rf"\left({latex}\right)"


def _piece(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.Constant(value):
            return str(value), _ATOM
        case ast.Name(name):
            return _LATEX.get(name) or sp.latex(NAMES.get(name, sp.Symbol(name))), _ATOM
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{_latex(operand, _PRODUCT)}", _SIGNED
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            between = "+" if isinstance(sign, ast.Add) else "-"
            return f"{_latex(left)} {between} {_latex(right, _PRODUCT)}", _SUM
        case ast.BinOp(left, ast.Mult(), right):
            second = _latex(right, _PRODUCT)
            times = r" \cdot " if second.startswith(r"\frac") else " "
            return _latex(left, _SIGNED) + times + second, _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}", _PRODUCT
        case ast.BinOp(left, ast.Pow(), right):
            return f"{_latex(left, _ATOM)}^{{{_latex(right)}}}", _PRODUCT
        case ast.Call(ast.Name("exp"), [power]):
            return f"e^{{{_latex(power)}}}", _PRODUCT
        case ast.Call(ast.Name("ln"), [argument]):
            return rf"\ln {_latex(argument, _ATOM)}", _PRODUCT
        case ast.Call(ast.Name("factorial"), [argument]):
            return f"{_latex(argument, _ATOM)}!", _PRODUCT
        case ast.Call(ast.Name("Sum"), [term, index, first, last]):
            limits = f"_{{{_latex(index)}={_latex(first)}}}^{{{_latex(last)}}}"
            return rf"\sum{limits} {_latex(term, _PRODUCT)}", _PRODUCT
        case ast.Call(function, arguments):
            return f"{_latex(function)}({', '.join(map(_latex, arguments))})", _ATOM
        case ast.List([ast.List(), *_] as rows):
            body = r" \\ ".join(map(_latex, rows))
            return rf"\left[\begin{{matrix}}{body}\end{{matrix}}\right]", _ATOM
        case ast.List(entries):
            return " & ".join(map(_latex, entries)), _ATOM
    raise ValueError(f"No LaTeX for {ast.unparse(node)}.")
