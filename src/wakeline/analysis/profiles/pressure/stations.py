"""Giving the stations of a case the thrust and the swirl that a measured pressure allows."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wakeline.analysis.planes.plane import SWIRL_GRID
from wakeline.analysis.profiles.pressure.line_swirl import describe_swirl
from wakeline.analysis.profiles.pressure.sections import NoSectionError
from wakeline.analysis.profiles.pressure.station_flow import StationFlow, station_flow
from wakeline.analysis.profiles.pressure.thrust import (
    THRUST_COLUMNS,
    PressureThrust,
    corrected_thrust,
    whole_thrust,
)
from wakeline.analysis.survey.survey import Survey
from wakeline.array_type import Array
from wakeline.campaign.plan import Setup
from wakeline.results import datasets
from wakeline.results.findings import Finding, at_stations


class WithPressure(NamedTuple):
    stations: pd.DataFrame
    findings: list[Finding]
    scaled_swirl: dict[int, Array]  # by station

    def with_line_swirl(self, of_planes: datasets.Variables) -> datasets.Variables:
        """Add the lines' scaled swirl profiles to the variables that hold the cross-planes'."""
        if not self.scaled_swirl:
            return of_planes
        profiles = np.full((len(self.stations), len(SWIRL_GRID)), np.nan)
        if of_planes:
            profiles[:] = of_planes["scaled_swirl"][1]
        profiles[list(self.scaled_swirl)] = list(self.scaled_swirl.values())
        dimensions = ("station", "scaled_radius")
        return {"scaled_radius": SWIRL_GRID, "scaled_swirl": (dimensions, profiles)}


def _points_by_station(
    measured: xr.Dataset, lines: pd.DataFrame, stations: pd.DataFrame
) -> Iterator[tuple[int, pd.DataFrame]]:
    """Yield each station that has pressures, with the rows of points.nc on its line or map."""
    points = datasets.frame(measured, "point")
    on_lines = lines[lines["point_index"] >= 0]
    # The slow inner end of a propeller's radius can pass for a wall, but none is so near the axis.
    is_no_wall = (on_lines["point_flags"] == "wall_layer") & (on_lines["lateral_D"].abs() < 0.5)
    flagged = on_lines.loc[(on_lines["point_flags"] != "") & ~is_no_wall, "point_index"]
    has_pressure = points["static_pressure"].notna()
    points["usable"] = points["used"] & has_pressure & ~points.index.isin(flagged)
    # Another instrument's good point is no gap in the pressures.
    points = points[has_pressure | ~points["used"]]
    for index in stations.index[(stations["x"] > 0) & (stations["row"] == 1)]:
        if stations.loc[index, "cross_plane"]:
            rows = points[np.isclose(points["x"], stations.loc[index, "x"])]
        else:
            on_line = on_lines.loc[on_lines["station_index"] == index, "point_index"]
            rows = points[points.index.isin(on_line)]
        if rows["static_pressure"].notna().any():
            yield index, rows


def _thrust(flow: StationFlow, station: pd.Series, base_flow: xr.Dataset) -> PressureThrust:
    if station["far_wake"] and np.isfinite(station["thrust_coefficient"]):
        return corrected_thrust(flow, station, station["base_speed"] / base_flow.inflow_speed)
    blockage = float(np.nan_to_num(base_flow.blockage_ratio))
    return whole_thrust(flow, blockage, float(np.nan_to_num(base_flow.inflow_speed_error)))


def _findings(
    x: pd.Series,
    found: dict[int, tuple[StationFlow, PressureThrust]],
    refused: dict[str, list[int]],
) -> Iterator[Finding]:
    if found:
        message = f"At {at_stations(x[list(found)])} the thrust uses the measured pressure."
        if not all(flow.section.layout.surrounds for flow, _ in found.values()):
            message += (
                " A traverse on one side of the axis stands for the whole wake, which is taken to "
                "be round and centred on the axis. The flow angle at its outer end is taken as "
                "the probe's misalignment, and is removed from the swirl."
            )
        yield Finding.of("thrust_from_pressure", message)
    with_core = {index: thrust for index, (_, thrust) in found.items() if thrust.from_core}
    if with_core:
        part = np.mean([thrust.from_core for thrust in with_core.values()])
        message = (
            f"At {at_stations(x[list(with_core)])} the traverse stops short of the axis. The core "
            "may be a solid hub, or a wake like that at the innermost point. The thrust "
            f"coefficient takes the middle of the two: it holds {part:.2g} for the core, with a "
            "standard error of the same size."
        )
        yield Finding.of("axis_not_reached", message)
    for reason, indices in refused.items():
        message = (
            f"At {at_stations(x[indices])} the thrust cannot use the measured pressure: {reason}. "
            "A far-wake station keeps the thrust from its velocities. Any other has no thrust."
        )
        yield Finding.of("pressure_not_used", message)


def use_pressure(
    stations: pd.DataFrame,
    lines: pd.DataFrame,
    survey: Survey,
    base_flow: xr.Dataset,
    setup: Setup,
) -> WithPressure:
    """Replace the thrust wherever the pressure was measured, and add the swirl of such lines.

    `lines` are the points of the stations' profiles.
    """
    if survey.points is None or "static_pressure" not in survey.points or not setup.shape:
        return WithPressure(stations, [], {})
    stations, speed = stations.assign(thrust_from_pressure=False), base_flow.inflow_speed
    found, refused, scaled_swirl = {}, defaultdict(list), {}
    for index, points in _points_by_station(survey.points, lines, stations):
        station = stations.iloc[index]
        try:
            flow = station_flow(
                points, base_flow.lateral_axis, station["cross_plane"], speed, setup
            )
            thrust = _thrust(flow, station, base_flow)
        except NoSectionError as reason:
            refused[str(reason)].append(index)
            if not station["far_wake"]:
                stations.loc[index, THRUST_COLUMNS] = np.nan
            continue
        found[index] = flow, thrust
        columns = thrust.columns()
        if setup.is_round and not station["cross_plane"]:
            stream = np.nan_to_num(station["base_speed"] / speed, nan=1.0)
            swirl = describe_swirl(flow, station["drag_coefficient"], stream, speed)
            columns |= swirl.columns
            if "swirl_length_D" in columns:
                scaled_swirl[index] = swirl.scaled
        stations.loc[index, list(columns)] = list(columns.values())
        stations.loc[index, "thrust_from_pressure"] = True
    return WithPressure(stations, list(_findings(stations["x_D"], found, refused)), scaled_swirl)
