"""Running all jobs of a campaign in this process, which saves Snakemake's time.

Figures would take half of the run, so only some are drawn:
- those that the test asks for;
- those that `DRAWN_BY` gives to the campaign, for the first case that has them;
- likewise any kind that `DRAWN_BY` does not list, so that a new kind is never left untried.
"""

from contextlib import chdir
from fnmatch import fnmatch
from unittest.mock import patch

from compatibility.release import assert_released_names
from helpers import Tables, without_forecasts

from wakeline.campaign.resolve import load_plan
from wakeline.files import QUICK_COPIES
from wakeline.pipeline import calling, stages
from wakeline.report.figures import draw

# The campaign that tries each kind of figure. The demo, "diffuser", is run in test_demo.py.
DRAWN_BY = {
    "diffuser": "stream base_speed wake_map near_wake profiles similarity laws valley scaling "
    "lambda models gradient_model overview lambda_collapse",
    "hotwire": "calibration intensity growth spectra histograms scales turbulence_models",
    "array": "superposition",
    "ramps": "agreement convergence deficit_map field log_law meander near_wake_models path trends",
    "swirl": "budgets entrainment interface plane planes recovery richardson rings swirl "
    "swirl_laws tortuosity centres crossings outlines plane_components swirl_development "
    "swirl_maps",
    "shapes": "volume collapse",
    "yaw": "deflection",
}


def drawn_kinds(results):
    return {path.stem.rpartition("-")[2] for path in results.glob("figures/*.png")}


def _only_some_figures(case, skipped_kinds, wanted):
    """Within a `with` block, leave in the table of figures only those to draw for `case`."""
    table, prefix = (draw.FIGURES, f"{case}-") if case else (draw.CAMPAIGN_FIGURES, "")
    chosen = {
        kind: figure
        for kind, figure in table.items()
        if kind not in skipped_kinds or any(fnmatch(prefix + kind, name) for name in wanted)
    }
    return patch.dict(table, chosen, clear=True)


def run_campaign(folder, results, raw=None, figures=(), forecasts=False):
    """Write a campaign's datasets, tables and report into `results`, and return its tables.

    `figures` names those that must be drawn, as their files do: "disc-spectra" or "trends".
    A pattern such as "disc-*" asks for all that the data allow.
    """
    plan = load_plan(folder, raw)
    own_kinds = set(DRAWN_BY.get(folder.name, "").split())
    drawn_elsewhere = set(" ".join(DRAWN_BY.values()).split()) - own_kinds
    (results / QUICK_COPIES).mkdir(parents=True, exist_ok=True)
    with chdir(results):
        for job in stages.planned_jobs(plan if forecasts else without_forecasts(plan)):
            with _only_some_figures(job.case, drawn_elsewhere | drawn_kinds(results), figures):
                calling.write_outputs(job, {})
    assert drawn_kinds(results) >= own_kinds
    assert all((results / f"figures/{name}.png").is_file() for name in figures if "*" not in name)
    assert_released_names(folder.name, results)
    return Tables.read(results)
