"""Is the drag the same at every far-wake station, as every scaling law assumes?"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.analysis.far_wake.station_covariance import StationErrors
from wakeline.array_type import Array
from wakeline.fitting.covariance import Errors, Scatter
from wakeline.results.findings import Finding

_MIN_STATIONS = 3  # one more than a level and a change
_LEAST_FREEDOM = 5  # Chosen: with fewer degrees of freedom, Student's t rises steeply.


class _Course(NamedTuple):
    """A way in which a quantity may change along x."""

    shape: Array  # from 0 to 1, at each station
    words: str  # with a place for the size of the change


class _Change(NamedTuple):
    log_ratio: float
    course: _Course


class DragChange(NamedTuple):
    description: str  # such as "jumps by +57 % between x/D = 4 and 5"
    # A law for C keeps C σ² constant, or C σ if planar, and so itself makes the drag drift.
    suits_law_on_peak: bool


def _courses(x: Array) -> Iterator[_Course]:
    """A drift, a jump between any two neighbouring stations, or one station that stands apart."""
    for along in (x, np.log(x)):
        drift = (along - along[0]) / np.ptp(along)
        yield _Course(drift, f"drifts by {{}} from x/D = {x[0]:.3g} to {x[-1]:.3g}")
    for i in range(1, len(x)):
        words = f"jumps by {{}} between x/D = {x[i - 1]:.3g} and {x[i]:.3g}"
        yield _Course(1.0 * (x >= x[i]), words)
    for at in x[1:-1]:
        yield _Course(1.0 * (x == at), f"jumps by {{}} at x/D = {at:.3g} alone")


def _pooled(scatter: Scatter) -> Scatter:
    """Pool a scatter of few residuals with the stations' own errors, or no change could show."""
    own = scatter.degrees_of_freedom
    total = max(own, _LEAST_FREEDOM)
    return Scatter(np.sqrt((own * scatter.factor**2 + total - own) / total), total)


def _find_change(x: Array, logs: Array, errors: Errors, tolerance: float) -> _Change | None:
    """Fit the likeliest course. Return it if it exceeds `tolerance`, the errors and the scatter."""
    courses = list(_courses(x))
    designs = [np.column_stack([np.ones(len(x)), course.shape]) for course in courses]
    scatters = [errors.scatter(design, logs) for design in designs]
    best = int(np.argmin([scatter.factor for scatter in scatters]))
    weights = (np.linalg.pinv(errors.whitening @ designs[best]) @ errors.whitening)[1]
    half_width = max(
        errors.unshared_half_width(weights, scatter, tests=len(courses))
        for scatter in (_pooled(scatters[best]), Scatter(1.0, 0))
    )
    change = float(weights @ logs)
    if abs(change) > max(half_width, np.log(1 + tolerance)):
        return _Change(change, courses[best])
    return None


def _change_of(stations: pd.DataFrame, name: str, tolerance: float) -> _Change | None:
    x, values, standard_errors = stations[["x_D", name, f"{name}_se"]].to_numpy().T
    return _find_change(x, np.log(values), Errors.independent(standard_errors / values), tolerance)


def find_drag_change(
    far: pd.DataFrame, errors: StationErrors, tolerance: float
) -> DragChange | None:
    """Look for a drift or a jump of the drag. Stations that give no thrust take no part.

    Blockage and a pressure gradient change the drag coefficient, but not the thrust coefficient.
    A tunnel that changes its speed does the reverse. So both coefficients have to change.
    """
    known = far[(far[["x_D", "thrust_coefficient", "drag_coefficient"]] > 0).all(axis=1)]
    if len(known) < _MIN_STATIONS:
        return None
    thrust = _change_of(known, "thrust_coefficient", tolerance)
    drag = _change_of(known, "drag_coefficient", tolerance)
    if thrust is None or drag is None:
        return None
    size = f"{100 * np.expm1(thrust.log_ratio):+.0f} %"
    logs = np.log(far[["deficit", "width_D", "base_speed"]].to_numpy()) @ errors.drag
    is_known = far.index.isin(known.index)
    small_deficit_drag = _find_change(
        known["x_D"].to_numpy(), logs[is_known], errors.total(errors.drag).take(is_known), tolerance
    )
    # Large errors can hide any change of C σ², so its estimate must be small too.
    estimated_change = np.polyfit(thrust.course.shape, logs[is_known], 1)[0]
    is_small = bool(abs(estimated_change) <= np.log(1 + tolerance))
    return DragChange(thrust.course.words.format(size), is_small and small_deficit_drag is None)


def describe(change: DragChange, is_explained: bool) -> Finding:
    """Report the `change`. If a law for C explains it, it is no warning."""
    message = f"The drag that the wake gives {change.description}. "
    if is_explained:
        message += (
            "That is as the fitted scaling law has it: a law for the peak deficit C keeps the drag "
            "constant only where the deficit is small."
        )
    else:
        message += (
            "A wake keeps its drag, so no scaling law is named, and the mean drag and the "
            "exponents are doubtful. Check whether the set-up changed between the stations, and "
            "whether each traverse spans the wake. Close to the generator the pressure is still "
            "recovering: `analysis.far_wake_from` starts the far wake later."
        )
    return Finding.of("drag_not_constant", message, minor=is_explained)
