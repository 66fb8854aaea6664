"""Whether a ratio measured at several stations is 1 within a tolerance."""

from typing import NamedTuple

import numpy as np

from wakeline.fitting.intervals import Array, Line, margin


class Equivalence(NamedTuple):
    verdict: str
    low: Array  # the 95 % interval of the ratio's trend, at each station
    high: Array


def _lone_margins(x: Array, log_ratio: Array, errors: Array, tests: int) -> Array:
    """The margin of each station by itself, from the scatter of the others."""
    count = len(x)
    margins = [margin(0, 0, error, tests) for error in errors]
    for i in range(count if count > 3 else 0):
        others = np.arange(count) != i
        line = Line.fit(x[others], log_ratio[others], errors[others])
        margins[i] = max(margins[i], line.margin(tests))
    return np.array(margins)


def judge_ratio(
    x: Array, ratio: Array, relative_errors: Array, shared_error: float, tolerance: float
) -> Equivalence:
    """`holds` if the interval is inside the tolerance all along, `fails` if outside anywhere.

    From three stations on, the interval is that of a straight line through ln(ratio), so scatter
    between stations counts even where their own errors miss it. `shared_error` is the relative
    standard error common to all stations.
    """
    log_ratio, count = np.log(ratio), len(x)
    floor, ceiling = np.log(1 - tolerance), np.log(1 + tolerance)
    shared = margin(0, 0, shared_error)

    def outside(centre: Array, half_width: Array) -> bool:
        reach = np.hypot(half_width, shared)
        return bool(np.any((centre - reach > ceiling) | (centre + reach < floor)))

    if count >= 3:
        line = Line.fit(x, log_ratio, relative_errors)
        trend = np.array([line.at(station).value for station in x])
        spread = np.sqrt([line.leverage(station) for station in x])
        half_width = np.hypot(line.margin() * spread, shared)
        tests = count + 2  # each station by itself, and the two ends of the line
        alone = count > 3 and outside(
            log_ratio, _lone_margins(x, log_ratio, relative_errors, tests)
        )
        fails = alone or outside(trend, line.margin(tests) * spread)
    else:
        trend, half_width = log_ratio, np.hypot(margin(0, 0, 1) * relative_errors, shared)
        fails = outside(log_ratio, _lone_margins(x, log_ratio, relative_errors, count))
    low, high = trend - half_width, trend + half_width
    holds = min(low.min(), log_ratio.min()) >= floor and max(high.max(), log_ratio.max()) <= ceiling
    verdict = "fails" if fails else "holds" if holds else "inconclusive"
    return Equivalence(verdict, np.exp(low), np.exp(high))
