"""The parts of the profile stage's dataset that later analyses start from."""

import pandas as pd
import xarray as xr

from wakeline import datasets

SAME_STATION = 0.05  # D; stations of two cases that are this near count as one
LEVEL = 0.3  # % per D; a base speed that changes less has no pressure gradient to speak of


def far_wake(profiles: xr.Dataset, row: int = 1) -> pd.DataFrame:
    """The far-wake stations behind one generator, indexed by their place on `station`."""
    stations = datasets.frame(profiles, "station")
    return stations[stations["far_wake"] & (stations["row"] == row)]


def fitted_points(profiles: xr.Dataset, station: int) -> pd.DataFrame:
    """The points that went into one station's fit, in ascending lateral order."""
    points = datasets.frame(profiles, "point")
    return points[(points["station_index"] == station) & points["point_deficit"].notna()]
