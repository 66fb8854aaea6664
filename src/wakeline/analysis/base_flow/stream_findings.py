"""What the user is told about the stream: where its level is from, and what was left out."""

import numpy as np
import pandas as pd
import xarray as xr

from wakeline.analysis.base_flow.station_speeds import in_blocks
from wakeline.campaign.plan import Setup
from wakeline.campaign.schema.settings import ProfileSettings
from wakeline.results.findings import Finding, at_stations, listing

_LARGE_SCALING = 0.05  # Chosen: beyond this, the base flow's shape may differ too.
_LEFT_OUT = {
    "stray_point": "far off the profile that the neighbouring points follow",
    "wall_layer": "at the end of a traverse and much slower than the stream, as next to a wall",
}
_NARROW_REMEDIES = {
    "beside the wake": "The base speed there is found by continuing the wake's tail.",
    "other stations": (
        "The base speed there is interpolated between the stations that reach the free stream. "
        "Upstream or downstream of all those stations, the nearest one's speed is used, with an "
        "error that grows with the distance."
    ),
    "stated": "The base speed there is taken to be the inflow speed.",
    "": "Nothing is fitted without a base speed: state `inflow.speed`.",
}


def check_left_out(points: pd.DataFrame, probes: xr.Dataset | None, axis: str) -> list[Finding]:
    """Name the stray points and the points in wall boundary layers, with their files."""
    findings = []
    for flag, reason in _LEFT_OUT.items():
        found = points[points["flags"] == flag]
        if found.empty:
            continue
        places = [
            f"x/D = {point.x_D:.4g}, {axis}/D = {point.lateral_D:.3g} ({point.u:.4g} m/s)"
            if np.isfinite(point.x_D)
            else f"x = {point.x:.4g} m, {axis} = {point.lateral:.4g} m ({point.u:.4g} m/s)"
            for point in found.itertuples()
        ]
        indices = found["point_index"][found["point_index"] >= 0].to_numpy(dtype=int)
        files = []
        if probes is not None and "point_file" in probes:
            files = list(dict.fromkeys(probes["point_file"].values[indices]))
        count = "One point is" if len(found) == 1 else f"{len(found)} points are"
        message = f"{count} {reason}, and left out: {listing(f'at {p}' for p in places)}."
        findings.append(Finding.of(flag, message, listing(files)))
    return findings


def check_coverage(points: pd.DataFrame, setup: Setup) -> list[Finding]:
    """Warn of measured points that a measured base flow does not cover."""
    count = (points["local_base_speed"].isna() & points["u"].notna()).sum()
    if not count or not setup.base_flow.is_measured:
        return []
    source = "the inflow profile"
    if setup.base_flow.case:
        source = f"the base-flow case '{setup.base_flow.case}'"
    message = (
        f"{count} points lie outside the region measured in {source}, and are left out. To keep "
        "them, extend that measurement or use `base_flow: outside_wake`."
    )
    return [Finding.of("no_base_flow", message)]


def _check_narrow(stations: pd.DataFrame, setup: Setup, widths: float) -> list[Finding]:
    findings = []
    for source, narrow in stations[stations["flags"] == "narrow_traverse"].groupby("level_source"):
        remedy = _NARROW_REMEDIES[str(source)]
        if source == "stated" and setup.base_flow.kind != "outside_wake":
            remedy = "The base flow cannot be checked directly there."
        message = (
            f"At {at_stations(narrow['x_D'])} the traverse does not reach the free stream, "
            f"{widths:g} wake widths σ from the wake's centre, or it shows no wake. {remedy}"
        )
        findings.append(Finding.of("narrow_traverse", message))
    return findings


def _check_scaling(stations: pd.DataFrame) -> list[Finding]:
    """Say by how much a measured base flow was scaled to the speed beside the wake."""
    blocks = in_blocks(stations.dropna(subset="outer_speed"))
    if blocks.empty:
        return []
    change, by_blockage = blocks["base_flow_scale"] - 1, blocks["blockage_speed_up"] - 1
    message = (
        "The measured base flow is scaled to the speed beside the wake at each station, by "
        f"{100 * change.mean():+.1f} % on average (from {100 * change.min():+.1f} to "
        f"{100 * change.max():+.1f} %)."
    )
    if by_blockage.any():
        message += f" Blockage accounts for {100 * by_blockage.mean():+.1f} %."
    is_large = bool(((change - by_blockage).abs() > _LARGE_SCALING).any())
    if is_large:
        message += " Check that both were measured with the same setting of the tunnel."
    return [Finding.of("base_flow_scaled", message, minor=not is_large)]


def _check_mismatch(stations: pd.DataFrame, setup: Setup, tolerance: float) -> list[Finding]:
    """Compare a prescribed base flow with the speed beside the wake."""
    stations = stations.assign(narrow_share=1.0 * (stations["flags"] == "narrow_traverse"))
    blocks = in_blocks(stations.dropna(subset="outer_speed"))
    mismatch = blocks["outer_speed"] / blocks["base_speed"] - 1
    too_large = mismatch.abs() > tolerance
    if not too_large.any():
        return []
    worst = mismatch.abs().idxmax()
    message = (
        f"At {at_stations(blocks['x_D'][too_large])} the speed beside the wake differs from "
        f"the base flow ({setup.base_flow.kind}) by up to {100 * mismatch[worst]:+.1f} %. "
    )
    if by_blockage := blocks["blockage_speed_up"][worst] - 1:
        message += f"Blockage accounts for {100 * by_blockage:+.1f} %. "
    if blocks["narrow_share"][too_large].any():
        message += (
            "Where the traverse does not reach the free stream, that speed is found by continuing "
            "the wake's tail, and may itself be wrong. "
        )
    message += (
        "The difference biases the deficit, the width and above all the drag. To use the speed "
        "beside the wake instead, set `base_flow: outside_wake`."
    )
    return [Finding.of("base_flow_mismatch", message)]


def check_stations(
    stations: pd.DataFrame, setup: Setup, settings: ProfileSettings
) -> list[Finding]:
    """Warn of stations whose base speed is not measured, or disagrees with the measurement."""
    findings = _check_narrow(stations, setup, settings.outside_wake_widths) if setup.shape else []
    if setup.base_flow.is_prescribed:
        findings += _check_mismatch(stations, setup, settings.base_speed_tolerance)
    if setup.base_flow.is_measured:
        findings += _check_scaling(stations)
    if setup.duct and (beyond := stations["x"] > setup.duct.diffuser_end).any():
        message = (
            f"The diffuser ends upstream of {at_stations(stations['x_D'][beyond])}, so the "
            "tunnel's description does not cover the flow there. Check the case's `position`."
        )
        findings.append(Finding.of("beyond_diffuser", message))
    return findings
