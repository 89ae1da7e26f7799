"""A chain from lines such as `both -> one: 2 lam`. The text is parsed, never run."""

import re
from typing import Any

import sympy as sp

from ..errors import InputError

MAX_CHARACTERS = 10_000

_LONGEST_RATE = 80
_LINE = re.compile(r"(.+?)(?:->|→)(.+):(.+)")
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z][A-Za-z0-9_]*|\S")
_SPELLINGS = {"λ": "lambda", "lam": "lambda", "μ": "mu", "µ": "mu", "α": "alpha", "β": "beta"}
_SPELLINGS |= {"γ": "gamma", "δ": "delta", "ν": "nu", "−": "-", "·": "*", "×": "*"}


def read_transitions(text: str) -> dict[tuple[str, str], Any]:
    """One transition a line. Empty lines and anything after # are ignored."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"The transitions may take up to {MAX_CHARACTERS:,} characters.")
    transitions: dict[tuple[str, str], Any] = {}
    for number, line in enumerate(text.splitlines(), start=1):
        if not (line := line.partition("#")[0].strip()):
            continue
        try:
            arrow, rate = _transition(line)
            if arrow in transitions:
                raise InputError("this transition is already listed; add the rates in one line")
        except InputError as error:
            raise InputError(f"Line {number}, “{line[:60]}”: {error}.") from None
        transitions[arrow] = rate
    return transitions


def _transition(line: str) -> tuple[tuple[str, str], Any]:
    found = _LINE.fullmatch(line) if len(line) < 300 else None
    source, target, rate = (" ".join(x.split()) for x in found.groups()) if found else ("", "", "")
    if not (source and target) or re.search("->|→", target):
        raise InputError("write one transition as from -> to: rate")
    if len(rate) > _LONGEST_RATE:
        raise InputError(f"a rate may take up to {_LONGEST_RATE} characters")
    tokens = [_SPELLINGS.get(token, token) for token in reversed(_TOKEN.findall(rate))]
    value = _sum(tokens)
    if tokens:
        raise _unexpected(tokens[-1])
    return (source, target), value


def _sum(tokens: list[str]) -> Any:
    value = _product(tokens)
    while tokens and tokens[-1] in ("+", "-"):
        value += _product(tokens)  # which reads the sign
    return value


def _product(tokens: list[str]) -> Any:
    value, divided = _factor(tokens), False
    while tokens:
        if tokens[-1] in ("*", "/"):
            divided = tokens.pop() == "/"
            value *= _factor(tokens) ** (-1 if divided else 1)
        elif tokens[-1] == "(" or tokens[-1][0].isalpha():
            if divided:
                raise InputError("add brackets or a * to show what is divided by what")
            value *= _factor(tokens)
        else:
            break
    return value


def _factor(tokens: list[str]) -> Any:
    if not tokens:
        raise InputError("the rate stops short")
    token = tokens.pop()
    if token in ("+", "-"):
        return _factor(tokens) * (-1 if token == "-" else 1)
    if token == "(":
        value = _sum(tokens)
        if not tokens:
            raise InputError("a bracket is not closed")
        if tokens[-1] != ")":
            raise _unexpected(tokens[-1])
        tokens.pop()
        return value
    if token[0].isalpha():
        if token in ("exp", "log", "ln", "sqrt"):
            raise _unexpected(token)
        return sp.Symbol(token, positive=True)
    if not re.search("[0-9]", token):
        raise _unexpected(token)
    return sp.Integer(token) if token.isdigit() else sp.Float(float(token))


def _unexpected(token: str) -> InputError:
    return InputError(
        f"“{token}” does not fit here; a rate is made of numbers, names, + - * / and brackets"
    )
