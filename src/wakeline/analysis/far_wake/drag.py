"""The far wake's mean drag and thrust, and its momentum thickness."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wakeline.analysis.far_wake.interpolated import FarWake
from wakeline.analysis.far_wake.station_covariance import Powers, StationErrors
from wakeline.array_type import Array
from wakeline.campaign.plan import Setup
from wakeline.fitting.covariance import Errors
from wakeline.fitting.intervals import Interval, around
from wakeline.results import datasets
from wakeline.results.estimates import Estimate
from wakeline.results.findings import Finding

_GROSS_RATIO = 1.3  # Chosen: far above the usual error of a thrust from a traverse.
_MAX_MISMATCH = 0.1  # Chosen: as for the comparison of a balance with the wake.
_NOTABLE_BLOCKAGE_EFFECT = 0.02  # of the thrust. Chosen: about the error of a good traverse.
# The shared sources that each station's error of the drag holds already.
_IN_STATION_ERRORS = ("stream_shape", "lost_vectors")


def _mean(values: Array, errors: Array, shared_errors: Array, shared: Array) -> Interval:
    """Average the stations' `values`.

    `shared_errors` are the parts of their standard `errors` that do not average out, and `shared`
    is the covariance of further common errors.
    """
    own_variances = np.maximum(errors**2 - shared_errors**2, 0)
    shared = shared + np.outer(shared_errors, shared_errors)
    total = Errors(np.diag(own_variances), np.diag(own_variances), shared)
    scatter = total.scatter(np.ones((len(values), 1)), values)
    half_width = total.half_width(np.full(len(values), 1 / len(values)), scatter)
    return around(values.mean(), half_width)


def _shared_covariance(values: Array, errors: StationErrors, powers: Powers) -> Array:
    """Give the covariance that shared errors cause in those `values` that are not NaN."""
    known = np.isfinite(values)
    sources = {name: one for name, one in errors.sources.items() if name not in _IN_STATION_ERRORS}
    total = replace(errors, sources=sources).total(powers)
    return total.take(known).mapped(np.diag(values[known])).shared


def mean_drag(stations: pd.DataFrame, errors: StationErrors | None = None) -> Estimate | None:
    """Compute the generator's drag coefficient from `stations`, with its 95 % interval.

    In a pressure gradient the momentum deficit is not the drag, so each station's value is first
    carried back to the generator. Give `errors` if the stations are those of a far wake.
    """
    gain = (1 + stations["speed_change"]) ** 2
    drag = gain * stations["drag_coefficient"] + stations["thrust_gradient_correction"].fillna(0)
    known = drag.notna()
    if not known.any():
        return None
    from_gradient = 2 * drag * stations["speed_change_se"]
    from_gradient += stations["thrust_gradient_error"].fillna(0)
    own = np.hypot(gain * stations["drag_coefficient_se"], from_gradient)
    common = np.hypot(gain * stations["drag_shared_error"].fillna(0), from_gradient)
    shared = np.zeros((known.sum(), known.sum()))
    if errors:
        shared = _shared_covariance(drag.to_numpy(), errors, errors.drag)
    values, standard_errors, shared_errors = np.array([drag, own, common])[:, known]
    return Estimate("drag", "coefficient", *_mean(values, standard_errors, shared_errors, shared))


def mean_thrust(stations: pd.DataFrame, errors: StationErrors | None = None) -> Estimate | None:
    """Compute the mean thrust coefficient of `stations`, with its 95 % interval.

    This is the thrust in that tunnel. Give `errors` if the stations are those of a far wake.
    """
    known = stations.dropna(subset="thrust_coefficient")
    if known.empty:
        return None
    # A base speed that was taken from elsewhere is too uncertain for an integral over the wake.
    is_narrow = stations["flags"].str.contains("narrow_traverse")
    if not is_narrow[known.index].all():
        stations = stations.copy()
        stations.loc[is_narrow, "thrust_coefficient"] = np.nan
        known = stations.dropna(subset="thrust_coefficient")
    columns = ["thrust_coefficient", "thrust_coefficient_se", "thrust_shared_error"]
    thrust, standard_errors, shared_errors = known[columns].to_numpy().T
    shared = np.zeros((len(known), len(known)))
    if errors:
        at_all_stations = stations["thrust_coefficient"].to_numpy()
        shared = _shared_covariance(at_all_stations, errors, errors.thrust)
    interval = _mean(thrust, standard_errors, shared_errors, shared)
    return Estimate("thrust", "wake_thrust_coefficient", *interval)


def thrust_from_pressure(profiles: xr.Dataset) -> Estimate | None:
    """Average the thrust that the measured pressure gives, if no far wake gives a thrust."""
    stations = datasets.frame(profiles, "station")
    if "thrust_from_pressure" not in stations:
        return None
    if stations.loc[stations["far_wake"], "thrust_coefficient"].count():
        return None
    # This thrust needs no base speed, so a flag on the base speed does not count against it.
    return mean_thrust(stations[stations["thrust_from_pressure"]].assign(flags=""))


def check_thrust(thrust: Estimate, stated: float | None) -> list[Finding]:
    """Warn if the wake's `thrust` coefficient disagrees with the `stated` one."""
    if not stated:
        return []
    comparison = (
        f"The wake gives a thrust coefficient of {thrust.value:.3g}, but `thrust_coefficient` "
        f"is {stated:g}, and the models use that."
    )
    if not 1 / _GROSS_RATIO < thrust.value / stated < _GROSS_RATIO:
        advice = "Check the generator's size, the unit of the lateral positions, and the speeds."
        return [Finding.of("drag_far_from_thrust", f"{comparison} {advice}")]
    if thrust.low <= stated <= thrust.high or abs(thrust.value / stated - 1) < _MAX_MISMATCH:
        return []
    advice = (
        "The wake's value includes this tunnel's blockage and any support that the traverse "
        "crosses. Check that the stated value does too, and check `inflow.speed`."
    )
    return [Finding.of("thrust_mismatch", f"{comparison} {advice}")]


def momentum_thickness(stations: pd.DataFrame, setup: Setup) -> float:
    """Compute θ/D from the stations' mean drag coefficient, or NaN without a positive drag.

    The drag is ρ U² θ per unit span in a planar wake, and 2π ρ U² θ² in a round wake.
    """
    drag = stations["drag_coefficient"].mean() / setup.area_factor
    if not drag > 0:
        return np.nan
    return float(drag / 2 if setup.planar else np.sqrt(drag / 16))


class Thrust(NamedTuple):
    estimate: Estimate | None  # None if there is neither a stated value nor a drag
    findings: list[Finding]


def find_thrust(wake: FarWake, setup: Setup) -> Thrust:
    """Return the stated thrust coefficient, or else the one that `wake` gives."""
    if setup.thrust_coefficient:
        return Thrust(Estimate("thrust", "thrust_coefficient", setup.thrust_coefficient), [])
    thrust = mean_thrust(wake.stations, wake.errors)
    if thrust is None:
        message = (
            "The models that need a thrust coefficient are skipped: none is stated, and the far "
            f"wake of '{wake.case}' gives no drag. State the generator's `thrust_coefficient`."
        )
        return Thrust(None, [Finding.of("no_thrust", message)])
    message = (
        f"`thrust_coefficient` is not stated, so the models use {thrust.value:.3f}, from the far "
        f"wake of '{wake.case}'. This is the thrust in that tunnel, not in free air."
    )
    drag = mean_drag(wake.stations)
    excess = thrust.value * np.cos(setup.yaw) / drag.value - 1 if drag else 0.0
    if abs(excess) > _NOTABLE_BLOCKAGE_EFFECT:
        message += (
            f" It differs by {100 * excess:+.1f} % from the drag coefficient, which is "
            "normalised by the speed beside the wake and leaves out blockage."
        )
    estimate = thrust._replace(parameter="thrust_coefficient")
    return Thrust(estimate, [Finding.of("thrust_from_momentum", message)])
