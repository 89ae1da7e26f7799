"""Checks for the exercises. Those of notebook NN are in the module `nbNN`."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ..errors import InputError
from .verdicts import Verdict, Wrong

__all__ = ["check"]


def check(exercise: str, *answers: Any) -> Verdict:
    """Judge the answer to an exercise such as "2.1". A blank, `...`, is not judged."""
    notebook, _, number = str(exercise).partition(".")
    module = f"{__name__}.nb{notebook:0>2}"
    known = notebook.isdigit() and find_spec(module)
    judge = getattr(import_module(module), f"exercise_{number}", None) if known else None
    if judge is None:
        raise InputError(f"There is no exercise {exercise!r}. Exercises are named like '2.1'.")
    if not answers or any(map(_is_blank, answers)):
        return Verdict(None, "Replace each ... with your answer and run the cell again.")
    try:
        return Verdict(True, judge(*answers))
    except Wrong as mistake:
        return Verdict(False, str(mistake))
    except Exception as error:
        # An answer may be anything, a function with a bug of its own included.
        return Verdict(False, f"Trying your answer raised {type(error).__name__}: {error}")


def _is_blank(answer: Any) -> bool:
    if isinstance(answer, dict):
        return any(map(_is_blank, [*answer, *answer.values()]))
    if isinstance(answer, list | tuple):
        return any(map(_is_blank, answer))
    return answer is ...
