"""Checks for notebook 05."""

import math
from typing import Any

from ..errors import InputError
from ..model.structures import STRUCTURES, find_structure
from ..model.subsystem import Subsystem
from ..symbolic.chain import Chain
from ..symbolic.symbols import lam, r
from ._expressions import as_root, expect_expression
from .verdicts import Wrong, expect_number

_TYPICAL = {"beta": 80, "gamma": 40, "delta": 50}
_TARGET = 0.004


def exercise_1(answer: Any) -> str:
    right = _with_running(5, 3, 1)
    slips = [
        (_with_running(5, 4, 3), "That is plain 5MR. Here the logic switches good computers off."),
        (_with_running(5, 4, 1), "After the first failure only three run, so the next rate is 3λ."),
        (_with_running(5, 3), "The last computer alone is a working state too."),
    ]
    expect_expression(answer, right, "Solve the chain with 5, 3 and then 1 running.", slips)
    return f"At r = 0.9 its unreliability is {1 - right.subs(r, 0.9):.4f}."


def exercise_2(answer: Any) -> str:
    plain = Subsystem("E", 0.99, beta=80).risk(3)
    simplex = -math.log(Chain.for_type("G", 3).in_terms_of_r().subs(r, 0.99))
    least = -math.log(0.99) / (plain - simplex)
    slips = [
        (80, "With δ = β, TMR/Simplex is well ahead. It can afford weaker logic."),
        (1 / least, "That is 1/δ."),
    ]
    if (delta := as_root(answer)) != math.ceil(least):
        expect_number(delta, least, "Set equation 41 equal to equation 26.", slips, 2e-3)
    return f"The logic may fail up to {80 / least:.1f} times as often as the plain voter."


def exercise_3(rocket_type: Any, rocket_k: Any, signal_k: Any) -> str:
    try:
        letter = find_structure(rocket_type).letter
    except InputError:
        raise Wrong('Give the type as a letter in quotes, such as "E".') from None
    fewest = {each: _fewest(each) for each in "EFGH"}
    if letter not in fewest:
        raise Wrong(f"Type {letter} cannot tell that a computer has failed. Choose from E to H.")
    if fewest[letter] == math.inf:
        raise Wrong(f"Type {letter} does not reach the target at any of its sizes.")
    if fewest[letter] > min(fewest.values()):
        raise Wrong(f"Type {letter} needs {fewest[letter]} computers. Another type needs fewer.")
    advice = f"The type is right. Find its first k with Q at most {_TARGET}."
    expect_number(rocket_k, fewest[letter], advice)
    expect_number(signal_k, fewest["H"], "The rocket is right. Do the same for type H.")
    return f"Failing safely takes {fewest['H']} computers in place of {fewest[letter]}."


def _with_running(*counts: int) -> Any:
    arrows = {(i, i + 1): count * lam for i, count in enumerate(counts)}
    return Chain(arrows, start=0, failed=[len(counts)]).in_terms_of_r()


def _fewest(letter: str) -> float:
    parameters: Any = {name: _TYPICAL[name] for name in STRUCTURES[letter].parameters}
    unit = Subsystem(letter, 0.9, **parameters)
    enough = (k for k in unit.admissible_k if unit.unreliability(k) <= _TARGET)
    return min(enough, default=math.inf)
