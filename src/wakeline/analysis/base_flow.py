"""The local undisturbed speed U_b, by each of the four ways."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import datasets
from wakeline.analysis import base_speed_law, traverses
from wakeline.analysis.base_speed_law import SpeedLaw
from wakeline.analysis.outside_wake import measure_outside, uniform
from wakeline.analysis.stations import SAME_STATION
from wakeline.campaign.plan import Setup
from wakeline.campaign.settings import ProfileSettings
from wakeline.estimates import Estimate
from wakeline.findings import Finding, at_stations, info, warning
from wakeline.fitting.intervals import Array

_INFLOW_MISMATCH = 0.03
_CURVE_POINTS = 401


class Station(NamedTuple):
    local: Array  # U_b at each point
    speed: float = np.nan
    error: float = 0.0
    outer_speed: float = np.nan
    flag: str = ""


def _good(line: pd.DataFrame) -> tuple[Array, Array, Array]:
    good = line[line["flags"] == ""]
    return good["lateral"].to_numpy(), good["u"].to_numpy(), good["u_se"].to_numpy()


def _measured(line: pd.DataFrame, setup: Setup, widths: float) -> Station:
    y, u, errors = _good(line)
    if setup.shape is None:
        outside = uniform(u, errors) if len(u) else None
    else:
        outside = measure_outside(y, u, errors, widths)
    if outside is None:
        return Station(np.full(len(line), np.nan), flag="narrow_traverse")
    local = outside.at(line["lateral"].to_numpy())
    return Station(local, outside.speed, outside.standard_error, outside.speed)


def _prescribed(line: pd.DataFrame, local: Array, error: float, widths: float) -> Station:
    """A base flow known from elsewhere, with the speed beside the wake to check it by."""
    known = np.isfinite(local)
    if not known.any():
        return Station(local, flag="no_base_flow")
    y, ratio, errors = _good(line.assign(u=line["u"] / local, u_se=line["u_se"] / local)[known])
    outside = measure_outside(y, ratio, errors, widths)
    centre = outside.centre if outside else y[ratio.argmin()] if len(y) else 0.0
    speed = float(np.interp(centre, line["lateral"][known], local[known]))
    if outside is None:
        return Station(local, speed, error, flag="narrow_traverse")
    return Station(local, speed, error, speed * outside.speed)


def _from_case(line: pd.DataFrame, empty: pd.DataFrame, setup: Setup) -> tuple[Array, float]:
    """The empty tunnel's speed at each point, interpolated. NaN beyond its own points."""
    x, lateral = line["x"].iloc[0] + setup.base_case_shift, line["lateral"].to_numpy()
    empty = empty[empty["flags"] == ""]
    places = np.unique(empty["x"])
    near = places[np.abs(places - x) <= SAME_STATION * (setup.diameter or 0)]
    if len(near):
        shares = {near[np.abs(near - x).argmin()]: 1.0}
    elif len(places) and places[0] < x < places[-1]:
        before, after = places[places < x][-1], places[places > x][0]
        shares = {before: (after - x) / (after - before), after: (x - before) / (after - before)}
    else:
        return np.full(len(line), np.nan), 0.0
    local, error = np.zeros(len(line)), 0.0
    for place, share in shares.items():
        y, u, errors = _good(empty[empty["x"] == place])
        # A survey along one line stands for the whole section.
        reach = np.diff(y).min() / 2 if len(y) > 1 else np.inf
        covered = (lateral >= y[0] - reach) & (lateral <= y[-1] + reach)
        local += share * np.where(covered, np.interp(lateral, y, u), np.nan)
        error += share * float(np.sqrt(np.nansum(errors**2))) / len(y)
    return local, error


def _fill_narrow(stations: list[Station], x: Array, setup: Setup) -> tuple[list[Station], str]:
    """Stand in for the traverses that never leave the wake, and say with what."""
    speed = np.array([station.speed for station in stations])
    known = np.isfinite(speed)
    error = 0.0
    if known.any():
        law = base_speed_law.smooth(x[known], speed[known], setup.duct)
        filled, used = (
            law.speed(x),
            f"The base speed there is from the other stations ({law.name}).",
        )
        own_errors = [station.error for station in stations]
        error = max(float(np.std(filled[known] - speed[known])), *own_errors)
    elif setup.speed:
        filled, used = np.full(len(x), setup.speed), "The base speed there is the inflow speed."
    else:
        return stations, "Nothing is fitted without a base speed: state `inflow.speed`."
    return [
        s if k else s._replace(local=np.full(len(s.local), value), speed=value, error=error)
        for s, k, value in zip(stations, known, filled, strict=True)
    ], used


def _prescribed_law(setup: Setup) -> SpeedLaw | None:
    speed, duct = setup.speed or np.nan, setup.duct
    if setup.base_flow.kind == "inflow":
        return SpeedLaw("constant", lambda x: np.full(len(x), speed), 0)
    if setup.base_flow.kind == "tunnel" and duct:
        angle = duct.wall_angle if duct.effective_angle is None else duct.effective_angle
        return SpeedLaw(
            f"area ratio at {np.degrees(angle):g}°",
            lambda x: speed * base_speed_law.duct_ratio(x, duct, angle),
            0,
        )
    return None


def _inflow_speed(
    known: pd.DataFrame, law: SpeedLaw, setup: Setup, findings: list[Finding]
) -> tuple[float, float]:
    """U and its relative standard error."""
    if known.empty:
        return setup.speed or np.nan, 0.0
    at_generator = float(law.speed(np.zeros(1))[0])
    x, speed, errors = (known[name].to_numpy() for name in ("x", "base_speed", "base_speed_se"))
    error = base_speed_law.error_at_generator(x, speed, errors, law)
    if setup.speed is None:
        message = (
            f"`inflow.speed` is not stated. It is taken as {at_generator:.4g} m/s ± "
            f"{100 * error:.2f} % (standard error), from the base flow ({law.name}) at x = 0."
        )
        findings.append((warning if error > 0.01 else info)("inflow_from_base_flow", message))
        return at_generator, error
    if abs(setup.speed / at_generator - 1) > max(_INFLOW_MISMATCH, 2 * error):
        message = (
            f"`inflow.speed` is {setup.speed:.4g} m/s, but the base flow leads to "
            f"{at_generator:.4g} m/s at x = 0. It must be the speed at the generator, not at the "
            "inlet: an error goes straight into λ."
        )
        findings.append(warning("inflow_mismatch", message))
    return setup.speed, 0.0


def _slope(
    x: Array, known: pd.DataFrame, law: SpeedLaw, settings: ProfileSettings, findings: list[Finding]
) -> Array:
    """dU_b/dx, or NaN if the smooth law cannot be trusted with it."""
    if len(known) < 2 and law.parameters:
        findings.append(info("no_gradient", "One base speed gives no pressure gradient."))
        return np.full(len(x), np.nan)
    misfit = (law.speed(known["x"].to_numpy()) / known["base_speed"] - 1).abs().max()
    if misfit > settings.base_speed_tolerance:
        message = (
            f"No smooth law follows the base speeds: the best ({law.name}) misses one by "
            f"{100 * misfit:.1f} %. No pressure gradient is given, and the pressure-gradient model "
            "is no better than that. If the tunnel drifted, give a `reference_speed`."
        )
        findings.append(warning("base_speed_not_smooth", message))
        return np.full(len(x), np.nan)
    # Taken downstream, so that a station on the diffuser's lip has the diffuser's gradient.
    return (law.speed(x + 1e-6) - law.speed(x)) / 1e-6


def _doubts(
    table: pd.DataFrame, setup: Setup, settings: ProfileSettings, used: str
) -> list[Finding]:
    findings = []
    if len(narrow := table[table["flags"] == "narrow_traverse"]) and setup.shape:
        message = (
            f"At {at_stations(narrow['x_D'])} the traverse does not show both a wake and the free "
            f"stream beyond {settings.outside_wake_widths:g}σ. {used}"
        )
        findings.append(warning("narrow_traverse", message))
    mismatch = table["outer_speed"] / table["base_speed"] - 1
    if (off := mismatch.abs() > settings.base_speed_tolerance).any():
        worst = mismatch.iloc[mismatch.abs().argmax()]
        message = (
            f"At {at_stations(table['x_D'][off])} the speed beside the wake differs from the base "
            f"flow ({setup.base_flow.kind}), by up to {100 * worst:+.1f} %. That biases the "
            "deficit, the width and above all the drag. `base_flow: outside_wake` avoids it."
        )
        findings.append(warning("base_flow_mismatch", message))
    if setup.duct and (beyond := table["x"] > setup.duct.diffuser_end).any():
        message = f"The diffuser ends before {at_stations(table['x_D'][beyond])}. Check `position`."
        findings.append(warning("beyond_diffuser", message))
    return findings


def _effective_angle(table: pd.DataFrame, setup: Setup, findings: list[Finding]) -> list[Estimate]:
    if setup.duct is None or table["x"].max() <= setup.duct.diffuser_start:
        return []
    x, speed = table[["x", "outer_speed"]].dropna().to_numpy().T
    if fitted := base_speed_law.fit_effective_angle(x, speed, setup.duct):
        return [Estimate("base_flow", "effective_angle_deg", *np.degrees(fitted[1]))]
    message = (
        "The diffuser's effective angle needs the free stream at three stations, one of them in it."
    )
    findings.append(info("no_effective_angle", message))
    return []


def find_base_flow(
    points: xr.Dataset, setup: Setup, settings: ProfileSettings, empty: xr.Dataset | None = None
) -> xr.Dataset:
    """`empty` holds the points of the case that `base_flow: {case: …}` names."""
    findings: list[Finding] = []
    axis, table = traverses.split(points, findings)
    lines = [line for _, line in table.groupby("station_index")]
    summary = table.groupby("station_index")[["x", "x_D", "off_axis_D"]].first()
    x, widths = summary["x"].to_numpy(), settings.outside_wake_widths
    law, used = _prescribed_law(setup), "The base flow cannot be checked there."
    if law:
        stations = [
            _prescribed(line, np.full(len(line), speed), 0.0, widths)
            for line, speed in zip(lines, law.speed(x), strict=True)
        ]
    elif empty is not None:
        survey = traverses.split(empty, [], axis).points
        stations = [_prescribed(line, *_from_case(line, survey, setup), widths) for line in lines]
    else:
        stations, used = _fill_narrow([_measured(line, setup, widths) for line in lines], x, setup)
    table["local_base_speed"] = np.concatenate([station.local for station in stations])
    if empty is not None and (count := table["local_base_speed"].isna().sum()):
        message = f"{count} points lie beyond those of '{setup.base_flow.case}' and were left out."
        findings.append(warning("no_base_flow", message))
    summary["base_speed"] = [station.speed for station in stations]
    summary["base_speed_se"] = [station.error for station in stations]
    summary["outer_speed"] = [station.outer_speed for station in stations]
    if setup.base_flow.kind != "outside_wake":
        # A prescribed speed does not follow the tunnel's drift, which the outer speeds show.
        drift = ((summary["outer_speed"] - summary["base_speed"]) ** 2).mean()
        summary["base_speed_se"] = np.sqrt(np.fmax(summary["base_speed_se"] ** 2, drift))
    summary["flags"] = [station.flag for station in stations]

    known = summary.dropna(subset="base_speed")
    if setup.base_flow.kind == "outside_wake" and known["outer_speed"].notna().any():
        known = known.dropna(subset="outer_speed")  # the others were filled in from these
    if law is None and len(known):
        law = base_speed_law.smooth(
            known["x"].to_numpy(), known["base_speed"].to_numpy(), setup.duct
        )
    law = law or SpeedLaw("unknown", lambda at: np.full(len(at), np.nan), 0)
    inflow, inflow_error = _inflow_speed(known, law, setup, findings)
    diameter = setup.diameter or np.nan
    slope = _slope(x, known, law, settings, findings) * diameter / inflow
    summary["pressure_gradient"] = 0.0 - law.speed(x) / inflow * slope
    summary["speed_gradient"] = 100 * slope
    findings += _doubts(summary, setup, settings, used)

    half_width = 1.96 * inflow * inflow_error if setup.speed is None else np.nan
    estimates = [
        Estimate("inflow", "speed", inflow, inflow - half_width, inflow + half_width),
        Estimate("inflow", "reynolds_number", inflow * diameter / setup.viscosity),
        *_effective_angle(summary, setup, findings),
    ]
    curve = np.linspace(min(x[0], 0), max(x[-1], 0), _CURVE_POINTS)
    point_columns = table[
        ["point_index", "station_index", "lateral_D", "u", "u_se", "local_base_speed"]
    ]
    return datasets.build(
        "Base flow",
        setup.case,
        setup.synthetic,
        datasets.along("station", summary)
        | datasets.along("point", point_columns.assign(point_flags=table["flags"]))
        | datasets.along(
            "curve",
            {"curve_x": curve, "curve_x_D": curve / diameter, "smooth_speed": law.speed(curve)},
        )
        | datasets.records("estimate", Estimate, estimates),
        findings,
        dict(settings),
        lateral_axis=axis,
        base_flow=setup.base_flow.kind,
        speed_law=law.name,
        inflow_speed=inflow,
        inflow_speed_error=inflow_error,
        inflow_speed_from="campaign" if setup.speed else "base flow",
        reynolds_number=inflow * diameter / setup.viscosity,
    )
