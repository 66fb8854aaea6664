"""A case's stations and points with their flags and raw files, and which of them a marker shows."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wakeline.array_type import Array
from wakeline.report.case_results import CaseResults
from wakeline.report.marks import MarkerSeries, Panel
from wakeline.report.text.numbers import number, with_error
from wakeline.results import datasets
from wakeline.results.findings import listing

Table = Literal["points", "stations"]
_TABLES: tuple[Table, ...] = ("points", "stations")  # a point says more than its station
ACROSS_STREAM = ("y/D", "z/D")  # the labels of an axis along a traverse
_TITLE_ROUNDING = 5e-3  # relative: a panel's title gives x/D to three digits
_MAX_FILES_NAMED = 3  # chosen: more would hide the figure


class Row(NamedTuple):
    """One measured point or one station."""

    case: str
    table: Table
    position: int  # in that table


def is_at(x_over_diameter: ArrayLike, rounded: float) -> np.ndarray:
    """Mark the positions that a title or a message would write as `rounded`."""
    return np.asarray(
        np.abs(np.asarray(x_over_diameter) - rounded) <= _TITLE_ROUNDING * abs(rounded)
    )


class Measurements:
    """The tables `stations` and `points` of one case. Both have the columns x_D and flags."""

    def __init__(self, case: CaseResults) -> None:
        self.case = case
        self.lateral_axis = case.stages["profiles"].attrs["lateral_axis"]
        self.probes = case.all_points.reindex(columns=["x_D", "point_file"])
        self.stations = case.stations
        if "checks" in case.stages and "lambda_ratio" in case.stages["checks"]:
            ratios = datasets.frame(case.stages["checks"], "station")[["x_D", "lambda_ratio"]]
            self.stations = self.stations.merge(ratios, how="left", on="x_D")
        points = case.points.rename(columns={"point_flags": "flags"})
        files = self.probes["point_file"].astype(object)
        self.points = points.assign(
            x_D=case.stations["x_D"].to_numpy()[points["station_index"]],
            # A node of a field and a mean over azimuth have no record of their own.
            file=files.reindex(points["point_index"]).fillna("").to_numpy(),
        )
        self.numbers = {
            table: self.table(table).select_dtypes(float).to_numpy() for table in _TABLES
        }

    def table(self, table: Table) -> pd.DataFrame:
        """Give a table by its name."""
        return self.points if table == "points" else self.stations

    @cached_property
    def _station_sources(self) -> list[str]:
        """For each station, a line that names its raw files."""
        views = list(self.case.gather("view").get("view_name", []))
        of_fields = _naming("Raw files", views)
        if len(views) > 1:
            of_fields = f"From one or more of the views {listing(views, _MAX_FILES_NAMED)}"
        own_files = self.points[self.points["file"] != ""].groupby("station_index")["file"].unique()
        sources = []
        for index, station in enumerate(self.stations[["x_D", "from_field"]].itertuples()):
            if station.from_field:
                sources.append(of_fields)
            elif index in own_files:
                sources.append(_naming("Raw file", list(own_files[index])))
            else:  # a cross-plane of probes
                in_plane = self.probes[is_at(self.probes["x_D"], station.x_D)]
                sources.append(_naming("Raw file", list(in_plane["point_file"].unique())))
        return sources

    def describe(self, table: Table, position: int) -> list[str]:
        """Say in a few lines what a point or a station is, with its flags and raw files."""
        row = {name: values[position] for name, values in self.columns[table].items()}
        place = f"{self.case.name}, x/D = {row['x_D']:.4g}"
        if table == "stations":
            place += ", far wake" if row["far_wake"] else ""
            return [place, _flags(row["flags"]), self._station_sources[position]]
        value = f"{self.lateral_axis}/D = {number(row['lateral_D'])}: "
        value += f"u = {with_error(row['u'], row['u_se'])} m/s" if np.isfinite(row["u"]) else "no u"
        if np.isfinite(row["point_deficit"]):
            value += f", deficit {row['point_deficit']:z.3f}".replace("-", "−")
        station_source = self._station_sources[row["station_index"]]
        source = _naming("Raw file", [row["file"]]) if row["file"] else station_source
        return [place, value, _flags(row["flags"]), source]

    @cached_property
    def columns(self) -> dict[Table, dict[str, np.ndarray]]:
        """The columns that are read for every marker, as arrays, which are faster than pandas."""
        names = {
            "stations": "x_D flags far_wake",
            "points": "x_D flags lateral_D u u_se point_deficit station_index file",
        }
        return {
            table: {name: self.table(table)[name].to_numpy() for name in names[table].split()}
            for table in _TABLES
        }

    def is_left_out(self, position: int) -> bool:
        """Tell whether a point has a flag and no deficit."""
        points = self.columns["points"]
        return bool(points["flags"][position] and np.isnan(points["point_deficit"][position]))

    def rows_in(self, table: Table, panel: Panel) -> np.ndarray:
        """List the positions of the rows that a panel can show."""
        x = self.columns[table]["x_D"]
        if panel["station"] is None:
            return np.arange(len(x))
        return np.flatnonzero(is_at(x, panel["station"]))


def _flags(flags: str) -> str:
    return f"Flags: {flags or 'none'}"


def _naming(heading: str, files: list[str]) -> str:
    if len(files) > 1:
        heading = "Raw files"
    return f"{heading}: {listing(files, _MAX_FILES_NAMED)}" if files else ""


def _find_pairs(numbers: Array, pairs: Array) -> np.ndarray | None:
    """Find two columns of `numbers` in which every pair is a row, and give each pair's row.

    A pair that several rows hold gets -1. If no two columns hold all pairs, the result is None.
    """
    has_first, has_second = numbers == pairs[0, 0], numbers == pairs[0, 1]
    if not (has_first.any() and has_second.any()):
        return None
    has_both = has_first.any(axis=1) & has_second.any(axis=1)
    for columns in np.argwhere(has_first[has_both].T @ has_second[has_both]):
        first, second = numbers[:, columns].T
        rows: dict[tuple[float, float], int] = {}
        for row in np.flatnonzero(np.isin(first, pairs[:, 0]) & np.isin(second, pairs[:, 1])):
            pair = (first[row], second[row])
            rows[pair] = -1 if pair in rows else int(row)
        if all(pair in rows for pair in map(tuple, pairs)):
            return np.array([rows[pair] for pair in map(tuple, pairs)])
    return None


def _identify_in(case: Measurements, panel: Panel, pairs: Array) -> list[Row | None]:
    """Give the case's row for each pair of coordinates, or [] if the case does not have them."""
    attempts = [(table, case.numbers[table], pairs) for table in _TABLES]
    if panel["station"] is not None and panel["x_label"] in ACROSS_STREAM:
        # Within one station the lateral position is enough, whatever is drawn against it.
        lateral = np.column_stack([case.columns["points"]["lateral_D"]] * 2)
        attempts.append(("points", lateral, pairs[:, [0, 0]]))
    for table, numbers, wanted in attempts:
        candidates = case.rows_in(table, panel)
        found = _find_pairs(numbers if panel["station"] is None else numbers[candidates], wanted)
        if found is not None and (found >= 0).any():
            name = case.case.name
            return [Row(name, table, int(candidates[i])) if i >= 0 else None for i in found]
    return []


def identify(series: MarkerSeries, panel: Panel, cases: Sequence[Measurements]) -> list[Row | None]:
    """Find the point or station that each marker shows, among those of `cases`.

    The markers' coordinates must equal two columns of one table, to the last digit. A marker that
    fits no row, or fits several, gets None: a wrong raw file would be worse than none.
    """
    pairs = np.array(series["source"], dtype=float)
    matches = [rows for case in cases if (rows := _identify_in(case, panel, pairs))]
    return matches[0] if len(matches) == 1 else [None] * len(pairs)
