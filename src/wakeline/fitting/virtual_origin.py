"""Least squares for laws that are linear once their virtual origin x₀ is fixed.

That makes the profile likelihood exact and cheap: a scan over x₀, and a closed form at each step.
"""

from collections.abc import Callable
from typing import NamedTuple

import lmfit
import numpy as np
from scipy.optimize import brentq

from wakeline.fitting.intervals import Array, Interval, margin, rms

# Takes ln(x − x₀) at the stations, and gives the matrix that maps coefficients to the target.
Design = Callable[[Array], Array]

# The scan runs over the distance from x₀ to the first station, in lengths of the measured range.
_NEAREST, _FURTHEST = 1e-3, 30.0
_STEPS = 200


class OriginFit(NamedTuple):
    origin: Interval
    coefficients: list[Interval]
    residual: float  # rms
    has_minimum: bool  # false when the best x₀ is at an end of the scan


class Scan(NamedTuple):
    step: float  # the best ln(x₁ − x₀)
    has_minimum: bool
    steps: Array
    sums: Array  # of squared residuals


def best_step(x: Array, residuals: Callable[[float], Array]) -> Scan:
    """Scan ln(x₁ − x₀), and polish its best value."""
    steps = np.log(np.geomspace(_NEAREST, _FURTHEST, _STEPS) * np.ptp(x))
    sums = np.array([np.sum(residuals(step) ** 2) for step in steps])
    i = int(sums.argmin())
    if i in (0, _STEPS - 1):
        return Scan(steps[i], False, steps, sums)
    start = lmfit.create_params(step={"value": steps[i], "min": steps[i - 1], "max": steps[i + 1]})
    best = lmfit.minimize(lambda p: residuals(p["step"].value), start, "least_squares", gtol=1e-15)
    return Scan(best.params["step"].value, True, steps, sums)


def fit_with_origin(x: Array, design: Design, target: Array, known_error: float) -> OriginFit:
    """Fit on ascending `x`. `known_error` is the rms standard error of `target`."""

    def solve(log_distance: float) -> tuple[Array, Array, Array]:
        matrix = design(np.log(x - x[0] + np.exp(log_distance)))
        inverse = np.linalg.pinv(matrix)
        coefficients = inverse @ target
        return coefficients, matrix @ coefficients - target, np.sum(inverse**2, axis=1)

    def squares(log_distance: float) -> float:
        return float(np.sum(solve(log_distance)[1] ** 2))

    best, has_minimum, scan, sums = best_step(x, lambda step: solve(step)[1])
    coefficients, residuals, _ = solve(best)
    least, freedom = float(residuals @ residuals), len(target) - len(coefficients) - 1
    limit = least + margin(np.sqrt(least / freedom), freedom, max(known_error, 1e-9)) ** 2

    inside = np.append(scan[sums <= limit], best)
    ends = []
    for end, beyond in (
        (inside.min(), scan[scan < inside.min()][-1:]),
        (inside.max(), scan[scan > inside.max()][:1]),
    ):
        ends.append(brentq(lambda s: squares(s) - limit, end, beyond[0]) if len(beyond) else end)
    is_open = sums[-1] <= limit

    lows, highs = [], []
    for step in [best, *np.linspace(ends[0], ends[1], _STEPS // 2)]:
        centre, misfit, leverage = solve(step)
        slack = limit - float(misfit @ misfit)
        reach = np.sqrt(max(slack, 0) * leverage) if slack > -1e-6 * limit else np.nan
        lows.append(centre - reach)
        highs.append(centre + reach)
    low, high = np.nanmin(lows, axis=0), np.nanmax(highs, axis=0)
    if is_open:
        # A bound that is still moving where the scan stops is no bound.
        low[np.isclose(low, lows[-1])] = np.nan
        high[np.isclose(high, highs[-1])] = np.nan
    origin = Interval(
        float(x[0] - np.exp(best)),
        np.nan if is_open else float(x[0] - np.exp(ends[1])),
        float(x[0] - np.exp(ends[0])),
    )
    intervals = [Interval(*map(float, row)) for row in zip(coefficients, low, high, strict=True)]
    return OriginFit(origin, intervals, rms(residuals), has_minimum)
