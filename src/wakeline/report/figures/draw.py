"""Drawing and saving every figure that the data allow."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from wakeline.campaign.plan import Look
from wakeline.files import atomic
from wakeline.report.case_results import CaseResults, load_campaign, load_cases
from wakeline.report.embedding import Entry
from wakeline.report.figures import (
    across_cases,
    agreement,
    base_flow,
    checks,
    field,
    laws,
    model_comparison,
    multihole,
    points,
    profile_turbulence,
    profiles,
    records,
    style,
)
from wakeline.report.figures.cross_planes import (
    budgets,
    centres,
    edge_methods,
    edge_statistics,
    maps,
    swirl,
)
from wakeline.report.figures.models.model_profiles import model_profiles
from wakeline.report.figures.saving.publish import publish
from wakeline.report.figures.saving.shortcuts import shortcuts
from wakeline.report.job_context import OUTSIDE_A_RUN, JobContext
from wakeline.report.own_data import Data, Notes


class CaseFigure(NamedTuple):
    draw: Callable[[CaseResults], style.Drawing | None]  # None if the case has nothing to show
    datasets: list[str]  # how the names of the datasets with the figure's numbers begin


# By the name in the figure's files, and in the order of the page.
FIGURES = {
    "calibration": CaseFigure(points.calibration, ["points"]),
    "yaw_calibration": CaseFigure(records.yaw_calibration, ["points"]),
    "bursts": CaseFigure(records.bursts, ["points"]),
    "spikes": CaseFigure(records.spikes, ["points"]),
    "probe_map": CaseFigure(multihole.probe_map, ["points"]),
    "field": CaseFigure(field.field_map, ["field"]),
    "second_field": CaseFigure(partial(field.field_map, which=1), ["field_"]),
    "convergence": CaseFigure(field.convergence, ["field"]),
    "agreement": CaseFigure(agreement.agreement, ["agreement"]),
    "log_law": CaseFigure(base_flow.log_law, ["base_flow"]),
    "deficit_map": CaseFigure(profiles.deficit_map, ["profiles"]),
    "volume": CaseFigure(maps.volume, ["field"]),
    "planes": CaseFigure(maps.plane_maps, ["planes"]),
    "plane": CaseFigure(maps.plane_detail, ["planes"]),
    "plane_components": CaseFigure(maps.plane_components, ["planes"]),
    "wake_map": CaseFigure(profiles.wake_map, ["profiles"]),
    "stream": CaseFigure(base_flow.stream, ["base_flow"]),
    "base_speed": CaseFigure(base_flow.base_speed, ["base_flow"]),
    "path": CaseFigure(base_flow.path, ["profiles"]),
    "meander": CaseFigure(base_flow.meander, ["profiles"]),
    "centres": CaseFigure(centres.centre_distribution, ["planes", "profiles"]),
    "near_wake": CaseFigure(model_comparison.near_wake, ["profiles", "models"]),
    "profiles": CaseFigure(profiles.profiles, ["profiles"]),
    "pressures": CaseFigure(multihole.pressures, ["points"]),
    "pressure_budgets": CaseFigure(multihole.pressure_budgets, ["profiles"]),
    "similarity": CaseFigure(profiles.similarity, ["profiles"]),
    "laws": CaseFigure(laws.laws, ["profiles", "laws", "checks"]),
    "valley": CaseFigure(laws.valley, ["laws"]),
    "rings": CaseFigure(swirl.rings, ["planes"]),
    "budgets": CaseFigure(budgets.budgets, ["profiles"]),
    "recovery": CaseFigure(budgets.recovery, ["profiles"]),
    "swirl_maps": CaseFigure(maps.swirl_maps, ["planes"]),
    "swirl": CaseFigure(swirl.swirl, ["profiles"]),
    "swirl_development": CaseFigure(swirl.development, ["profiles"]),
    "swirl_laws": CaseFigure(laws.swirl_laws, ["laws"]),
    "interface": CaseFigure(edge_methods.interface, ["interfaces"]),
    "crossings": CaseFigure(edge_methods.crossings, ["interfaces"]),
    "outlines": CaseFigure(edge_statistics.outlines, ["interfaces", "entrainment"]),
    "entrainment": CaseFigure(edge_statistics.entrainment, ["entrainment"]),
    "tortuosity": CaseFigure(edge_statistics.tortuosity, ["entrainment"]),
    "richardson": CaseFigure(edge_statistics.richardson, ["entrainment"]),
    "intensity": CaseFigure(profile_turbulence.intensity, ["profiles"]),
    "growth": CaseFigure(laws.growth, ["profiles", "laws"]),
    "spectra": CaseFigure(points.spectra, ["points"]),
    "histograms": CaseFigure(points.histograms, ["points", "field"]),
    "scaling": CaseFigure(laws.scaling, ["profiles", "laws"]),
    "scales": CaseFigure(profile_turbulence.scales, ["profiles"]),
    "lambda": CaseFigure(checks.lambda_invariance, ["profiles", "checks"]),
    "models": CaseFigure(model_comparison.models, ["profiles", "models"]),
    "deflection": CaseFigure(model_comparison.deflection, ["profiles", "models"]),
    "gradient_model": CaseFigure(model_comparison.gradient_model, ["profiles", "models"]),
    "near_wake_models": CaseFigure(model_comparison.near_wake_models, ["profiles", "models"]),
    "model_profiles": CaseFigure(model_profiles, ["models"]),
    "turbulence_models": CaseFigure(model_comparison.turbulence_models, ["profiles", "models"]),
    "superposition": CaseFigure(model_comparison.superposition, ["models"]),
}
# For each figure of all cases together: its function, and the file with its numbers.
CAMPAIGN_FIGURES = {
    "overview": (across_cases.overview, "tables/stations.csv"),
    "lambda_collapse": (across_cases.lambda_collapse, "tables/stations.csv"),
    "collapse": (across_cases.collapse, "tables/stations.csv"),
    "trends": (across_cases.trends, "datasets/campaign.nc"),
}


@dataclass(frozen=True)
class _Source:
    """All that a worker needs to draw any figure of one job."""

    is_overview: bool
    datasets: list[str]
    other_datasets: list[str]  # of the reference case, or those that span the cases
    look: Look
    colours: tuple[int, ...]
    folder: Path
    call: UUID  # new for each call, as a later one may find other data at the same paths

    def __hash__(self) -> int:
        return hash(self.call)


@lru_cache(maxsize=1)
def _data(source: _Source) -> Data:
    """Load the datasets, once in each worker."""
    if source.is_overview:
        return Data(load_campaign(source.datasets, source.other_datasets))
    return Data(load_cases(source.datasets, source.other_datasets)[0])


def _draw_one(source: _Source, kind: str) -> list[Entry]:
    """Draw one figure. Its entry also notes which data the figure read."""
    notes: Notes = {}
    results = _data(source).watched(notes)
    draw: Callable[[Any], style.Drawing | None]
    if source.is_overview:
        draw, table = CAMPAIGN_FIGURES[kind]
        title, synthetic, name, data = "All cases", results.cases[0].synthetic, kind, [table]
    else:
        draw, starts = FIGURES[kind]
        title, synthetic, name = results.name, results.synthetic, f"{results.name}-{kind}"
        stages = [stage for stage in results.stages if stage.startswith(tuple(starts))]
        data = [f"datasets/{results.name}/{stage}.nc" for stage in stages]
    with style.styled(source.look, source.colours), shortcuts(repr(source.look)):
        entries = publish(partial(draw, results), title, synthetic, source.folder / name, data)
    return [entry | {"kind": kind, "read": notes} for entry in entries]


def _kept_entries(source: _Source, index: Path, context: JobContext) -> dict[str, list[Entry]]:
    """Put back the earlier figures whose data have not changed. Return their entries by kind."""
    earlier_index = context.find_earlier(index.as_posix())
    kept = {}
    for entry in json.loads(earlier_index.read_bytes()) if earlier_index else []:
        if _data(source).is_unchanged(entry["read"]) and context.put_back(_files(entry["name"])):
            kept[entry["kind"]] = [entry]
    return kept


def _draw_all(source: _Source, kinds: Collection[str], index: Path, context: JobContext) -> None:
    entries = _kept_entries(source, index, context)
    missing = [kind for kind in kinds if kind not in entries]
    drawn = context.run_tasks([partial(_draw_one, source, kind) for kind in missing])
    entries |= dict(zip(missing, drawn, strict=True))
    with atomic(index) as path:
        in_order = [entry for kind in kinds for entry in entries[kind]]
        path.write_text(json.dumps(in_order), encoding="utf-8")


def draw_figures(
    datasets: list[str],
    reference: list[str],
    look: Look,
    colours: tuple[int, ...],
    output: Path,
    context: JobContext = OUTSIDE_A_RUN,
) -> None:
    """Draw one case's figures from its saved datasets, as `<case>-<figure>.png` and `.pdf`.

    `output` is `figures/index/<case>.json`, which lists the figures with their captions.
    """
    source = _Source(False, datasets, reference, look, colours, output.parent.parent, uuid4())
    _draw_all(source, FIGURES, output, context)


def draw_overview(
    datasets: list[str],
    across: list[str],
    look: Look,
    output: Path,
    context: JobContext = OUTSIDE_A_RUN,
) -> None:
    """Draw the figures of all cases together, beside their index `output`."""
    source = _Source(True, datasets, across, look, (), output.parent, uuid4())
    _draw_all(source, CAMPAIGN_FIGURES, output, context)


def _files(name: str) -> list[str]:
    return [f"figures/{name}.png", f"figures/{name}.pdf"]


def figure_files(case: str | None) -> list[str]:
    """List every file that a case's figures can have, or with None those of all cases together."""
    names = [f"{case}-{name}" for name in FIGURES] if case else list(CAMPAIGN_FIGURES)
    return [file for name in names for file in _files(name)]
