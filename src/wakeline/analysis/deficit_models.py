"""The axisymmetric deficit models on one case: as published, and calibrated to it."""

import lmfit
import numpy as np
import pandas as pd

from wakeline.analysis.prediction import Prediction
from wakeline.analysis.reference import FarWake
from wakeline.analysis.results import Estimate
from wakeline.campaign.plan import Setup
from wakeline.findings import Finding, info, warning
from wakeline.fitting.intervals import around, margin
from wakeline.models import bastankhah, frandsen, jensen
from wakeline.models.wake import Array, DeficitModel, Wake

MODELS = {"jensen": jensen.MODEL, "frandsen": frandsen.MODEL, "bastankhah": bastankhah.MODEL}

_LEAST_STATIONS = 3
_NOT_REAL = 10.0  # a relative residual that no real value of a model comes near
_LEVEL = 0.3  # % per D; beyond it the momentum deficit is not the thrust


def _thrust(
    far: pd.DataFrame, setup: Setup, reference: FarWake | None, findings: list[Finding]
) -> Estimate | None:
    if setup.thrust_coefficient:
        return Estimate("thrust", "thrust_coefficient", setup.thrust_coefficient)
    stations, case = (reference.stations, reference.case) if reference else (far, setup.case)
    drag = stations["drag_coefficient"].dropna()
    if drag.empty or abs(stations["speed_gradient"].mean()) > _LEVEL:
        cause = "gives no drag" if drag.empty else "lies in a pressure gradient"
        message = (
            f"The deficit models are skipped: `thrust_coefficient` is not stated, and the far wake "
            f"of '{case}' {cause}."
        )
        findings.append(warning("no_thrust", message))
        return None
    message = (
        f"`thrust_coefficient` is not stated. It is taken as {drag.mean():.3f}, the mean drag of "
        f"the far wake of '{case}'."
    )
    findings.append(info("thrust_from_momentum", message))
    reach = margin(drag.sem(), len(drag) - 1) if len(drag) > 1 else np.nan
    return Estimate("thrust", "thrust_coefficient", *around(drag.mean(), reach))


def _calibrate(model: DeficitModel, thrust: float, stations: pd.DataFrame) -> dict[str, float]:
    """By the relative error of the deficit, and for a Gaussian model of σ too."""
    x, deficit, width = stations[["x_D", "deficit", "width_D"]].to_numpy().T

    def residuals(parameters: lmfit.Parameters) -> Array:
        wake = model.wake(x, thrust, **parameters.valuesdict())
        ratios = [wake.deficit / deficit] + ([] if model.top_hat else [wake.size / width])
        return np.nan_to_num(np.concatenate(ratios) - 1, nan=_NOT_REAL)

    result = lmfit.minimize(residuals, lmfit.create_params(**model.tunable), calc_covar=False)
    return dict(result.params.valuesdict())


def _calibrated(
    name: str, thrust: float, far: pd.DataFrame, grid: Array, estimates: list[Estimate]
) -> Prediction:
    model, count = MODELS[name], len(far)
    constants = _calibrate(model, thrust, far)
    curve = model.wake(grid, thrust, **constants)
    without = [_calibrate(model, thrust, far.drop(index=station)) for station in far.index]
    held_out = [
        model.wake(np.array([x]), thrust, **c) for x, c in zip(far["x_D"], without, strict=True)
    ]
    for key, value in constants.items() if np.isfinite(curve.deficit).any() else ():
        jackknife = np.std([c[key] for c in without]) * np.sqrt(count - 1)
        estimates.append(Estimate(name, key, *around(value, margin(jackknife, count - 1))))
    return Prediction(name, "calibrated", model.top_hat, curve, Wake(*np.hstack(held_out)))


def predict(
    far: pd.DataFrame,
    grid: Array,
    setup: Setup,
    reference: FarWake | None,
    estimates: list[Estimate],
    findings: list[Finding],
) -> list[Prediction]:
    if setup.shape not in ("disc", "turbine"):
        names = ", ".join(name.title() for name in MODELS)
        message = f"{names} describe round generators, and are not applied to this {setup.shape}."
        findings.append(info("model_not_applicable", message))
        return []
    if (thrust := _thrust(far, setup, reference, findings)) is None:
        return []
    estimates.append(thrust)
    predictions = []
    for name, model in MODELS.items():
        if (constants := model.published(setup.turbulence_intensity)) is None:
            message = f"Published {name.title()} needs `inflow.turbulence_intensity`."
            findings.append(info("model_needs_intensity", message))
        else:
            curve = model.wake(grid, thrust.value, **constants)
            predictions.append(Prediction(name, "published", model.top_hat, curve))
    if len(far) < _LEAST_STATIONS:
        message = f"Calibrating the models needs {_LEAST_STATIONS} far-wake stations."
        findings.append(info("models_not_calibrated", message))
        return predictions
    return predictions + [_calibrated(name, thrust.value, far, grid, estimates) for name in MODELS]
