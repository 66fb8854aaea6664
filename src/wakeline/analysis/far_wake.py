"""Where the far wake starts."""

import numpy as np
from numpy.typing import NDArray

from wakeline.fitting.intervals import Array

_WINDOW = 0.25  # D
_DENSE = 5  # stations within the window


def find_far_wake(x: Array, r2: Array, threshold: float) -> NDArray[np.bool_]:
    """The stations from which `r2` stays above `threshold`.

    Where stations are dense, each takes the median of those around it, so that one noisy station
    does not move the start.
    """
    steady = r2.copy()
    for i, position in enumerate(x):
        if (near := np.abs(x - position) <= _WINDOW + 1e-9).sum() >= _DENSE:
            steady[i] = np.median(r2[near])
    return np.logical_and.accumulate(steady[::-1] > threshold)[::-1]
