"""Drawing every figure that a case's data allow."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib as mpl

from wakeline.files import atomic
from wakeline.report import (
    campaign_figures,
    field_figures,
    interface_figures,
    model_figures,
    path_figures,
    plane_figures,
    profile_figures,
    streamwise_figures,
    style,
    turbulence_figures,
    uncertainty_figures,
)
from wakeline.report.case import CampaignResults, CaseResults

# Each returns None when the case has nothing for it to show.
FIGURES: dict[str, Callable[[CaseResults], style.Drawing | None]] = {
    "calibration": turbulence_figures.calibration,
    "field": field_figures.field_map,
    "second_field": partial(field_figures.field_map, which=1),
    "convergence": field_figures.convergence,
    "agreement": field_figures.agreement,
    "log_law": path_figures.log_law,
    "deficit_map": field_figures.deficit_map,
    "planes": plane_figures.plane_maps,
    "plane": plane_figures.plane_detail,
    "wake_map": profile_figures.wake_map,
    "base_speed": streamwise_figures.base_speed,
    "path": path_figures.path,
    "meander": path_figures.meander,
    "near_wake": path_figures.near_wake,
    "profiles": profile_figures.profiles,
    "similarity": profile_figures.similarity,
    "laws": streamwise_figures.laws,
    "valley": uncertainty_figures.valley,
    "rings": plane_figures.rings,
    "budgets": plane_figures.budgets,
    "recovery": plane_figures.recovery,
    "swirl": plane_figures.swirl,
    "swirl_laws": plane_figures.swirl_laws,
    "interface": interface_figures.interface,
    "entrainment": interface_figures.entrainment,
    "tortuosity": interface_figures.tortuosity,
    "richardson": interface_figures.richardson,
    "intensity": turbulence_figures.intensity,
    "growth": turbulence_figures.growth,
    "spectra": turbulence_figures.spectra,
    "scaling": streamwise_figures.scaling,
    "scales": turbulence_figures.scales,
    "lambda": streamwise_figures.lambda_,
    "models": model_figures.models,
    "gradient_model": model_figures.gradient_model,
    "near_wake_models": model_figures.near_wake_models,
    "turbulence_models": model_figures.turbulence_models,
    "superposition": model_figures.superposition,
}
CAMPAIGN_FIGURES = {
    "overview": campaign_figures.overview,
    "lambda_collapse": campaign_figures.lambda_collapse,
    "collapse": campaign_figures.collapse,
    "trends": campaign_figures.trends,
}


def _publish(
    drawing: style.Drawing | None, title: str, synthetic: bool, folder: Path, name: str
) -> list[dict[str, str]]:
    if drawing:
        return [style.save(drawing, title, synthetic, folder, name)]
    for suffix in style.SUFFIXES:  # an earlier run's figure would now mislead
        (folder / f"{name}{suffix}").unlink(missing_ok=True)
    return []


def draw_case(case: CaseResults, folder: Path, index: Path) -> None:
    """Write `<case>-<figure>` as PNG and PDF, and an index with their captions."""
    entries = []
    with mpl.rc_context(style.RC):
        for name, draw in FIGURES.items():
            entries += _publish(
                draw(case), case.name, case.synthetic, folder, f"{case.name}-{name}"
            )
    with atomic(index) as path:
        path.write_text(json.dumps(entries), encoding="utf-8")


def draw_campaign(results: CampaignResults, folder: Path) -> list[dict[str, str]]:
    entries = []
    with mpl.rc_context(style.RC):
        for name, draw in CAMPAIGN_FIGURES.items():
            entries += _publish(
                draw(results), "All cases", results.cases[0].synthetic, folder, name
            )
    return entries
