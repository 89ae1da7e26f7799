"""How much each place matters to the whole."""

from functools import cache
from typing import Any

import numpy as np

from ...base._arrays import Floats
from ._diagram import FAILS, WORKS, Logic
from ._structure import Module, chances


def importance(system: Any, risks: Floats) -> Any:
    """The frame of `Allocation.importance`."""
    import pandas as pd

    whole = getattr(system, "structure", None) or Module(
        "series", tuple(Module("place", place=i) for i in range(len(risks)))
    )
    # Modules fail independently, so both chances are products from the whole down to the place.
    found, waiting = np.empty((len(risks), 2)), [(whole, np.ones(2))]
    while waiting:
        module, above = waiting.pop()
        if module.kind == "place":
            found[module.place] = above
        else:
            within = _within(module, np.array([part.risk(risks) for part in module.parts]))
            waiting += zip(module.parts, above * within, strict=True)
    total = -np.expm1(-whole.risk(risks))
    share = -np.expm1(-risks) / total if total else np.zeros(len(risks))
    birnbaum, in_cut = found.T
    columns = {
        "birnbaum": birnbaum,
        "criticality": birnbaum * share,
        "fussell_vesely": in_cut * share,
    }
    return pd.DataFrame(columns, index=pd.Index(system.names, name="subsystem"))


def _within(module: Module, risks: Floats) -> Floats:
    """For each part, the chances that it decides and that the rest of one of its cuts is down."""
    p, q = chances(risks)
    if module.kind == "series":
        return np.column_stack([_product_of_others(p), np.ones(len(p))])
    if module.kind == "parallel":
        return np.column_stack([_product_of_others(q)] * 2)
    logic, parts = Logic(), range(len(risks))
    whole = logic.compose(module.diagram, list(map(logic.node, parts)))

    @cache
    def after_repairs(node: int) -> int:
        """True if repairing some parts, or none, would make the function true."""
        if node in (FAILS, WORKS):
            return node
        part, failed, working = logic.nodes[node]
        repaired = after_repairs(working)
        return logic.node(part, logic.choose(repaired, WORKS, after_repairs(failed)), repaired)

    @cache
    def chance(node: int) -> float:
        part, failed, working = logic.nodes[node]
        return (
            node if node in (FAILS, WORKS) else q[part] * chance(failed) + p[part] * chance(working)
        )

    # Neither is found as a difference, so a small one keeps its digits.
    branches = (logic.branches(whole, part) for part in parts)
    decides = [logic.choose(failed, FAILS, working) for failed, working in branches]
    return np.array([[chance(node), chance(after_repairs(node))] for node in decides])


def _product_of_others(values: Floats) -> Floats:
    return np.append(1, values[:-1].cumprod()) * np.append(values[:0:-1].cumprod()[::-1], 1)
