"""One HTML file that needs nothing beside it."""

import math
import re
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from wakeline import __version__
from wakeline.campaign.plan import Heading, colour_order
from wakeline.files import atomic
from wakeline.report.case_results import CaseResults
from wakeline.report.embedding import Entry, fit_pictures, table_address
from wakeline.report.figures.style import MARKERS, PALETTE, thin_out
from wakeline.report.page.answer_plots import LAMBDA_IS
from wakeline.report.page.findings import by_code, place_findings
from wakeline.report.page.methods import methods
from wakeline.report.page.plot import CaseLook, Plot, lay_out
from wakeline.report.page.pointing import Pointing
from wakeline.report.page.sections import opening, sections
from wakeline.report.page.stepper import stepper
from wakeline.report.page.wake_picture import Looks
from wakeline.report.tables.csv import ALL_CASES
from wakeline.report.text import headlines
from wakeline.report.text.labels import label, model_label, quantity_label
from wakeline.report.text.numbers import (
    estimate_shown,
    fixed,
    number,
    value_and_error,
    with_interval,
)

_SUBSCRIPTED = re.compile(r"\b(U(?=_b)|C(?=_[DT])|W(?=_s))_(.)\b")
_MAX_STATIONS = 24  # chosen: a longer table fills more than a screen, so only some rows are shown


def _maths(text: str) -> Markup:
    """Set LaTeX between dollar signs as MathML. Never pass a user's text."""
    words, *rest = re.split(r"(\$\$?)(.+?)\1", text)
    parts = [escape(words)]
    for signs, formula, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [
            Markup(convert(formula, display="block" if signs == "$$" else "inline")),
            escape(words),
        ]
    return Markup().join(parts)


def _prose(text: str) -> Markup:
    """Escape `text`, then set what stands in backticks as code."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _symbols(text: str) -> Markup:
    """Escape `text`, then lower the subscripts of the symbols in the answers."""
    return Markup(_SUBSCRIPTED.sub(r"\1<sub>\2</sub>", str(escape(text))))


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    """As `to_dict("records")`, which is slow on a table with many columns."""
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in table.to_numpy(object).tolist()]


def _truth(table: pd.DataFrame, parameters: pd.DataFrame) -> dict[str, Any]:
    """Split the true values into parameters and stations.

    A parameter is written just as in its case's table of parameters.
    """
    estimates = {
        (row["case"], f"{row['analysis']}.{row['parameter']}"): estimate_shown(
            row["analysis"], row["parameter"], row["value"], row["low"], row["high"]
        )
        for row in _rows(parameters)
    }
    not_estimated = with_interval(math.nan)
    stations = table.dropna(subset="x_D")
    error = 100 * (stations["recovered"] / stations["true"].replace(0, math.nan) - 1)
    return {
        "parameters": [
            row | {"shown": estimates.get((row["case"], row["quantity"]), not_estimated)}
            for row in _rows(table[table["x_D"].isna()])
        ],
        "stations": _rows(stations.assign(error=error)),
    }


def _section(case: CaseResults, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Collect what case.html shows of one case."""
    case_tables = {name: table[table["case"] == case.name] for name, table in tables.items()}
    scores = [
        {"mode": mode, "model": model, "by_quantity": {r["quantity"]: r for r in _rows(rows)}}
        for (mode, model), rows in case_tables["models"].groupby(["mode", "model"], sort=False)
    ]
    shown = case_tables["stations"]
    if len(shown) > _MAX_STATIONS:
        shown = thin_out(shown, _MAX_STATIONS // 2)
    undamped = shown[~shown["damped"].astype(bool)]
    return {
        "name": case.name,
        "has_generator": case.has_generator,
        "flow": case.stages["base_flow"].attrs,
        "models": case.stages["models"].attrs if case.has_generator else None,
        "points": len(case_tables["points"]),
        "left_out": case_tables["points"].get("used", pd.Series()).eq(False).sum(),
        "station_count": len(case_tables["stations"]),
        "stations": _rows(shown),
        "turbulence": _rows(undamped.dropna(subset=["ti_max", "peak_frequency"], how="all")),
        "planes": _rows(shown[shown["cross_plane"] & case.has_generator]),
        "edges": _rows(case.gather("edge")),
        "budget": [
            _rows(rows.sort_values("variance_share", ascending=False))
            for _, rows in case_tables["budget"].groupby(
                ["budget_analysis", "budget_parameter"], sort=False
            )
        ],
        "views": _rows(case.gather("view")),
        "agreement": _rows(case_tables["agreement"]),
        "intensity_basis": case.stages["profiles"].intensity_basis,
        "scaling": _rows(case_tables["scaling"]),
        "quantities": [
            q
            for q in ("deficit", "width", "profile", "centre", "turbulence", "mean_turbulence")
            if q in set(case_tables["models"]["quantity"])
        ],
        "parameters": _rows(case_tables["parameters"]),
        "scores": sorted(scores, key=lambda row: row["mode"] != "published"),
        "warnings": (case_tables["findings"]["severity"] == "warning").sum(),
        "settings": case.settings,
    }


@cache  # it keeps the compiled templates
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=number,
        fixed=fixed,
        prose=_prose,
        symbols=_symbols,
        maths=_maths,
        label=label,
        model=model_label,
        quantity=quantity_label,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.tests["known"] = pd.notna
    environment.globals.update(estimate_shown=estimate_shown, value_and_error=value_and_error)
    return environment


def _looks(cases: list[CaseResults], figures: list[list[Entry]]) -> Looks:
    """Give each case the colour and marker of its figures, which follow the user's style."""
    order = colour_order({case.name: case.has_generator for case in cases})
    looks = {}
    for case, entries in zip(cases, figures, strict=True):
        index = order.index(case.name)
        colour = entries[0]["colour"] if entries else PALETTE[index % len(PALETTE)]
        looks[case.name] = CaseLook(case.name, colour, MARKERS[index % len(MARKERS)])
    return looks


def _by_name(
    entries: list[Entry], place: int, case: CaseResults | None, pointing: Pointing
) -> dict[str, Entry]:
    """Key figures by their names in FIGURES, and give each its id on the page and its markers."""
    named = {}
    for entry in entries:
        name = entry["name"].removeprefix(f"{case.name}-") if case else entry["name"]
        markers = pointing.markers(entry["panels"], case)
        named[name] = entry | {"id": f"figure-{place}-{name}", "markers": markers}
    return named


def _drawn(plot: Plot | None, pointing: Pointing) -> dict[str, Any] | None:
    """Lay out a plot for the template, or give None if it has nothing to show."""
    if plot is None or not plot.has_points:
        return None
    picture, panels = lay_out(plot)
    return picture | {"markers": pointing.markers(panels, plot.case)}


def _head(
    cases: list[CaseResults],
    tables: dict[str, pd.DataFrame],
    figures: dict[str, dict[str, Entry]],
    looks: Looks,
    pointing: Pointing,
) -> dict[str, Any]:
    """Collect what the page shows first: the opening, the answers and the findings."""
    findings = place_findings(tables["findings"], pointing.cases, figures)
    questions = sections(cases, tables["models"], findings, looks)
    first = opening(cases, looks)
    plots = [first.wake, *first.plots]
    pictured = {layer.look.name for plot in plots if plot.has_points for layer in plot.layers}
    evidence: dict[str, dict[str, str]] = {section.name: {} for section in questions}
    for section in questions:
        for place, case in enumerate(cases, start=1):
            figure = figures[case.name].get(section.question.figure)
            evidence[section.name][case.name] = figure["id"] if figure else f"case-{place}"
    return {
        "opening": {
            "scope": first.scope,
            "wake": _drawn(first.wake, pointing),
            "plots": [_drawn(plot, pointing) for plot in first.plots if plot.has_points],
            "looks": [look for look in looks.values() if look.name in pictured],
        },
        "sections": questions,
        "answer_plots": {section.name: _drawn(section.plot, pointing) for section in questions},
        "evidence": evidence,
        "looks": looks,
        "lambda_is": LAMBDA_IS,
        "warnings": by_code(findings, "warning"),
        "notes": by_code(findings, "info"),
    }


def write_page(
    heading: Heading,
    cases: list[CaseResults],
    tables: dict[str, pd.DataFrame],
    figures: list[list[Entry]],
    overview: list[Entry],
    results: Path,
) -> None:
    """Write report.html into the folder `results`, which must hold the tables already.

    `figures` has one list for each case. `overview` has the figures of all cases together.
    """
    overview, *figures = fit_pictures([overview, *figures])
    panels = [
        panel for group in (overview, *figures) for entry in group for panel in entry["panels"]
    ]
    pointing, looks = Pointing(cases, panels), _looks(cases, figures)
    named = {ALL_CASES: _by_name(overview, 0, None, pointing)}
    case_sections = []
    for place, (case, entries) in enumerate(zip(cases, figures, strict=True), start=1):
        named[case.name] = _by_name(entries, place, case, pointing)
        steps = stepper(case, looks[case.name])
        case_sections.append(
            _section(case, tables)
            | {
                "number": place,
                "figures": list(named[case.name].values()),
                "stepper": steps and (steps.stations, _drawn(steps.plot, pointing)),
            }
        )
    head = _head(cases, tables, named, looks, pointing)
    headings, rows = headlines.side_by_side(cases)
    sentences, references = methods(cases)
    page = (
        _environment()
        .get_template("page.html")
        .render(
            heading=heading,
            version=__version__,
            **head,
            marker_lines=pointing.lines,
            headings=headings,
            rows=rows,
            legend=headlines.legend(headings),
            overview=named[ALL_CASES].values(),
            collapse=_rows(tables["collapse"].sort_values("collapse_rank")),
            trends=_rows(tables["trends"]),
            plan=_rows(tables["plan"]),
            cases=case_sections,
            truth=_truth(tables["truth"], tables["parameters"]) if "truth" in tables else None,
            methods=sentences,
            references=references,
            downloads={
                name: table_address(results, f"tables/{name}.csv")
                for name, table in tables.items()
                if len(table)
            },
        )
    )
    with atomic(results / "report.html") as path:
        path.write_text(page, encoding="utf-8")
