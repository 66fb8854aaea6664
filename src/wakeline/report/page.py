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
from wakeline.files import atomic
from wakeline.report.case import CampaignResults, CaseResults
from wakeline.report.constants import write_constants
from wakeline.report.figures import draw_campaign
from wakeline.report.labels import label, quantity_label
from wakeline.report.profile_figures import spread
from wakeline.report.tables import beside_truth, build_tables, write_table

_MOST_STATIONS = 24


def _number(value: Any, digits: int = 3, missing: str = "–") -> str:
    if pd.isna(value) or math.isinf(value):
        return missing
    text = f"{value:#.{digits}g}".rstrip(".") if value else "0"
    return text.replace("-", "−")


def _fixed(value: Any, decimals: int = 3) -> str:
    return "–" if pd.isna(value) else f"{value:z.{decimals}f}".replace("-", "−")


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
    error = 100 * (stations["recovered"] / stations["true"].replace(0, math.nan) - 1)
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
    shown = own["stations"]
    if len(shown) > _MOST_STATIONS:
        shown = spread(shown, _MOST_STATIONS // 2)
    return {
        "name": case.name,
        "has_generator": case.has_generator,
        "flow": case.stages["base_flow"].attrs,
        "models": case.stages["models"].attrs if case.has_generator else None,
        "points": len(own["points"]),
        "left_out": own["points"].get("used", pd.Series()).eq(False).sum(),
        "station_count": len(own["stations"]),
        "stations": _rows(shown),
        "turbulence": _rows(shown.query("not damped").dropna(subset="ti_max")),
        "planes": _rows(shown[shown["cross_plane"] & case.has_generator]),
        "edges": _rows(case.gather("edge")),
        "budget": [
            rows.sort_values("variance_share", ascending=False).to_dict("records")
            for _, rows in own["budget"].groupby(
                ["budget_analysis", "budget_parameter"], sort=False
            )
        ],
        "views": _rows(case.gather("view")),
        "agreement": _rows(own["agreement"]),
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
    campaign: CampaignResults,
    figure_indexes: list[Path],
    truth: RawFile | None,
    results: Path,
) -> None:
    tables, cases = build_tables(campaign), campaign.cases
    if truth:
        tables["truth"] = beside_truth(truth.path, tables)
    for name, table in tables.items():
        write_table(table, heading.synthetic, results / "tables" / f"{name}.csv")
    write_constants(tables["parameters"], heading.synthetic, results / "constants.yaml")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        number=_number, fixed=_fixed, prose=_prose, label=label, quantity=quantity_label
    )
    environment.tests["known"] = pd.notna
    template = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(
        heading=heading,
        version=__version__,
        verdicts=_rows(tables["verdicts"].sort_values("question", kind="stable")),
        warnings=_findings(tables["findings"], "warning"),
        notes=_findings(tables["findings"], "info"),
        truth=_truth(tables["truth"]) if truth else None,
        overview=draw_campaign(campaign, results / "figures"),
        collapse=_rows(tables["collapse"].sort_values("collapse_rank")),
        plan=_rows(tables["plan"]),
        trends=_rows(tables["trends"]),
        cases=[_section(c, tables, index) for c, index in zip(cases, figure_indexes, strict=True)],
    )
    with atomic(results / "report.html") as path:
        path.write_text(page, encoding="utf-8")
