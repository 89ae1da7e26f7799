"""The step that the exact method and the front share: drop what another partial design beats."""

import numpy as np

from ...base._arrays import Floats, Ints


def undominated(load: Floats, loss: Floats, tolerance: float | Floats) -> Ints:
    """By rising load, the entries that lose less than every lighter one by over `tolerance`."""
    order = load.argsort(kind="stable")
    ordered = loss[order]
    least_before = np.empty(len(order))
    least_before[0] = np.inf
    np.minimum.accumulate(ordered[:-1], out=least_before[1:])
    ordered += tolerance[order] if isinstance(tolerance, np.ndarray) else tolerance
    return order[ordered < least_before]
