"""Splitting a case's points into one lateral line for each station."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import datasets
from wakeline.findings import Finding, warning


class Traverses(NamedTuple):
    axis: str
    points: pd.DataFrame  # by station and then along the line, with `lateral` in metres


def split(points: xr.Dataset, findings: list[Finding], axis: str | None = None) -> Traverses:
    """Lines along y, or along z if only z varies. Of several lines, the one nearest the axis."""
    table = datasets.frame(points, "point")
    table["point_index"] = table.index
    table["flags"] = table["flags"].mask(table["used"], "")  # from here on, why it is left out
    spans = table.groupby("x")[["y", "z"]].nunique().max()
    axis = axis or ("z" if spans["z"] > spans["y"] == 1 else "y")
    other = "z" if axis == "y" else "y"
    nearest = table[other].groupby(table["x"]).transform(lambda s: s.iloc[s.abs().argmin()])
    if left_out := (table[other] != nearest).sum():
        message = (
            f"Only the line along {axis} nearest to {other} = 0 is analysed at each station. The "
            f"other {left_out} points are in points.csv alone."
        )
        findings.append(warning("off_line_points", message))
    table = table[table[other] == nearest].sort_values(["x", axis], ignore_index=True)
    table["lateral"] = table[axis]
    table["lateral_D"] = table[f"{axis}_D"]
    table["off_axis_D"] = table[f"{other}_D"]
    table["station_index"] = np.unique(table["x"], return_inverse=True)[1]
    return Traverses(axis, table)
