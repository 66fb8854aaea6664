"""The rows that analyses add to the tables, and the far wake that most of them start from."""

from typing import NamedTuple

import pandas as pd
import xarray as xr

from wakeline import datasets


class Estimate(NamedTuple):
    analysis: str
    parameter: str
    value: float
    low: float = float("nan")
    high: float = float("nan")


class Verdict(NamedTuple):
    question: str
    verdict: str
    detail: str


def far_wake(profiles: xr.Dataset) -> pd.DataFrame:
    """The far-wake stations, indexed by their place on the `station` dimension."""
    stations = datasets.frame(profiles, "station")
    return stations[stations["far_wake"]]


def fitted_points(profiles: xr.Dataset, station: int) -> pd.DataFrame:
    """The points that went into one station's fit, in ascending lateral order."""
    points = datasets.frame(profiles, "point")
    return points[(points["station_index"] == station) & points["point_deficit"].notna()]
