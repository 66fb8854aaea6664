"""Figures of all cases together."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wakeline.campaign.plan import colour_order
from wakeline.report.case_results import CampaignResults, CaseResults
from wakeline.report.figures import style
from wakeline.report.figures.style import (
    BARS,
    GREY,
    QUANTITIES,
    Drawing,
    literal,
    measured,
    panel_grid,
)
from wakeline.report.text.labels import quantity_label
from wakeline.results import datasets

_SYMBOLS = {
    "width": "W",
    "root_area": r"\sqrt{A}",
    "equivalent_diameter": "D_{eq}",
    "mixing_diameter": "D^*",
}


def case_look(results: CampaignResults, name: str) -> dict[str, Any]:
    """Give the label, colour and marker that a case has in every figure."""
    order = colour_order({case.name: case.has_generator for case in results.cases})
    i = order.index(name)
    marker = style.MARKERS[i % len(style.MARKERS)]
    return {"label": literal(name), "color": f"C{i}", "marker": marker}


def overview(results: CampaignResults) -> Drawing | None:
    """Draw the deficit and the width in the far wakes of all cases."""
    drawn = [case for case in results.cases if len(case.far_wake)]
    if len(drawn) < 2:
        return None
    figure, panels = style.panels(2, height=3.1)
    for axes, (name, label) in zip(panels, QUANTITIES, strict=True):
        for case in drawn:
            far, look = case.far_wake, case_look(results, case.name)
            measured(
                axes,
                far["x_D"],
                far[name],
                far[f"{name}_se"],
                **look,
                linestyle="-",
                lw=0.6,
                mfc="none",
            )
        axes.set(xlabel=style.X_LABEL, ylabel=label)
    style.legend_below(figure)
    return Drawing(figure, f"The far wakes of all cases. Lines only join the points. {BARS}")


def _draw_lambda(
    axes: Axes, results: CampaignResults, case: CaseResults, x: str = "x_D", **look: Any
) -> None:
    far = case.far_wake
    measured(axes, far[x], far["lambda"], far["lambda_se"], **case_look(results, case.name), **look)


def _lambda_groups(wakes: list[CaseResults]) -> dict[str, list[CaseResults]]:
    """Group the wakes by the name of their reference. Those that are in no pair go under ""."""
    groups: dict[str, list[CaseResults]] = {}
    for case in wakes:
        if case.reference_name:
            groups.setdefault(case.reference_name, []).append(case)
    unpaired = [case for case in wakes if not case.reference_name and case.name not in groups]
    return groups | {"": unpaired} if unpaired else groups


def _lambda_panels(count: int) -> tuple[Figure, list[Axes]]:
    """Make `count` panels for λ, in several rows if they are many."""
    rows, columns = panel_grid(count)
    if rows == 1:
        figure, panels = style.panels(count)
    else:
        figure = style.sheet(0.7 + 2.1 * rows)
        panels = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for axes in panels:
        axes.set(ylabel=r"$\lambda$")
    panels[0].set(ylabel=style.LAMBDA_LABEL)
    return figure, panels


def lambda_collapse(results: CampaignResults) -> Drawing | None:
    """Draw λ of each case with its reference's, and against x over the near wake's length."""
    wakes = [case for case in results.cases if case.far_wake["lambda"].count()]
    with_length = [
        case
        for case in wakes
        if case.far_wake["x_over_near_wake"].count() and "theory" in case.stages["models"].dims
    ]
    if not with_length and sum(len(case.far_wake) > 1 for case in wakes) < 2:
        return None
    groups = _lambda_groups(wakes)
    # One length among several wakes compares nothing.
    has_length_panel = len(with_length) >= min(len(wakes), 2)
    figure, panels = _lambda_panels(len(groups) + has_length_panel)
    references = {case.name: case for case in wakes if case.name in groups}
    for axes, (name, cases) in zip(panels, groups.items(), strict=False):
        if name in references:
            _draw_lambda(axes, results, references[name], linestyle="-", lw=0.8, mfc="white", ms=6)
        for case in cases:
            _draw_lambda(axes, results, case)
        axes.set(xlabel=style.X_LABEL)
        if name or len(groups) > 1:
            axes.set_title(f"reference: {literal(name)}" if name else "without a reference")
    caption = "λ in the far wakes."
    if references:
        caption += " Each case is drawn with its reference, whose markers are open and joined."
    if has_length_panel:
        for case in with_length:
            _draw_lambda(panels[-1], results, case, "x_over_near_wake")
        panels[-1].set(xlabel="$x$ over the near wake's length")
        caption += (
            " The last panel divides x by each case's near-wake length. The near wake ends where "
            "the profile becomes Gaussian, as judged by R²."
        )
    style.legend_below(figure)
    return Drawing(figure, f"{caption} {BARS}")


def collapse(results: CampaignResults) -> Drawing | None:
    """Draw the recovery of all cases against x over each length scale of their outlines."""
    scales = results.gather("scale")
    if scales.empty:
        return None
    stage, cases = results.stages["campaign"], {case.name: case for case in results.cases}
    figure = style.sheet(4.8)
    for axes, (i, scale) in zip(
        figure.subplots(2, 2, sharey=True).ravel(), scales.iterrows(), strict=True
    ):
        for name, length in zip(
            stage["collapse_case"].values, stage["length_D"].values[:, i], strict=True
        ):
            stations = cases[name].first_row
            measured(
                axes,
                stations["x_D"] / length,
                stations["projected_deficit"],
                None,
                **case_look(results, name),
                mfc="none",
            )
        score = f"rank {scale['collapse_rank']:.0f}, scatter {100 * scale['scatter']:.1f} %"
        axes.set(
            xlabel=f"$x/{_SYMBOLS[scale['length_scale']]}$",
            ylabel="mean deficit over the projection" if i % 2 == 0 else "",
        )
        axes.set_title(score if np.isfinite(scale["scatter"]) else "not ranked")
    style.legend_below(figure)
    return Drawing(
        figure,
        "Recovery of the wakes, with x divided by four lengths of the generator's outline: the "
        "width W, the square root of the area A, the equivalent diameter, and the mixing diameter "
        "D* = 4A/P, where P is the perimeter. The second and third differ by a constant factor, "
        "so they tie. The comparison assumes equal thrust coefficients.",
    )


def trends(results: CampaignResults) -> Drawing | None:
    """Draw each trend across the cases with its regression line."""
    stage = results.stages.get("campaign")
    if stage is None or not stage.sizes["trend"]:
        return None
    lines, points = datasets.frame(stage, "trend"), datasets.frame(stage, "trend_point")
    rows, columns = panel_grid(len(lines))
    figure = style.sheet(0.7 + 2.1 * rows)
    panels = figure.subplots(rows, max(columns, 2), squeeze=False).ravel()
    for axes, (i, line) in zip(panels, lines.iterrows(), strict=False):
        trend_points = points[points["trend_index"] == i]
        for point in trend_points.itertuples():
            bars = np.abs(
                [[point.trend_y - point.trend_y_low], [point.trend_y_high - point.trend_y]]
            )
            look = case_look(results, point.trend_case)
            axes.errorbar(point.trend_x, point.trend_y, bars, ls="none", elinewidth=0.8, **look)
        ends = np.array([trend_points["trend_x"].min(), trend_points["trend_x"].max()])
        axes.plot(
            ends,
            line["intercept"] + line["slope"] * ends,
            color=GREY,
            lw=0.8,
            label="regression",
        )
        axes.set(
            xlabel=literal(quantity_label(line["against"])),
            ylabel=literal(quantity_label(line["of"])),
        )
        axes.set_title(
            f"r = {line['correlation']:.2f}, p = {line['p_value']:.2g}".replace("= -", "= −")
        )
        axes.locator_params(nbins=5)
    for axes in panels[len(lines) :]:
        axes.remove()
    style.legend_below(figure, columns=5)
    return Drawing(
        figure,
        "Trends across cases. r is the correlation coefficient, and p is the probability of a "
        "correlation at least this strong if there were no trend. Bars are the intervals of the "
        "values. The regression does not use them.",
    )
