"""Figures of the models against the measurements."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from wakeline.report import style
from wakeline.report.case import CaseResults
from wakeline.report.streamwise_figures import BARS, QUANTITIES
from wakeline.report.style import Drawing, measured

_COLOURS = {
    "shamsoddin": style.VERMILION,
    "jensen": style.GREEN,
    "frandsen": style.PURPLE,
    "bastankhah": style.BLUE,
}


def _measurements(axes: Axes, case: CaseResults, name: str, label: str) -> None:
    far, comparison = case.stations.query("far_wake"), case.stages["models"]
    for rows, text, face in (
        (far[comparison["scored"].values], "measured", "black"),
        (far[~comparison["scored"].values], "measured, not scored", "white"),
    ):
        measured(axes, rows["x_D"], rows[name], rows[f"{name}_se"], text, color="black", mfc=face)
    axes.set(xlabel=style.X_LABEL, ylabel=label)


def _curve(axes: Axes, comparison: xr.Dataset, model: str, mode: str, name: str) -> None:
    values = comparison[f"curve_{name}"].sel(model=model, mode=mode)
    if values.notnull().any():
        axes.plot(
            comparison["curve_x_D"],
            values,
            "-" if mode == "published" else "--",
            color=_COLOURS.get(model, style.GREY),
            marker="_" if values.size == 1 else "",
            ms=14,
            label=f"{model.title()}, {mode}",
        )


def models(case: CaseResults) -> Drawing | None:
    comparison = case.stages.get("models")
    # The pressure-gradient model by itself has the next figure.
    if comparison is None or not set(comparison["model"].values) - {"shamsoddin"}:
        return None
    figure, both = style.panels(2, height=3.3)
    for axes, (name, label) in zip(both, QUANTITIES, strict=True):
        for model in comparison["model"].values:
            for mode in comparison["mode"].values:
                _curve(axes, comparison, model, mode, name)
        _measurements(axes, case, name, label)
    style.legend_below(figure, columns=3)
    return Drawing(
        figure,
        "Models against the measured far wake. A top hat (Jensen, Frandsen) has no σ, and its "
        f"deficit is a mean across the wake. A model is not drawn where it is not real. {BARS}",
    )


def gradient_model(case: CaseResults) -> Drawing | None:
    comparison = case.stages.get("models")
    if comparison is None or "shamsoddin" not in comparison["model"].values:
        return None
    x = comparison["curve_x_D"].values
    angles = [variant for variant in comparison["variant"].values if variant != "own λ"]
    figure, both = style.panels(2, height=3.3)
    for axes, (name, label) in zip(both, QUANTITIES, strict=True):
        variants = comparison[f"variant_{name}"]
        if np.isfinite(comparison.extrapolated_from):
            span = comparison.extrapolated_from, x[-1]
            axes.axvspan(*span, color="#efefef", label=r"$\lambda_0$ extrapolated")
        if "own λ" in comparison["variant"].values:
            main = comparison[f"curve_{name}"].sel(model="shamsoddin", mode="published")
            band = x, main, variants.sel(variant="own λ")
            text = r"between $\lambda_0$ and own $\lambda$"
            axes.fill_between(*band, color=style.VERMILION, alpha=0.25, lw=0, label=text)
        _curve(axes, comparison, "shamsoddin", "published", name)
        for angle, colour in zip(angles, style.station_colours(len(angles)), strict=True):
            axes.plot(x, variants.sel(variant=angle), ":", color=colour, label=angle)
        twin = case.reference_far_wake
        look = {"color": style.GREY, "marker": "s", "mfc": "none"}
        measured(axes, twin["x_D"], twin[name], None, "reference case", **look)
        _measurements(axes, case, name, label)
    style.legend_below(figure)
    walls = " Dotted curves replace the base speed by the area ratio at a wall angle." * bool(
        angles
    )
    return Drawing(
        figure,
        "The pressure-gradient model of Shamsoddin & Porté-Agel, with λ₀ from the reference case "
        f"and the smoothed base speed.{walls} {BARS}",
    )
