"""The reliability of a network as a formula in that of its members."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import sympy as sp

from ..errors import SearchLimit

_LARGEST_KNOT = 16


class _Verbatim(sp.Symbol):
    """A name that LaTeX would take for commands."""

    def _latex(self, _: Any) -> str:
        return r"\text{" + re.sub(r"[^\w .,'-]|_", "?", self.name) + "}"


def formula(module: Any, names: Sequence[str]) -> sp.Expr:
    """Series groups multiply, parallel ones multiply their failures, and knots are conditioned."""
    if module.kind == "place":
        name = names[module.place]
        return sp.Symbol(name) if re.fullmatch(r"[\w .-]+", name) else _Verbatim(name)
    parts = [formula(part, names) for part in module.parts]
    if module.kind == "series":
        return sp.Mul(*parts)
    if module.kind == "parallel":
        return 1 - sp.Mul(*(1 - part for part in parts))
    if len(parts) > _LARGEST_KNOT:
        raise SearchLimit(
            f"A formula is written for up to {_LARGEST_KNOT} members or groups that are neither in "
            f"series nor in parallel, and this network has {len(parts)}. Use evaluate for numbers."
        )
    _, *p = sp.ring([sp.Dummy() for _ in parts], sp.ZZ)
    whole = module.diagram.fold(lambda i, failed, working: (1 - p[i]) * failed + p[i] * working)
    return sp.Add(*(int(c) * sp.Mul(*compress(parts, powers)) for powers, c in whole.terms()))
