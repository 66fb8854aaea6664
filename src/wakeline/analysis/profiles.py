"""The profile stage: every station fitted, and the far wake marked."""

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import datasets
from wakeline.analysis import intensity
from wakeline.analysis.far_wake import find_far_wake
from wakeline.analysis.profile import COLUMNS, Profile
from wakeline.campaign.plan import Setup
from wakeline.campaign.settings import ProfileSettings
from wakeline.findings import Finding, at_stations, info, warning

# A station's flag: the kind of finding, and what it means.
_FLAGS = {
    "few_points": (warning, "there are under five usable points, so nothing is fitted"),
    "no_gaussian": (warning, "no Gaussian wake stands out of the noise on at least three points"),
    "reversed_flow": (
        info,
        "reversed flow leaves a hole in the profile. There is no drag, and a Gaussian, if one "
        "fits, rests on the flanks alone",
    ),
    "gap": (warning, "a gap of over 2σ between points in the wake rules out the drag"),
    "off_axis": (
        warning,
        "the line of points misses the generator's axis, so the deficit is not the peak and there "
        "is no drag. Check `origin`",
    ),
    "wake_not_contained": (warning, "the traverse ends inside the wake, so there is no drag"),
    "one_sided": (info, "the drag is from one side, as the other ends inside the wake"),
    "merged_peaks": (
        info,
        "a double Gaussian is degenerate, so it falls back to a symmetric pair or to one term",
    ),
    "off_centre": (warning, "the wake's centre is over D/2 from the axis. Check `origin`"),
}


def _profile(line: pd.DataFrame, station: pd.Series) -> Profile:
    good = line.dropna(subset="point_deficit")
    flags = [station["flags"]] if station["flags"] else []
    if line["point_flags"].str.contains("reversed_flow").any():
        flags.append("reversed_flow")
    return Profile(
        good["lateral_D"].to_numpy(),
        good["point_deficit"].to_numpy(),
        good["point_deficit_se"].to_numpy(),
        station["base_speed_se"] / station["base_speed"],
        flags,
    )


def _far_wake(
    stations: pd.DataFrame,
    profiles: list[Profile],
    setup: Setup,
    settings: ProfileSettings,
    findings: list[Finding],
) -> np.ndarray:
    """Of the stations behind one generator."""
    x = stations["x_row_D"].to_numpy()
    r2 = np.array([p.values.get("r2", -1.0) for p in profiles])
    fitted = np.array([p.single is not None for p in profiles]) & (x > 0)
    if settings.far_wake_from is not None:
        start = settings.far_wake_from.si(setup.diameter) / (setup.diameter or np.nan)
        far = fitted & (x >= start - 1e-6)
        if (poor := far & (r2 <= settings.far_wake_r2)).any():
            message = (
                f"`far_wake_from` puts {at_stations(stations['x_D'][poor])} in the far wake, "
                f"though the Gaussian's R² is as low as {r2[poor].min():.3f} there."
            )
            findings.append(warning("far_wake_not_gaussian", message))
        cause = f"No fitted station lies beyond `far_wake_from`, x/D = {start:g}"
    else:
        # A station with too few points says nothing about the wake's shape.
        judged = np.array(["few_points" not in p.flags for p in profiles]) & (x > 0)
        r2[["reversed_flow" in p.flags for p in profiles]] = -1.0
        far = np.zeros(len(x), dtype=bool)
        far[judged] = find_far_wake(x[judged], r2[judged], settings.far_wake_r2)
        far &= fitted
        if not judged.any():
            return far
        last = f" (it is {r2[judged][-1]:.3f} at the last)" if (r2[judged][-1:] > 0).any() else ""
        cause = (
            f"From no station on does the Gaussian's R² stay above {settings.far_wake_r2:g}{last}. "
            "To name a start all the same, set `analysis.far_wake_from`"
        )
    if not far.any():
        behind = f" behind row {stations['row'].iloc[0]}" * (len(setup.rows) > 1)
        findings.append(warning("no_far_wake", f"There is no far wake{behind}. {cause}."))
    return far


def _fit_stations(
    stations: pd.DataFrame,
    points: pd.DataFrame,
    inflow: float,
    setup: Setup,
    settings: ProfileSettings,
    findings: list[Finding],
) -> None:
    lines = [line for _, line in points.groupby("station_index")]
    profiles = [_profile(line, stations.iloc[i]) for i, line in enumerate(lines)]
    for profile, base_speed in zip(profiles, stations["base_speed"], strict=True):
        profile.fit_single(base_speed / inflow)
    x = stations["x_D"].to_numpy()
    for _, row in stations.groupby("row"):
        own = [profiles[i] for i in row.index]
        stations.loc[row.index, "far_wake"] = _far_wake(row, own, setup, settings, findings)
    far = stations["far_wake"]
    for i, (profile, line) in enumerate(zip(profiles, lines, strict=True)):
        if not far[i] and not {"few_points", "reversed_flow"} & set(profile.flags):
            profile.fit_pair()
            if profile.shape in ("gaussian", "symmetric_pair"):
                profile.flags.append("merged_peaks")
        profile.integrate(setup, settings.edge_deficit, stations["off_axis_D"][i])
        if abs(profile.values.get("centre_D", 0)) > 0.5:
            profile.flags.append("off_centre")
        for name, fit in (("gaussian_fit", profile.single), ("double_fit", profile.pair)):
            if fit:
                points.loc[line.index, name] = fit(line["lateral_D"].to_numpy())
    stations[COLUMNS] = pd.DataFrame([p.values for p in profiles], columns=COLUMNS, dtype=float)
    stations["profile_shape"] = [profile.shape for profile in profiles]
    stations["flags"] = [" ".join(profile.flags) for profile in profiles]
    for flag, (kind, meaning) in _FLAGS.items():
        flagged = np.array([flag in profile.flags for profile in profiles])
        if (flagged := flagged & stations["base_speed"].notna()).any():
            findings.append(kind(flag, f"At {at_stations(x[flagged])} {meaning}."))
    if setup.shape == "rectangle":
        message = "One line through a rectangle's wake does not give its drag."
        findings.append(info("no_drag", message))


def fit_profiles(
    measured: xr.Dataset, base_flow: xr.Dataset, setup: Setup, settings: ProfileSettings
) -> xr.Dataset:
    """`measured` holds the points. An empty tunnel keeps its base speeds, and nothing is fitted."""
    findings: list[Finding] = []
    stations, points = datasets.frame(base_flow, "station"), datasets.frame(base_flow, "point")
    base = points["local_base_speed"].where(points["point_flags"] == "")
    points["point_deficit"] = 1 - points["u"] / base
    points["point_deficit_se"] = points["u_se"] / base
    points[["gaussian_fit", "double_fit"]] = np.nan
    stations[COLUMNS] = np.nan
    stations["far_wake"], stations["profile_shape"] = False, ""
    # A station level with a generator still belongs to the wake before it.
    stations["row"] = np.maximum(np.searchsorted(setup.rows, stations["x_D"].fillna(0) - 1e-6), 1)
    stations["x_row_D"] = stations["x_D"] - np.array(setup.rows)[stations["row"] - 1]
    if setup.shape:
        _fit_stations(stations, points, base_flow.inflow_speed, setup, settings, findings)
    extra = datasets.frame(measured, "point").reindex(columns=intensity.FROM_POINTS)
    points = points.join(extra, on="point_index")
    background = intensity.describe_turbulence(
        stations, points, base_flow.inflow_speed, setup, settings, findings
    )
    # On `station` these names are taken; the points' own are in their dataset.
    points = points.drop(columns=intensity.FROM_POINTS).rename(
        columns={"strouhal": "point_strouhal"}
    )
    return datasets.build(
        "Profile fits",
        setup.case,
        setup.synthetic,
        datasets.along("station", stations) | datasets.along("point", points),
        findings,
        dict(settings),
        background_intensity=background,
        intensity_basis=settings.intensity_basis,
        **{
            key: base_flow.attrs[key]
            for key in ("lateral_axis", "inflow_speed", "inflow_speed_error", "reynolds_number")
        },
    )
