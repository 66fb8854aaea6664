"""What the models of a case are set against, and the form in which each answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.estimates import Estimate
from wakeline.findings import Finding, at_stations, info
from wakeline.fitting.intervals import Array, around, margin, nrmse
from wakeline.models.wake import Wake, bell

_MOST_FOLDS = 10
Constants = dict[str, float]


class Prediction(NamedTuple):
    model: str
    mode: str
    curves: dict[str, Array]  # table column: its values on the contest's grid
    scores: dict[str, float]  # quantity: NRMSE


@dataclass
class Contest:
    far: pd.DataFrame  # the far-wake stations
    lines: dict[int, tuple[Array, Array]]  # for each of them, the radii and deficits of its points
    grid: Array  # x/D; it holds every station
    scored: np.ndarray  # for each station
    estimates: list[Estimate] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def x(self) -> Array:
        return np.asarray(self.far["x_D"].to_numpy())

    def score(self, name: str, predicted: Array) -> float:
        """Of a value at each station against the column `name`, wherever that was measured."""
        measured = self.far[name].to_numpy()
        counted = self.scored & np.isfinite(measured)
        return nrmse(predicted[counted], measured[counted])

    def score_profiles(self, predicted: Sequence[Array]) -> float:
        """Of the deficits at the points of each station."""
        pairs = zip(predicted, self.lines.values(), self.scored, strict=True)
        both = [np.array([model, measured]) for model, (_, measured), counted in pairs if counted]
        return nrmse(*np.hstack(both)) if both else np.nan

    def gaussian(self, model: str, curve: Wake) -> Prediction:
        """A published model with a Gaussian profile, from its deficit and σ on the grid."""
        deficit, width = np.array(curve)[:, np.searchsorted(self.grid, self.x)]
        self.note_undefined(model, "published", deficit)
        lines = enumerate(self.lines.values())
        profiles = [deficit[i] * bell(r, self.x[i], width[i]) for i, (r, _) in lines]
        scores = {
            "deficit": self.score("deficit", deficit),
            "width": self.score("width_D", width),
            "profile": self.score_profiles(profiles),
        }
        return Prediction(
            model, "published", {"deficit": curve.deficit, "width_D": curve.size}, scores
        )

    def note_undefined(self, model: str, mode: str, values: Array) -> None:
        if (undefined := np.isnan(values) & self.scored).any():
            message = (
                f"The {mode} `{model}` has no real value at {at_stations(self.x[undefined])}, so "
                "it is not ranked."
            )
            self.findings.append(info("model_undefined", message))

    def cross_validate(
        self, analysis: str, stations: pd.DataFrame, fit: Callable[[pd.DataFrame], Constants]
    ) -> tuple[Constants, dict[int, Constants]]:
        """The constants from all `stations`, and for each station those from a fit without it.

        Dense stations are left out in blocks, as their neighbours would give them away.
        """
        constants, folds = fit(stations), []
        held_out: dict[int, Constants] = {}
        for block in np.array_split(stations.index, min(len(stations), _MOST_FOLDS)):
            folds.append(fit(stations.drop(index=block)))
            held_out |= dict.fromkeys(block, folds[-1])
        for key, value in constants.items():
            jackknife = np.std([fold[key] for fold in folds]) * np.sqrt(len(folds) - 1)
            self.estimates.append(
                Estimate(analysis, key, *around(value, margin(jackknife, len(folds) - 1)))
            )
        return constants, held_out
