"""One case's datasets, as the report reads them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd
import xarray as xr

from wakeline import datasets


@dataclass(frozen=True)
class CaseResults:
    stages: dict[str, xr.Dataset]
    reference: xr.Dataset | None = None  # its profiles

    @property
    def name(self) -> str:
        return str(self.stages["profiles"].case)

    @property
    def synthetic(self) -> bool:
        return bool(self.stages["profiles"].synthetic)

    @property
    def has_generator(self) -> bool:
        return "laws" in self.stages

    @cached_property
    def stations(self) -> pd.DataFrame:
        return datasets.frame(self.stages["profiles"], "station")

    @cached_property
    def points(self) -> pd.DataFrame:
        """The points of the traverses, with their deficits and fits."""
        return datasets.frame(self.stages["profiles"], "point")

    @property
    def far_wake(self) -> pd.DataFrame:
        """Behind the first generator, which is what the laws and models describe."""
        return self.stations.query("far_wake and row == 1")

    @property
    def later_generators(self) -> list[float]:
        """x/D of the rows after the first that have stations behind them."""
        later = self.stations.query("row > 1").groupby("row").first()
        return list(later["x_D"] - later["x_row_D"])

    @property
    def all_points(self) -> pd.DataFrame:
        """Every measured point, with what the profile stage adds to those on a traverse."""
        added = self.points.set_index("point_index").rename(columns={"point_strouhal": "strouhal"})
        points = datasets.frame(self.stages["points"], "point")
        return points.join(added[["turbulence_intensity", "strouhal"]])

    @property
    def reference_far_wake(self) -> pd.DataFrame:
        """No rows without a reference."""
        if self.reference is None:
            return self.stations.iloc[:0]
        return datasets.frame(self.reference, "station").query("far_wake and row == 1")

    def gather(self, dimension: str) -> pd.DataFrame:
        """The rows that all stages have on `dimension`."""
        frames = [datasets.frame(s, dimension) for s in self.stages.values() if dimension in s.dims]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def load_cases(paths: Iterable[str], reference: Iterable[str] = ()) -> list[CaseResults]:
    """Group `datasets/<case>/<stage>.nc` by case."""
    cases: dict[Path, dict[str, xr.Dataset]] = {}
    for path in map(Path, paths):
        cases.setdefault(path.parent, {})[path.stem] = datasets.load(path)
    twin = next(map(datasets.load, reference), None)
    return [CaseResults(stages, twin) for stages in cases.values()]
