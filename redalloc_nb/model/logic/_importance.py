"""How much each place matters to the whole."""

from functools import cache
from typing import Any

import numpy as np

from ...base._arrays import Floats
from ._diagram import FAILS, ROOT, WORKS, Logic
from ._structure import Module, chances


def importance(system: Any, risks: Floats) -> Any:
    """The frame of `Allocation.importance`."""
    import pandas as pd

    whole = getattr(system, "structure", None) or Module(
        "series", tuple(Module("place", place=i) for i in range(len(risks)))
    )
    birnbaum, in_cut = _by_place(whole, risks)[np.argsort(whole.places)].T
    total = -np.expm1(-whole.risk(risks))
    share = -np.expm1(-risks) / total if total else np.zeros(len(risks))
    columns = {
        "birnbaum": birnbaum,
        "criticality": birnbaum * share,
        "fussell_vesely": in_cut * share,
    }
    return pd.DataFrame(columns, index=pd.Index(system.names, name="subsystem"))


def _by_place(module: Module, risks: Floats) -> Floats:
    """`_within` for each of its places. Modules fail independently, so the chances multiply."""
    if module.kind == "place":
        return np.ones((1, 2))
    within = _within(module, np.array([part.risk(risks) for part in module.parts]))
    return np.vstack([within[i] * _by_place(part, risks) for i, part in enumerate(module.parts)])


def _within(module: Module, risks: Floats) -> Floats:
    """For each part, the chances that it decides and that the rest of one of its cuts is down."""
    p, q = chances(risks)
    if module.kind == "series":
        return np.column_stack([_product_of_others(p), np.ones(len(p))])
    if module.kind == "parallel":
        return np.column_stack([_product_of_others(q)] * 2)
    logic = Logic()
    whole = module.diagram.fold(logic.node)

    @cache
    def after_repairs(node: int) -> int:
        """True if repairing some parts, or none, would make the function true."""
        if node in (FAILS, WORKS):
            return node
        part, failed, working = logic.nodes[node]
        repaired = after_repairs(working)
        return logic.node(part, logic.choose(repaired, WORKS, after_repairs(failed)), repaired)

    # Neither is found as a difference, so a small one keeps its digits.
    branches = (logic.branches(whole, part) for part in range(len(risks)))
    decides = [logic.choose(failed, FAILS, working) for failed, working in branches]
    wanted, chance = [[node, after_repairs(node)] for node in decides], [0.0, 1.0]
    for part, failed, working in logic.nodes[ROOT:]:  # each stands after those it leads to
        chance.append(q[part] * chance[failed] + p[part] * chance[working])
    return np.take(chance, wanted)


def _product_of_others(values: Floats) -> Floats:
    return np.append(1, values[:-1].cumprod()) * np.append(values[:0:-1].cumprod()[::-1], 1)
