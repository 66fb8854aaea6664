"""The last stage: the tables, and one HTML file that needs nothing beside it."""

import json
import math
import re
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

from wakeline import __version__, datasets
from wakeline.campaign.plan import Heading, RawFile
from wakeline.report.case import CaseResults
from wakeline.report.figures import draw_overview
from wakeline.report.tables import beside_truth, build_tables, write_table

_LABELS = {
    "lambda_invariance": "Invariance of λ",
    "self_similarity": "Self-similarity",
    "reynolds_independence": "Reynolds independence",
    "scaling_law": "Scaling law",
    "intensity_growth": "Linear growth of r*",
    "frandsen_turbulence": "Frandsen's turbulence, refitted",
    "dissipation": "Dissipation on the axis",
    "exponent": "slope of ln C_ε on ln Re_λ",
    "radius_at_9_6": "radius at 9.6 D, over D",
    "base_flow": "Diffuser",
    "power_law": "Joint power law",
    "power_law_field": "Power law, whole field",
    "power_law_deficit": "Deficit alone, x over θ",
    "power_law_width": "Width alone, x and σ over θ",
    "power_law_momentum": "Momentum-conserving law",
    "linear_growth": "Linear growth of σ",
    "speed": "U (m/s)",
    "reynolds_number": "Reynolds number",
    "effective_angle_deg": "effective wall angle (°)",
    "alpha": "α",
    "beta": "β",
    "x0_D": "x₀/D",
    "x0_theta": "x₀/θ",
    "residual": "rms residual",
    "epsilon": "ε",
    "k_half_width": "slope of r½",
    "ratio": "mean λ/λ₀",
    "drift_per_D": "drift of ln(λ/λ₀) per D",
    "rms": "rms scatter",
    "thrust_coefficient": "thrust coefficient",
    "start_x_D": "starts at x/D",
    "reference_stray": "relative stray from the reference at constant speed",
}


def _number(value: Any, digits: int = 3, missing: str = "–") -> str:
    if pd.isna(value) or math.isinf(value):
        return missing
    text = f"{value:#.{digits}g}".rstrip(".") if value else "0"
    return text.replace("-", "−")


def _fixed(value: Any, decimals: int = 3) -> str:
    return "–" if pd.isna(value) else f"{value:z.{decimals}f}".replace("-", "−")


def _label(name: str) -> str:
    stem, _, row = name.partition("_row_")
    words = stem if len(stem) < 4 else stem.replace("_", " ")
    return _LABELS.get(stem, words) + f", row {row}" * bool(row)


def _prose(text: str) -> Markup:
    """Escape `text`, then set what stands in backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return list(table.to_dict("records"))


def _findings(table: pd.DataFrame, severity: str) -> list[dict[str, Any]]:
    """One row for each message, with all the cases and files that it concerns."""
    return [
        {
            "code": code,
            "message": message,
            "cases": rows["case"].unique(),
            "files": rows["file"][rows["file"] != ""].unique(),
        }
        for (code, message), rows in table[table["severity"] == severity].groupby(
            ["code", "message"]
        )
    ]


def _truth(table: pd.DataFrame) -> dict[str, Any]:
    stations = table.dropna(subset="x_D")
    error = 100 * (stations["recovered"] / stations["true"] - 1)
    return {
        "parameters": _rows(table[table["x_D"].isna()]),
        "stations": _rows(stations.assign(error=error)),
    }


def _section(case: CaseResults, tables: dict[str, pd.DataFrame], index: Path) -> dict[str, Any]:
    own = {name: table[table["case"] == case.name] for name, table in tables.items()}
    scores = [
        {"mode": mode, "model": model, "by_quantity": {r["quantity"]: r for r in _rows(rows)}}
        for (mode, model), rows in own["models"].groupby(["mode", "model"], sort=False)
    ]
    settings = {k: v for stage in case.stages.values() for k, v in datasets.settings(stage).items()}
    return {
        "name": case.name,
        "has_generator": case.has_generator,
        "flow": case.stages["base_flow"].attrs,
        "models": case.stages["models"].attrs if case.has_generator else None,
        "points": len(own["points"]),
        "left_out": (~own["points"]["used"]).sum(),
        "stations": _rows(own["stations"]),
        "turbulence": _rows(own["stations"].query("not damped").dropna(subset="ti_max")),
        "intensity_basis": case.stages["profiles"].intensity_basis,
        "scaling": _rows(own["scaling"]),
        "quantities": [
            q
            for q in ("deficit", "width", "profile", "turbulence")
            if q in set(own["models"]["quantity"])
        ],
        "parameters": _rows(own["parameters"]),
        "scores": sorted(scores, key=lambda row: row["mode"] != "published"),
        "figures": json.loads(index.read_text(encoding="utf-8")),
        "settings": settings,
    }


def write_report(
    heading: Heading,
    cases: list[CaseResults],
    figure_indexes: list[Path],
    truth: RawFile | None,
    results: Path,
) -> None:
    tables = build_tables(cases)
    if truth:
        tables["truth"] = beside_truth(truth.path, tables)
    for name, table in tables.items():
        write_table(table, heading.synthetic, results / "tables" / f"{name}.csv")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(number=_number, fixed=_fixed, prose=_prose, label=_label)
    environment.tests["known"] = pd.notna
    template = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        heading=heading,
        version=__version__,
        verdicts=_rows(tables["verdicts"].sort_values("question", kind="stable")),
        warnings=_findings(tables["findings"], "warning"),
        notes=_findings(tables["findings"], "info"),
        truth=_truth(tables["truth"]) if truth else None,
        overview=draw_overview(cases, results / "figures"),
        cases=[_section(c, tables, index) for c, index in zip(cases, figure_indexes, strict=True)],
    )
    with datasets.atomic(results / "report.html") as path:
        path.write_text(page, encoding="utf-8")
