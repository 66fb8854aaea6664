"""Integrals of a measured deficit profile. Lengths are over D."""

import numpy as np
from scipy.interpolate import PchipInterpolator

from wakeline.fitting.intervals import Array

_STEPS = 400


def _sides(y: Array, values: Array, centre: float, reach: float) -> list[tuple[Array, Array]]:
    """(r, values) on each side of `centre`, out to `reach` or to the traverse's end."""
    curve = PchipInterpolator(y, values)
    sides = []
    for sign, end in ((-1, y[0]), (1, y[-1])):
        r = np.linspace(0, np.clip(sign * (end - centre), 0, reach), _STEPS)
        sides.append((r, curve(centre + sign * r)))
    return sides


def _mean_over_sides(
    y: Array, values: Array, centre: float, reach: float, complete: list[bool], planar: bool
) -> float:
    """∫ values dr (planar) or ∫ values r dr. Symmetry may stand in for one side of a round wake."""
    integrals = [
        np.trapezoid(side * (1 if planar else r), r)
        for (r, side), ok in zip(_sides(y, values, centre, reach), complete, strict=True)
        if ok
    ]
    return float(np.mean(integrals)) if len(integrals) >= (2 if planar else 1) else np.nan


def closed_sides(deficit: Array, edge_deficit: float) -> list[bool]:
    """Whether the traverse gets out of the wake, on its low and on its high side."""
    peak = int(deficit.argmax())
    ends = (deficit[: peak + 1][:2], deficit[peak:][-2:])
    return [bool(end.min() < edge_deficit * deficit[peak]) for end in ends]


def drag_coefficient(
    y: Array, deficit: Array, centre: float, reach: float, closed: list[bool], planar: bool
) -> float:
    """2 ∫ u (1 − u) dy, or 16 ∫ u (1 − u) r dr. NaN if the traverse stays in the wake."""
    mean = _mean_over_sides(y, deficit * (1 - deficit), centre, reach, closed, planar)
    return (4 if planar else 16) * mean


def integral_width(
    y: Array, deficit: Array, centre: float, reach: float, closed: list[bool]
) -> float:
    """∫ deficit dy over the measured peak; √(2π) σ for a Gaussian."""
    return 2 * _mean_over_sides(y, deficit, centre, reach, closed, planar=True) / deficit.max()


def projected_deficit(y: Array, deficit: Array, closed: list[bool], planar: bool) -> float:
    """The mean deficit over the generator's projection, |y| < 1/2."""
    if not y[0] <= 0 <= y[-1]:
        return np.nan
    covered = [closed[0] or y[0] <= -0.5, closed[1] or y[-1] >= 0.5]
    return (2 if planar else 8) * _mean_over_sides(y, deficit, 0.0, 0.5, covered, planar)
