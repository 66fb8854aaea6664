"""The small plot beside each answer, and those of the recovery and of λ that open the report."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from wakeline.report.case_results import CaseResults
from wakeline.report.figures.style import thin_out
from wakeline.report.page.plot import GREY, CaseLook, Layer, Plot
from wakeline.report.page.wake_picture import Looks
from wakeline.report.text.labels import label, model_label
from wakeline.results import datasets
from wakeline.results.far_wake import is_not_gaussian

LAMBDA_IS = "λ is the peak deficit, on the inflow speed, divided by the wake's width σ/D."
_GUIDE = CaseLook("", GREY, "o")
# All chosen by eye.
_WIDTHS_SHOWN = 4  # of a scaled profile, to each side
_MAX_SCALED_POINTS = 2000  # of all scaled profiles together
_ROW_SPREAD = 0.5  # of a row's height, over which the cases' markers are spread
_MAX_JOINED = 30  # more stations are the grid lines of a field, which need no line to join them


def _add_stations(
    plot: Plot, stations: pd.DataFrame, name: str, look: CaseLook, *, is_open: bool = False
) -> None:
    error = stations.get(f"{name}_se")
    plot.add_measured(stations["x_D"], stations[name], error, look, is_open=is_open)


def _join(plot: Plot, x: pd.Series, y: pd.Series, look: CaseLook) -> None:
    if len(x) <= _MAX_JOINED:
        plot.layers.append(Layer("line", x[y.notna()], y[y.notna()], look))


def peak_deficits(case: CaseResults) -> pd.Series:
    """Give the peak deficit at each station: C, or the measured peak if C would mislead."""
    stations = case.stations
    peaks = stations["deficit"].mask(is_not_gaussian(stations), stations["smooth_peak_deficit"])
    has_hole = stations["flags"].str.contains("reversed_flow") & ~stations["far_wake"]
    return peaks.mask(has_hole | (stations["profile_shape"] == ""))  # no fit: it may be no wake


def deficit_plot(cases: list[CaseResults], looks: Looks) -> Plot:
    """Plot the peak deficit along each wake that has several stations."""
    plot = Plot("x/D", "peak deficit", "How the wake recovers.", from_zero="y")
    any_open = False
    for case in cases:
        stations, peaks, look = case.stations, peak_deficits(case), looks[case.name]
        if peaks.count() < 2:
            continue
        for _, row in stations.groupby("row"):
            _join(plot, row["x_D"], peaks[row.index], look)
        _add_stations(plot, stations[stations["far_wake"]], "deficit", look)
        for shown in (is_not_gaussian(stations), ~is_not_gaussian(stations)):
            near = shown & ~stations["far_wake"]
            plot.add_measured(stations["x_D"][near], peaks[near], None, look, is_open=True)
            any_open |= peaks[near].notna().any()
    if any_open:
        plot.caption += (
            " Open markers are outside the far wake, which is where the laws are fitted."
        )
    return plot


def lambda_plot(cases: list[CaseResults], looks: Looks) -> Plot:
    """Plot λ of each case that has a reference, with that reference; or else of every wake."""
    references = {case.reference_name for case in cases} - {""}
    plot = Plot("x/D", "λ", LAMBDA_IS, from_zero="y")
    if references:
        cases = [case for case in cases if case.reference_name or case.name in references]
        plot.caption += " Lines join the reference cases."
    for case in sorted(cases, key=lambda case: case.name not in references):
        far, look = case.far_wake, looks[case.name]
        if case.name in references:
            _join(plot, far["x_D"], far["lambda"], look)
        if len(far) > 1 or references:
            _add_stations(plot, far, "lambda", look, is_open=case.name in references)
    return plot


def _lambda_ratios(cases: list[CaseResults], looks: Looks) -> Plot:
    caption = "λ over the reference's λ₀. The tolerance lies between the dashed lines."
    plot = Plot("x/D", "λ/λ₀", caption)
    ratios = {case.name: datasets.frame(case.stages["checks"], "station") for case in cases}
    x = pd.concat(ratios.values())["x_D"]
    for tolerance in sorted({case.settings["lambda_tolerance"] for case in cases}):
        for limit in (1 - tolerance, 1 + tolerance):
            plot.layers.append(Layer("dashes", [x.min(), x.max()], [limit, limit], _GUIDE))
    for name, rows in ratios.items():
        band = rows.dropna(subset="lambda_ratio_low")
        outline_x = np.r_[band["x_D"], band["x_D"][::-1]]
        outline_y = np.r_[band["lambda_ratio_low"], band["lambda_ratio_high"][::-1]]
        plot.layers.append(Layer("area", outline_x, outline_y, looks[name]))
        for beyond, same in rows.groupby("extrapolated"):
            _add_stations(plot, same, "lambda_ratio", looks[name], is_open=bool(beyond))
    plot.caption += " A shade is a 95 % band."
    if any(rows["extrapolated"].any() for rows in ratios.values()):
        plot.caption += " At open markers λ₀ is extrapolated."
    return plot


def _widths(cases: list[CaseResults], looks: Looks) -> Plot:
    caption = "The width of the far wake. A line is the fitted linear growth."
    plot = Plot("x/D", "width σ/D", caption)
    for case in cases:
        growth = datasets.frame(case.stages["laws"], "growth")
        if len(growth):
            line = growth[growth["growth_row"] == 1]
            plot.layers.append(
                Layer("line", line["growth_x_D"], line["linear_width_D"], looks[case.name])
            )
        _add_stations(plot, case.far_wake, "width_D", looks[case.name])
    return plot


def _quantity(name: str, words: str, caption: str, cases: list[CaseResults], looks: Looks) -> Plot:
    """Plot one column of the stations behind the first generator against x/D."""
    plot = Plot("x/D", words, caption, from_zero="y")
    for case in cases:
        _add_stations(plot, case.first_row, name, looks[case.name])
    return plot


def _drag(cases: list[CaseResults], looks: Looks) -> Plot:
    if any(case.stations["thrust_coefficient"].count() for case in cases):
        return _quantity("thrust_coefficient", "C_T", "The thrust at each station.", cases, looks)
    return _quantity("drag_coefficient", "C_D", "The drag at each station.", cases, looks)


def _scaled_profiles(cases: list[CaseResults], looks: Looks) -> Plot:
    caption = "Far-wake profiles, each scaled by its own peak and width. The line is a Gaussian."
    plot = Plot("distance from the centre, over σ", "deficit over C", caption)
    tables = {}
    for case in cases:
        far = thin_out(case.far_wake)[["deficit", "width_D", "centre_D"]]
        points = case.points.join(far, on="station_index", how="inner")
        points["scaled"] = (points["lateral_D"] - points["centre_D"]) / points["width_D"]
        tables[case.name] = points[points["scaled"].abs() < _WIDTHS_SHOWN]
    every = 1 + sum(map(len, tables.values())) // _MAX_SCALED_POINTS
    if every > 1:
        plot.caption += f" One point in {every} is shown."
    for name, table in tables.items():
        points = table.iloc[::every]
        height = points["point_deficit"] / points["deficit"]
        source = (points["lateral_D"], points["point_deficit"])
        plot.layers.append(Layer("dots", points["scaled"], height, looks[name], source=source))
    across = np.linspace(-_WIDTHS_SHOWN, _WIDTHS_SHOWN, 81)
    plot.layers.append(Layer("line", across, np.exp(-(across**2) / 2)))
    return plot


def _in_rows(plot: Plot, values: dict[str, pd.Series], looks: Looks) -> Plot:
    """Give each label in the cases' `values` a row of the plot, the smallest values first."""
    table = pd.DataFrame(values).dropna(how="all")
    table = table.loc[table.median(axis=1).sort_values(kind="stable").index]
    plot.rows = list(table.index)
    shifts = _ROW_SPREAD * ((np.arange(len(values)) + 0.5) / len(values) - 0.5)
    for name, shift in zip(values, shifts, strict=True):
        plot.add_measured(table[name], -np.arange(len(table)) - shift, None, looks[name])
    return plot


def _law_residuals(cases: list[CaseResults], looks: Looks) -> Plot:
    residuals = {}
    for case in cases:
        laws = case.gather("law").reindex(columns=["law", "residual"])
        residuals[case.name] = 100 * laws.set_index("law")["residual"].rename(label)
    plot = Plot("rms residual (%)", "", "How far each law misses the stations.", from_zero="x")
    return _in_rows(plot, residuals, looks)


def _model_errors(cases: list[CaseResults], looks: Looks) -> Plot:
    caption = "The error of each {} model's deficit, as a share of the measured range."
    for mode in ("published", "calibrated"):
        errors = {}
        for case in cases:
            scores = case.stages["models"].sel(mode=mode, quantity="deficit")
            ranked = scores["nrmse"].where(scores["rank"].notnull())
            errors[case.name] = 100 * ranked.to_series().rename(model_label)
        plot = _in_rows(Plot("error (%)", "", caption.format(mode), from_zero="x"), errors, looks)
        if plot.has_points:
            break
    return plot


def _intervals(estimate: tuple[str, str], cases: list[CaseResults], looks: Looks) -> Plot:
    """Plot one estimate with its interval, in a row for each case."""
    plot = Plot(
        ": ".join(dict.fromkeys(map(label, estimate))),
        "",
        "The estimates, with their 95 % intervals.",
    )
    for case in cases:
        if estimate in case.estimates:
            value, low, high = case.estimates[estimate]
            row = -len(plot.rows)
            plot.rows.append(case.name)
            plot.add_bars((low, high), (row, row), looks[case.name])
            plot.add_measured([value], [row], None, looks[case.name])
    return plot


_PLOTS: dict[str, Callable[[list[CaseResults], Looks], Plot]] = {
    "lambda_invariance": _lambda_ratios,
    "recovery": _widths,
    "drag": _drag,
    "deflection": partial(
        _quantity, "deflection_D", "deflection y/D", "The wake's centre at each station."
    ),
    "scaling_law": _law_residuals,
    "self_similarity": _scaled_profiles,
    "reynolds_independence": partial(
        _quantity, "projected_deficit", "mean deficit", "The deficit over the generator's outline."
    ),
    "swirl_scaling": partial(
        _quantity, "swirl_speed", "swirl W_s (m/s)", "The swirl, from peak to peak."
    ),
    "models": _model_errors,
}


def answer_plot(
    question: str, estimate: tuple[str, str] | None, cases: list[CaseResults], looks: Looks
) -> Plot | None:
    """Plot the evidence for a question in the cases that answer it.

    A question without a plot of its own, or with only one station to plot, gets the intervals of
    `estimate`, or else of the first estimate whose analysis has the question's name.
    """
    if question in _PLOTS:
        plot = _PLOTS[question](cases, looks)
        if len(np.unique(plot.measured[:, 0])) > 1:
            return plot
    own = (key for case in cases for key in case.estimates if key[0] == question)
    estimate = estimate or next(own, None)
    return _intervals(estimate, cases, looks) if estimate else None
