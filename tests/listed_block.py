"""A Block with any options at all, for shapes that no Subsystem has."""

from redalloc_nb import Subsystem
from redalloc_nb.model.options import Block, Option


class Listed(Block):
    """Options given as (k, cost, risk)."""

    def __init__(self, *options, name="", note=""):
        self.name = name
        by_cost = sorted(options, key=lambda option: option[1])
        self._options = [
            Option("A", k, cost, risk, label=f"make {i + 1} × {k}", note=note)
            for i, (k, cost, risk) in enumerate(by_cost)
        ]

    @property
    def baseline(self):
        return Subsystem("A", 0.9, self._options[0].cost)

    def options(self):
        return self._options
