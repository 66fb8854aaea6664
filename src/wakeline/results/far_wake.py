"""The one definition of the far wake, for the analyses and the report."""

import pandas as pd


def first_row(stations: pd.DataFrame) -> pd.DataFrame:
    """Select the stations of profiles.nc that belong to the first row of generators."""
    return stations[stations["row"] == 1]


def far_wake_stations(stations: pd.DataFrame, row: int = 1) -> pd.DataFrame:
    """Select the stations of profiles.nc that lie in the far wake of one row of generators.

    The laws, checks and models describe the first row. Every grid line of a PIV field is a station
    here. A fit needs independent stations, so `analysis.far_wake.stations.far_wake` merges the
    neighbouring grid lines of this selection.
    """
    return stations[stations["far_wake"] & (stations["row"] == row)]


def is_not_gaussian(stations: pd.DataFrame) -> pd.Series:
    """Mark the stations whose C and σ must not be shown as the wake's peak and width.

    A station that `far_wake_from` puts in the far wake is not marked, because the laws use its C.
    """
    return stations["flags"].str.contains("not_gaussian") & ~stations["far_wake"]
