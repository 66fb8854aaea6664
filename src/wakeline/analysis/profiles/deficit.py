"""The deficit profiles of all the stations of a case: their fits, flags and far wake."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.analysis.profiles import station_fit
from wakeline.analysis.profiles.common_shape import random_residuals
from wakeline.analysis.profiles.far_wake_extent import mark_far_wake
from wakeline.analysis.profiles.plane_errors import with_plane_errors
from wakeline.analysis.profiles.shifts import Shifts
from wakeline.analysis.profiles.station_fit import COLUMNS, Profile, StationFit
from wakeline.campaign.plan import Setup
from wakeline.campaign.schema.settings import ProfileSettings
from wakeline.fitting.intervals import Z95
from wakeline.models.yawed import largest_deflection
from wakeline.results.far_wake import far_wake_stations, is_not_gaussian
from wakeline.results.findings import Finding, at_stations

_OFF_CENTRE = 0.5  # D. Beyond this, the wake's centre is outside the generator's projection.

# A station's flag is also a finding code. Each text follows "At x/D = …".
_FLAG_MESSAGES = {
    "few_points": "the profile has fewer than five usable points, so nothing is fitted",
    "no_gaussian": (
        "no Gaussian could be fitted, so no deficit or width is given. The wake must be deeper "
        "than the noise, and at least three points must lie inside the wake"
    ),
    "reversed_flow": (
        "points with reversed flow leave a hole in the profile. No drag is given, and any fitted "
        "Gaussian rests on the sides of the wake alone"
    ),
    "gap": "two neighbouring points in the wake are over two widths σ apart, so no drag is given",
    "off_axis": (
        "the line of points misses the generator's axis, so the fitted deficit is not the wake's "
        "peak and no drag is given. Check `origin`"
    ),
    "radius_only": (
        "the traverse lies on one side of the axis, and no Gaussian finds the wake's centre on it, "
        "so the velocities give no drag. The double Gaussian is fitted to the traverse and its "
        "mirror image"
    ),
    "wake_not_contained": "the traverse ends inside the wake, so no drag is given",
    "one_sided": (
        "the traverse ends inside the wake on one side, so the drag is computed from the other side"
    ),
    "merged_peaks": (
        "the deficit's two peaks cannot be fitted separately, so a symmetric pair or a single "
        "Gaussian is fitted instead"
    ),
    "off_centre": (
        "the wake's centre is over D/2 from where it is expected. Check `origin`, and state "
        "`yaw` if the rotor is yawed"
    ),
}


class DeficitFits(NamedTuple):
    """The tables with the results of the fits added, and the fit of each station."""

    stations: pd.DataFrame
    points: pd.DataFrame
    fits: list[StationFit]
    findings: list[Finding]


def _fit_gaussian(
    line: pd.DataFrame, station: pd.Series, shifts: Shifts, inflow_speed: float, setup: Setup
) -> StationFit:
    flags = [station["flags"]] if station["flags"] else []
    if "reversed_flow" in " ".join(line["point_flags"].unique()):
        flags.append("reversed_flow")
    # A base speed measured beside the wake drifts with the tunnel, so the drift cancels.
    drift = setup.uncertainty.speed_station if setup.base_flow.is_prescribed else 0.0
    usable = line["point_deficit"].notna().to_numpy()
    profile = Profile(
        y=line["lateral_D"].to_numpy()[usable],
        deficit=line["point_deficit"].to_numpy()[usable],
        errors=line["point_deficit_se"].to_numpy()[usable],
        base_error=max(station["base_speed_se"] / station["base_speed"], drift),
        shifts=shifts,
    )
    fit = station_fit.fit_single(profile, float(station["base_speed"]) / inflow_speed, tuple(flags))
    if fit.single is None or np.isnan(station["plane_r2"]):
        return fit
    # The azimuthal mean of a cross-plane may be Gaussian although the plane is not.
    values = {name: min(fit.values[name], station["plane_r2"]) for name in ("r2", "r2_above_noise")}
    plane_residual = np.sqrt((1 - station["plane_r2"]) * profile.deficit.var())
    values["residual_rms"] = max(fit.values["residual_rms"], plane_residual)
    return with_plane_errors(fit.with_values(values), station)


def _with_far_wake_errors(fits: list[StationFit], stations: pd.DataFrame) -> list[StationFit]:
    """Take the shape that the far wake's traverses share out of their errors."""
    far = far_wake_stations(stations[~stations["cross_plane"]]).index
    traverses = {i: fits[i] for i in far if fits[i].single}
    residuals = random_residuals(traverses, list(traverses), np.zeros(len(fits), dtype=bool))
    return [
        station_fit.with_errors(fit, residuals[i]) if i in residuals else fit
        for i, fit in enumerate(fits)
    ]


def _complete(
    fit: StationFit, station: pd.Series, setup: Setup, settings: ProfileSettings
) -> StationFit:
    """Add the double Gaussian in the near wake, and the integrals."""
    hub = 0.0 if np.isnan(station["streamline_D"]) else station["streamline_D"]
    if not station["far_wake"] and not {"few_points", "reversed_flow"} & set(fit.flags):
        if setup.is_round and station_fit.is_radius_of_near_wake(fit, hub):
            fit = fit.with_flag("radius_only")
        fit = station_fit.with_pair(fit, hub)
    if fit.pair and not fit.single:
        fit = fit.with_flag("not_gaussian")
    integrated_over_plane = station["cross_plane"] and setup.is_compact
    if not integrated_over_plane:
        off_axis = station["off_axis_D"]
        fit = station_fit.with_integrals(fit, setup, settings.edge_deficit, off_axis, hub)
    # The centre of a wake that fills the traverse is too uncertain to blame the `origin`.
    distance = abs(fit.values.get("centre_D", hub) - hub)
    distance -= largest_deflection(np.array([station["x_D"]]), setup.yaw)[0]
    if distance > _OFF_CENTRE + Z95 * np.nan_to_num(fit.values.get("centre_D_se", 0.0)):
        fit = fit.with_flag("off_centre")
    return fit


def _with_curves(points: pd.DataFrame, fits: list[StationFit]) -> pd.DataFrame:
    """Add the value of each fitted curve at each point."""
    single, double = np.full(len(points), np.nan), np.full(len(points), np.nan)
    for fit, (_, line) in zip(fits, points.groupby("station_index"), strict=True):
        if fit.single:
            single[line.index] = fit.single(line["lateral_D"].to_numpy())
        if fit.pair:
            double[line.index] = fit.pair(line["lateral_D"].to_numpy())
    return points.assign(gaussian_fit=single, double_fit=double)


def _explain_not_gaussian(stations: pd.DataFrame) -> list[Finding]:
    # Cross-planes have a finding of their own stage, and `far_wake_from` has one too.
    flagged = stations[is_not_gaussian(stations) & ~stations["cross_plane"]]
    if flagged.empty:
        return []
    message = (
        f"At {at_stations(flagged['x_D'])} one Gaussian does not describe the profile, so "
        "`deficit` and `width_D` are not the wake's peak and width. Use `smooth_peak_deficit` "
        "and `outer_half_width_D`, as the figures do."
    )
    # A near wake upstream of a far wake is expected.
    return [Finding.of("not_gaussian", message, minor=stations["far_wake"].any())]


def _explain_flags(stations: pd.DataFrame, fits: list[StationFit], setup: Setup) -> list[Finding]:
    findings = []
    for flag, text in _FLAG_MESSAGES.items():
        # A station with no base speed has a finding of the base flow already.
        flagged = np.array([flag in fit.flags for fit in fits]) & stations["base_speed"].notna()
        if flagged.any():
            message = f"At {at_stations(stations['x_D'][flagged])} {text}."
            findings.append(Finding.of(flag, message, minor=flag == "reversed_flow"))
    findings += _explain_not_gaussian(stations)
    if not (setup.is_round or setup.planar or stations["cross_plane"].all()):
        message = (
            "The generator is neither round nor two-dimensional, so one line through its wake "
            "does not give the drag. Measure a cross-plane to get the drag."
        )
        findings.append(Finding.of("no_drag", message))
    return findings


def fit_deficits(
    stations: pd.DataFrame,
    points: pd.DataFrame,
    shifts: list[Shifts],
    inflow_speed: float,
    setup: Setup,
    settings: ProfileSettings,
) -> DeficitFits:
    """Fit and integrate the deficit of each station, and mark the far wake. Lengths are over D."""
    stations, findings = stations.copy(), []
    fits = [
        _fit_gaussian(line, stations.iloc[i], shifts[i], inflow_speed, setup)
        for i, (_, line) in enumerate(points.groupby("station_index"))
    ]
    for _, behind_row in stations.groupby("row"):
        row_fits = [fits[i] for i in behind_row.index]
        extent = mark_far_wake(behind_row, row_fits, setup, settings)
        stations.loc[behind_row.index, "far_wake"] = extent.far
        for i in behind_row.index[extent.not_gaussian]:
            fits[i] = fits[i].with_flag("not_gaussian")
        findings += extent.findings
    fits = _with_far_wake_errors(fits, stations)
    fits = [_complete(fit, stations.iloc[i], setup, settings) for i, fit in enumerate(fits)]
    stations[COLUMNS] = pd.DataFrame([fit.values for fit in fits], columns=COLUMNS, dtype=float)
    stations["profile_shape"] = [fit.shape for fit in fits]
    stations["flags"] = [" ".join(fit.flags) for fit in fits]
    findings += _explain_flags(stations, fits, setup)
    return DeficitFits(stations, _with_curves(points, fits), fits, findings)
