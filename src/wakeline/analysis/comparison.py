"""The model stage: every model that applies, scored on the same stations."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import datasets
from wakeline.analysis import deficit_models, gradient_model
from wakeline.analysis.prediction import Prediction
from wakeline.analysis.reference import FarWake
from wakeline.analysis.results import Estimate, fitted_points
from wakeline.campaign.plan import Setup
from wakeline.campaign.settings import ModelSettings
from wakeline.findings import Finding, at_stations, info, warning
from wakeline.fitting.intervals import Array, rms
from wakeline.models.wake import Wake

MODES = ("published", "calibrated")
QUANTITIES = ("deficit", "width", "profile")
_GRID_POINTS = 61


def nrmse(predicted: Array, measured: Array) -> float:
    """RMSE over the measured range. NaN without a range, or if the model is ever undefined."""
    spread = np.ptp(measured) if len(measured) else 0.0
    return rms(predicted - measured) / spread if spread > 1e-6 else np.nan


def _scores(
    wake: Wake, top_hat: bool, stations: pd.DataFrame, lines: list[pd.DataFrame]
) -> list[float]:
    predicted = []
    for line, centre, deficit, size in zip(lines, stations["centre_D"], *wake, strict=True):
        r = np.abs(line["lateral_D"].to_numpy() - centre)
        predicted.append(deficit * (r <= size if top_hat else np.exp(-0.5 * (r / size) ** 2)))
    defined = np.where(np.isfinite(wake.deficit), 1.0, np.nan)
    return [
        nrmse(wake.deficit, stations["deficit"].to_numpy()),
        np.nan if top_hat else nrmse(wake.size * defined, stations["width_D"].to_numpy()),
        nrmse(np.concatenate(predicted), np.concatenate([line["point_deficit"] for line in lines])),
    ]


def _tabulate(
    predictions: list[Prediction],
    profiles: xr.Dataset,
    far: pd.DataFrame,
    scored: np.ndarray,
    grid: Array,
    findings: list[Finding],
) -> datasets.Variables:
    names = list(dict.fromkeys(p.model for p in predictions))
    at = np.searchsorted(grid, far["x_D"])
    lines = [fitted_points(profiles, station) for station in far.index[scored]]
    evaluated = np.zeros((len(names), len(MODES)), dtype=bool)
    deficit, width, radius = np.full((3, *evaluated.shape, len(grid)), np.nan)
    scores = np.full((*evaluated.shape, len(QUANTITIES)), np.nan)
    for p in predictions:
        key = names.index(p.model), MODES.index(p.mode)
        evaluated[key], deficit[key] = True, p.curve.deficit
        real = np.isfinite(p.curve.deficit)
        (radius if p.top_hat else width)[key] = np.where(real, p.curve.size, np.nan)
        wake = p.held_out or Wake(p.curve.deficit[at], p.curve.size[at])
        if lines:
            wake_scored = Wake(wake.deficit[scored], wake.size[scored])
            scores[key] = _scores(wake_scored, p.top_hat, far[scored], lines)
        if (undefined := np.isnan(wake.deficit) & scored).any():
            message = (
                f"{p.mode.title()} {p.model.title()} has no real value at "
                f"{at_stations(far['x_D'][undefined])}, so it is not ranked."
            )
            findings.append(info("model_undefined", message))
    if predictions and scored.sum() < 2:
        message = "One station has no range to scale an error by, so only profiles are scored."
        findings.append(info("too_few_scored", message))
    # Within a mode and a quantity: one more than the number of models that do better.
    rank = np.where(np.isnan(scores), np.nan, 1 + (scores[:, None] > scores[None]).sum(axis=1))
    by_model = ("model", "mode")
    return {
        "model": np.array(names, dtype=str),
        "mode": np.array(MODES),
        "quantity": np.array(QUANTITIES),
        "evaluated": (by_model, evaluated),
        "deficit": ((*by_model, "station"), deficit[..., at]),
        "width_D": ((*by_model, "station"), width[..., at]),
        "radius_D": ((*by_model, "station"), radius[..., at]),
        "curve_deficit": ((*by_model, "curve"), deficit),
        "curve_width_D": ((*by_model, "curve"), width),
        "nrmse": ((*by_model, "quantity"), scores),
        "rank": ((*by_model, "quantity"), rank),
    }


def compare_models(
    base_flow: xr.Dataset,
    profiles: xr.Dataset,
    setup: Setup,
    settings: ModelSettings,
    reference: Sequence[xr.Dataset] = (),
) -> xr.Dataset:
    """`reference` is the reference case's profiles and laws, if there is one."""
    own, twin = FarWake.of(profiles), FarWake.of(*reference) if reference else None
    estimates: list[Estimate] = []
    findings: list[Finding] = []
    predictions, grid, gradient = [], own.x, None
    if len(own.x):
        start = (twin and gradient_model.start_position(own, twin, settings)) or own.x[0]
        grid = np.union1d(np.linspace(min(start, own.x[0]), own.x[-1], _GRID_POINTS), own.x)
        if twin:
            gradient = gradient_model.predict(
                own, twin, base_flow, grid, setup, settings, estimates, findings
            )
        elif setup.planar:
            message = "The planar pressure-gradient model needs a `reference` case."
            findings.append(info("model_skipped", message))
        predictions = [gradient.prediction] if gradient else []
        predictions += deficit_models.predict(own.stations, grid, setup, twin, estimates, findings)
    else:
        findings.append(warning("model_skipped", "No model is compared, as there is no far wake."))
    scored = gradient.scored if gradient else np.ones(len(own.x), dtype=bool)
    extrapolated = twin.known_at(own.x) & ~twin.measured_at(own.x) if twin else own.x < 0
    variants = gradient.variants if gradient else {}
    solutions = np.reshape(list(variants.values()), (len(variants), 2, len(grid)))
    return datasets.build(
        "Model comparison",
        setup.case,
        setup.synthetic,
        _tabulate(predictions, profiles, own.stations, scored, grid, findings)
        | datasets.along("station", {"x_D": own.x, "scored": scored, "extrapolated": extrapolated})
        | datasets.along("curve", {"curve_x_D": grid})
        | {
            "variant": np.array(list(variants), dtype=str),
            "variant_deficit": (("variant", "curve"), solutions[:, 0]),
            "variant_width_D": (("variant", "curve"), solutions[:, 1]),
        }
        | datasets.records("estimate", Estimate, estimates),
        findings,
        dict(settings),
        thrust_coefficient_from="campaign" if setup.thrust_coefficient else "momentum deficit",
        extrapolated_from=twin.x[-1] if twin and extrapolated.any() else np.nan,
    )
