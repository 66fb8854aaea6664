"""The pressure-gradient model on one case, with its sensitivity to λ and to the wall angle."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator

from wakeline.analysis.base_speed_law import duct_ratio
from wakeline.analysis.prediction import Contest, Prediction
from wakeline.analysis.reference import FarWake
from wakeline.campaign.plan import Setup
from wakeline.campaign.settings import ModelSettings
from wakeline.estimates import Estimate
from wakeline.findings import at_stations, info, warning
from wakeline.models.shamsoddin import Curve, largest_deficit, shamsoddin
from wakeline.models.wake import Array, Wake, bell

NAME = "shamsoddin"


@dataclass
class GradientModel:
    prediction: Prediction
    variants: dict[str, Wake] = field(default_factory=dict)


def start_position(own: FarWake, reference: FarWake, settings: ModelSettings) -> float | None:
    """The first station where λ₀ is known, or where the reference ends if that is sooner."""
    x = own.x[reference.known_at(own.x)]
    if not len(x):
        return None
    start = x[0] if settings.model_start == "measured" else min(x[0], reference.x[-1])
    return float(start) if start < x[-1] else None


def _stray(reference: FarWake, planar: bool) -> list[Estimate]:
    """A reference that conserved momentum would be its own solution at constant base speed."""
    measured = reference.stations["deficit"].to_numpy()
    if len(measured) < 2 or measured[0] >= largest_deficit(planar):
        return []
    level = shamsoddin(reference.x, measured[0], np.ones_like, reference.lambda_, planar)
    departure = level.deficit / measured - 1
    return [Estimate(NAME, "reference_stray", departure[np.abs(departure).argmax()])]


def _wall_angles(own: FarWake, setup: Setup, settings: ModelSettings) -> dict[str, Curve]:
    duct, diameter = setup.duct, setup.diameter or np.nan
    if duct is None or own.x[-1] * diameter <= duct.diffuser_start:
        return {}

    def speed(angle: float, x: Array) -> Array:
        return duct_ratio(x * diameter, duct, angle)

    angles = settings.wall_angles or [duct.wall_angle * thirds / 3 for thirds in (1, 2, 3)]
    return {f"walls at {np.degrees(angle):.3g}°": partial(speed, angle) for angle in angles}


def _prediction(curve: Wake, contest: Contest) -> Prediction:
    deficit, width = np.array(curve)[:, np.searchsorted(contest.grid, contest.x)]
    contest.note_undefined(NAME, "published", deficit)
    profiles = [
        deficit[i] * bell(r, contest.x[i], width[i])
        for i, (r, _) in enumerate(contest.lines.values())
    ]
    scores = {
        "deficit": contest.score("deficit", deficit),
        "width": contest.score("width_D", width),
        "profile": contest.score_profiles(profiles),
    }
    return Prediction(NAME, "published", {"deficit": curve.deficit, "width_D": curve.size}, scores)


def predict(
    own: FarWake,
    reference: FarWake,
    base_flow: xr.Dataset,
    setup: Setup,
    settings: ModelSettings,
    contest: Contest,
) -> GradientModel | None:
    """It also narrows the contest to the stations that it can fairly be scored on."""
    grid, findings = contest.grid, contest.findings
    start = start_position(own, reference, settings)
    if start is None:
        message = (
            f"The pressure-gradient model is skipped: λ₀ of '{reference.case}' is known at fewer "
            "than two of this case's far-wake stations."
        )
        findings.append(warning("model_skipped", message))
        return None
    measured = settings.model_start == "measured"
    start_deficit = float((own if measured else reference).deficit(np.array([start]))[0])
    if start_deficit >= (ceiling := largest_deficit(setup.planar)):
        message = (
            f"The pressure-gradient model cannot start from C = {start_deficit:.3f}: it holds only "
            f"below {ceiling:.3f}. Move `far_wake_from` downstream."
        )
        findings.append(warning("model_skipped", message))
        return None
    span = (grid >= start) & reference.known_at(grid)

    def solve(base_speed: Curve, lambda_: Curve) -> Wake:
        solution = np.full((2, len(grid)), np.nan)
        solution[:, span] = shamsoddin(grid[span], start_deficit, base_speed, lambda_, setup.planar)
        return Wake(*solution)

    curve, ratio = base_flow["curve_x_D"].values, base_flow["smooth_speed"] / base_flow.inflow_speed
    base_speed = PchipInterpolator(curve, ratio.values)
    known = reference.known_at(own.x)
    # The model is handed the deficit of its start station, so that station proves nothing.
    contest.scored = known & (own.x > start) if measured else known
    result = GradientModel(_prediction(solve(base_speed, reference.lambda_), contest))
    if start >= own.x[0]:
        result.variants["own λ"] = solve(base_speed, own.lambda_)
    for label, speed in _wall_angles(own, setup, settings).items():
        result.variants[label] = solve(speed, reference.lambda_)
    contest.estimates += [Estimate(NAME, "start_x_D", start), *_stray(reference, setup.planar)]
    if (beyond := known & ~reference.measured_at(own.x)).any():
        message = (
            f"At {at_stations(own.x[beyond])} λ₀ is extrapolated with the power law of "
            f"'{reference.case}'."
        )
        findings.append(info("lambda_extrapolated", message))
    if not known.all():
        message = f"At {at_stations(own.x[~known])} λ₀ is not known, so no model is scored there."
        findings.append(info("stations_not_scored", message))
    if start < base_flow["x_D"].min() and base_flow.speed_law in ("linear", "quadratic", "cubic"):
        message = (
            f"From x/D = {start:.3g} to the first station the model runs on an extrapolated base "
            "speed. State the case's `position` and the tunnel's diffuser."
        )
        findings.append(warning("base_speed_extrapolated", message))
    return result
