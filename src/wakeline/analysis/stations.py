"""The parts of the profile stage's dataset that later analyses start from."""

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import datasets

SAME_STATION = 0.05  # D; stations of two cases that are this near count as one
LEVEL = 0.3  # % per D; a base speed that changes less has no pressure gradient to speak of


_SMOOTHED = [
    *("deficit", "width_D", "half_width_D", "lambda", "base_speed", "drag_coefficient", "ti_max"),
    *("swirl_speed", "swirl_length_D"),
]


def _middle(block: pd.DataFrame) -> pd.DataFrame:
    """The middle column of a block, with the values that a curve through all of them has there."""
    middle = block.iloc[[len(block) // 2]].copy()
    for name in _SMOOTHED:
        known = block.dropna(subset=name)
        if len(known) > len(block) / 2:
            degree = 2 if len(known) >= 7 else int(len(known) > 2)
            middle[name] = np.polyfit(known["x_D"] - middle["x_D"].iloc[0], known[name], degree)[-1]
    return middle


def far_wake(profiles: xr.Dataset, row: int = 1) -> pd.DataFrame:
    """The independent far-wake stations behind one generator, by their place on `station`."""
    stations = datasets.frame(profiles, "station")
    far = stations[stations["far_wake"] & (stations["row"] == row)]
    if far["block"].is_unique:
        return far
    return pd.concat(_middle(block) for _, block in far.groupby("block")).sort_index()


def fitted_points(profiles: xr.Dataset, station: int) -> pd.DataFrame:
    """The points that went into one station's fit, in ascending lateral order."""
    own = (profiles["station_index"].values == station) & profiles["point_deficit"].notnull().values
    names = ("lateral_D", "point_deficit", "point_deficit_se", "gaussian_fit")
    return pd.DataFrame({name: profiles[name].values[own] for name in names})
