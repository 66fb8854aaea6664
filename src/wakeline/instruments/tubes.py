"""Finding the faulty tubes of a rake.

A wake also sets a tube apart from its neighbours, so a run counts against a tube only when the
profile around it is otherwise flat or smooth.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_CONTRAST = 4  # a fault is this many times the disagreement among the neighbours
_DEAD = 0.02  # of the free stream's dynamic pressure, in mean and in rms


class Fault(NamedTuple):
    tube: int
    size: float  # over the free stream's dynamic pressure
    runs: int
    certain: bool


def _neighbours(tube: int, count: int) -> list[int]:
    start = min(max(tube - 2, 0), count - 5)
    return [i for i in range(start, start + 5) if i != tube]


def _off_cubic(y: Array, q: Array, tube: int) -> Array:
    near = _neighbours(tube, len(y))
    weights = [np.prod([(y[tube] - y[k]) / (y[j] - y[k]) for k in near if k != j]) for j in near]
    return q[:, tube] - q[:, near] @ np.array(weights)


def _departure(y: Array, q: Array, tube: int) -> tuple[Array, Array]:
    """For each run, how far the tube is off, and how far off it could be without a fault."""
    near = _neighbours(tube, len(y))
    median = np.median(q[:, near], axis=1)
    off = q[:, tube] - median
    doubt = _CONTRAST * np.median(np.abs(q[:, near] - median[:, None]), axis=1)
    if tube in (0, len(y) - 1):
        # An end tube may be the only one outside the wake.
        inner = q[:, 1 if tube == 0 else -2]
        return off, np.maximum(doubt, _CONTRAST * np.abs(inner - median))
    if tube in (1, len(y) - 2):
        return off, doubt
    # On a slope or a bend, a fault is a spike whose removal leaves a smooth curve.
    spike = _off_cubic(y, q, tube)
    mended = q.copy()
    mended[:, tube] -= spike
    inside = [j for j in near if 0 < j < len(y) - 1]
    rough = _CONTRAST * np.abs([_off_cubic(y, mended, j) for j in inside]).max(axis=0)
    off, doubt = np.where(rough < doubt, spike, off), np.minimum(rough, doubt)
    # A wake only a few tubes wide looks like a fault, but drags both neighbours with it.
    depth = 1 - q[:, tube - 2 : tube + 3]
    dragged = np.minimum(depth[:, 1] - depth[:, 0], depth[:, 3] - depth[:, 4]) > 0.03 * depth[:, 2]
    narrow = dragged & (off < 0) & (np.minimum(depth[:, 0], depth[:, 4]) < 0.1 * depth[:, 2])
    return off, np.where(narrow, np.inf, doubt)


def _judge(y: Array, q: Array, tube: int, tolerance: float) -> Fault | None:
    off, doubt = _departure(y, q, tube)
    against = np.abs(off) > np.maximum(doubt, tolerance)
    if not against.any():
        return None
    size = float(off[against][np.argsort(off[against])[against.sum() // 2]])
    # One run that would have shown such a fault, and does not, clears the tube.
    if np.any((off / size < 0.4) & (against | (doubt < abs(size)))):
        return None
    return Fault(tube, size, int(against.sum()), 2 * against.sum() >= len(q))


def find_faults(y: Array, mean: Array, rms: Array, tolerance: float) -> list[Fault]:
    """Faults from the mean and rms dynamic pressure (runs by tubes) of tubes at offsets `y`."""
    free_stream = np.quantile(mean, 0.8, axis=1, keepdims=True)
    usable = free_stream[:, 0] > 0
    if not usable.any():
        return []
    q, noise = mean[usable] / free_stream[usable], rms[usable] / free_stream[usable]
    dead = ((np.abs(q) < _DEAD) & (noise < _DEAD / 2)).all(axis=0)
    faults = [Fault(int(tube), -1.0, len(q), True) for tube in np.flatnonzero(dead)]
    live = np.flatnonzero(~dead)
    live = live[np.unique(y[live], return_index=True)[1]]
    while len(live) >= 5:
        judged = [_judge(y[live], q[:, live], i, tolerance) for i in range(len(live))]
        found = [fault._replace(tube=int(live[fault.tube])) for fault in judged if fault]
        if not any(fault.certain for fault in found):
            return faults + [fault for fault in found if 4 * fault.runs >= len(q)]
        # The worst goes first, because it distorts its neighbours' comparison.
        worst = max((fault for fault in found if fault.certain), key=lambda f: abs(f.size))
        faults.append(worst)
        live = live[live != worst.tube]
    return faults
