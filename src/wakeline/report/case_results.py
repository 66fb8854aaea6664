"""One case's datasets, as the report reads them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from wakeline.results import datasets
from wakeline.results.far_wake import far_wake_stations, first_row


@dataclass(frozen=True)
class CaseResults:
    stages: dict[str, xr.Dataset]
    reference: xr.Dataset | None = None  # the reference case's profiles.nc

    @property
    def name(self) -> str:
        return str(self.stages["profiles"].attrs["case"])  # xarray is slow to find `.case`

    @property
    def synthetic(self) -> bool:
        return bool(self.stages["profiles"].attrs["synthetic"])

    @property
    def has_generator(self) -> bool:
        return "laws" in self.stages

    @property
    def reference_name(self) -> str:
        """Empty if the case has no reference."""
        return str(self.stages["checks"].attrs["reference"]) if "checks" in self.stages else ""

    @cached_property
    def stations(self) -> pd.DataFrame:
        return datasets.frame(self.stages["profiles"], "station")

    @cached_property
    def points(self) -> pd.DataFrame:
        """The points of the traverses, with their deficits and fits."""
        return datasets.frame(self.stages["profiles"], "point")

    @cached_property
    def first_row(self) -> pd.DataFrame:
        """The stations of the first row of generators."""
        return first_row(self.stations)

    @property
    def cross_planes(self) -> pd.DataFrame:
        """The stations that are cross-planes."""
        return self.stations[self.stations["cross_plane"]]

    @property
    def grid_lines(self) -> pd.DataFrame:
        """The stations that are grid lines of a streamwise field."""
        return self.stations[self.stations["from_field"] & ~self.stations["cross_plane"]]

    @cached_property
    def far_wake(self) -> pd.DataFrame:
        """Behind the first generator, which is what the laws and models describe."""
        return far_wake_stations(self.stations)

    @property
    def later_generators(self) -> list[float]:
        """x/D of the rows after the first that have stations behind them."""
        later = self.stations[self.stations["row"] > 1].groupby("row").first()
        return list(later["x_D"] - later["x_row_D"])

    @cached_property
    def all_points(self) -> pd.DataFrame:
        """Every measured point, with what the profile stage adds to those on a traverse."""
        if "points" not in self.stages:
            return pd.DataFrame()
        added = (
            self.points[self.points["point_index"] >= 0]
            .set_index("point_index")
            .rename(columns={"point_strouhal": "strouhal"})
        )
        points = datasets.frame(self.stages["points"], "point")
        # The base-flow stage finds stray points and wall layers among the points that were used.
        found = added["point_flags"][added["point_flags"].isin(["stray_point", "wall_layer"])]
        strays = [
            *np.array(self.stages["base_flow"].get("upstream_stray_index", [])),
            *np.array(self.stages["planes"].get("map_stray_index", [])),
        ]
        for index, flag in (dict.fromkeys(strays, "stray_point") | dict(found)).items():
            points.loc[index, "flags"] = f"{points.loc[index, 'flags']} {flag}".strip()
            points.loc[index, "used"] = False
        return points.join(added[["turbulence_intensity", "strouhal"]])

    @property
    def reference_far_wake(self) -> pd.DataFrame:
        """No rows without a reference."""
        if self.reference is None:
            return self.stations.iloc[:0]
        return far_wake_stations(datasets.frame(self.reference, "station"))

    @property
    def fields(self) -> list[xr.Dataset]:
        return [stage for name, stage in self.stages.items() if name.startswith("field")]

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The settings that the case's stages ran with."""
        return {k: v for stage in self.stages.values() for k, v in datasets.settings(stage).items()}

    @cached_property
    def estimates(self) -> dict[tuple[str, str], tuple[float, float, float]]:
        """The value and its interval, by analysis and parameter."""
        rows = self.gather("estimate").itertuples()
        return {(row.analysis, row.parameter): (row.value, row.low, row.high) for row in rows}

    def estimate(self, analysis: str, parameter: str) -> float:
        """Look up one parameter's value. It is NaN if the analysis gave none."""
        return self.estimates.get((analysis, parameter), (math.nan,))[0]

    def gather(self, dimension: str) -> pd.DataFrame:
        """Join the rows that the case's datasets have on `dimension` into one table."""
        return _gather(self.stages.values(), dimension)


@dataclass(frozen=True)
class CampaignResults:
    cases: list[CaseResults]
    stages: dict[str, xr.Dataset] = field(default_factory=dict)  # those that span the cases

    def gather(self, dimension: str) -> pd.DataFrame:
        """Join the rows on `dimension` of the datasets that span the cases."""
        return _gather(self.stages.values(), dimension)


def _gather(stages: Iterable[xr.Dataset], dimension: str) -> pd.DataFrame:
    frames = [datasets.frame(stage, dimension) for stage in stages if stage.sizes.get(dimension)]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def load_cases(paths: Iterable[str], reference: Iterable[str] = ()) -> list[CaseResults]:
    """Load files `datasets/<case>/<stage>.nc`, grouped by case.

    `reference` is empty, or holds the path of the reference case's profiles.
    """
    cases: dict[Path, dict[str, xr.Dataset]] = {}
    for path in map(Path, paths):
        cases.setdefault(path.parent, {})[path.stem] = datasets.load(path)
    reference_profiles = next(map(datasets.load, reference), None)
    return [CaseResults(stages, reference_profiles) for stages in cases.values()]


def load_campaign(paths: Iterable[str], across: Iterable[str]) -> CampaignResults:
    """Load the datasets of all cases, and those that span the cases."""
    return CampaignResults(load_cases(paths), {Path(p).stem: datasets.load(p) for p in across})
