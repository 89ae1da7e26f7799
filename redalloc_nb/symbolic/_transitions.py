"""Checks on the description of a chain, each naming the state or arrow at fault."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from numbers import Real
from typing import Any

import sympy as sp

from ..errors import InputError
from ._graph import reached

MAX_STATES = 5000  # a square array of this size takes 200 MB
_SMALLEST, _LARGEST = 1e-100, 1e100

Arrow = tuple[Hashable, Hashable]


def checked_transitions(transitions: Any) -> dict[Arrow, Any]:
    if not isinstance(transitions, Mapping) or not transitions:
        raise InputError(
            "A chain needs at least one transition, in a mapping such as {('up', 'down'): 0.001}."
        )
    checked = {}
    for arrow, rate in transitions.items():
        if not (isinstance(arrow, tuple) and len(arrow) == 2):
            raise InputError(f"A transition must be a pair (from, to), not {arrow!r}.")
        if arrow[0] == arrow[1]:
            raise InputError(f"The transition from {arrow[0]!r} to itself has no effect; drop it.")
        what = f"The rate from {arrow[0]!r} to {arrow[1]!r}"
        checked[arrow] = checked_amount(what, rate)
        if any(symbol.name in ("s", "t") for symbol in checked[arrow].free_symbols):
            raise InputError(f"{what} must be constant, and {rate} uses t or s.")
    return checked


def checked_amount(what: str, value: Any) -> Any:
    """A rate or a time as a SymPy expression. Text is refused, since SymPy would run it."""
    if not isinstance(value, Real | Decimal | sp.Expr) or isinstance(value, bool):
        raise InputError(f"{what} must be a number or a SymPy expression, not {value!r}.")
    amount = sp.sympify(value)
    if amount.is_Number and (value == 0 or _SMALLEST <= float(amount) <= _LARGEST):
        return amount  # the usual case; asking SymPy would slow a large chain
    if fault := _fault(amount):
        raise InputError(f"{what} must {fault}.")
    return amount


@lru_cache(maxsize=1024, typed=True)
def _fault(amount: Any) -> str | None:
    signed = amount if amount.is_number else sp.posify(amount)[0]
    if amount.has(sp.nan, sp.oo, -sp.oo, sp.zoo, sp.I) or signed.is_real is False:
        return f"be real and finite, not {amount}"
    if signed.is_negative:
        return f"not be negative, and it is {sp.sstr(amount, full_prec=False)}"
    if amount.is_number and not amount.is_zero and not _SMALLEST <= float(amount) <= _LARGEST:
        return f"be 0 or from 1e-100 to 1e100, not {amount.evalf(3)!s}"
    return None


def exact(amount: Any) -> Any:
    """Decimals as the fractions that were typed, so that equal poles are seen to be equal."""
    if amount.is_number and not amount.is_Rational:
        return sp.Rational(repr(float(amount)))
    if amount.is_Atom:
        return amount
    return amount.func(*map(exact, amount.args))


def checked_states(
    transitions: Mapping[Arrow, Any], start: Any, failed: Any
) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]]:
    """The working states, the start first, and the failed states."""
    states = list(dict.fromkeys(state for arrow in transitions for state in arrow))
    if len(states) > MAX_STATES:
        raise InputError(f"A chain may have up to {MAX_STATES:,} states, not {len(states):,}.")
    known = ", ".join(map(repr, states[:12])) + (", …" if len(states) > 12 else "")
    if start not in states:
        raise InputError(f"The start, {start!r}, is not a state. The states are {known}.")
    alone = isinstance(failed, str) or not isinstance(failed, Iterable) or failed in states
    failed = [failed] if alone else list(failed)
    if not failed:
        raise InputError(f"Name at least one failed state. The states are {known}.")
    named = set(states)
    for state in failed:
        if not isinstance(state, Hashable) or state not in named:
            raise InputError(f"The failed state {state!r} is not a state. The states are {known}.")
        if state == start:
            raise InputError(f"The start, {start!r}, must not be a failed state.")
    # A rate of 0, as with perfect coverage, may cut off some failed states, but not all.
    down, drawn = set(failed), reached(transitions, start)
    live = [arrow for arrow, rate in transitions.items() if not is_zero(rate)]
    can_fail = len(live) == len(transitions) or not down.isdisjoint(reached(live, start))
    for state in failed:
        if state not in drawn or not can_fail:
            raise InputError(f"The failed state {state!r} cannot be reached from {start!r}.")
    working = (start, *(state for state in states if state != start and state not in down))
    return working, tuple(state for state in states if state in down)


def is_zero(rate: Any) -> bool:
    return not rate if rate.is_Number else bool(rate.is_zero)
