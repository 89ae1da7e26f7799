"""The step that the exact method and the front share: drop what another partial design beats."""

import numpy as np

from ..model.numerics import Floats, Ints


def undominated(load: Floats, loss: Floats, tolerance: float | Floats) -> Ints:
    """By rising load, the entries that lose less than every lighter one by over `tolerance`."""
    order = load.argsort(kind="stable")
    ordered = loss[order]
    keep = np.ones(len(order), bool)
    margin = tolerance[order[1:]] if isinstance(tolerance, np.ndarray) else tolerance
    keep[1:] = ordered[1:] + margin < np.minimum.accumulate(ordered)[:-1]
    return order[keep]
