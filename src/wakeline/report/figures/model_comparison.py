"""Figures of the models against the measurements."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from wakeline.report.case_results import CaseResults
from wakeline.report.figures import style
from wakeline.report.figures.style import (
    BARS,
    BLACK,
    BLUE,
    GREEN,
    GREY,
    OWN,
    QUANTITIES,
    REFERENCE,
    Drawing,
    measured,
)
from wakeline.report.text.labels import model_label
from wakeline.results import datasets

# A model looks the same in every figure, and differs from its neighbours in grey print too.
LOOKS: dict[str, tuple[str, Any]] = {
    "shamsoddin": (BLACK, "-"),
    "jensen": (GREEN, "--"),
    "frandsen": (style.PURPLE, "-."),
    "bastankhah": (BLUE, ":"),
    "ishihara": (style.ORANGE, "-"),
    "blondel": (style.SKY, (0, (7, 1.5))),
    "schreiber": (style.WINE, (0, (4, 1, 1, 1, 1, 1))),
    "larsen": (GREY, (0, (2, 3))),
    "schlichting": (GREEN, "--"),
    "jimenez": (style.PURPLE, "--"),
    "bastankhah_2016": (BLACK, (0, (5, 1.2, 1, 1.2))),
    "crespo": (BLUE, ":"),
    "crespo_plus": (style.SKY, (0, (7, 1.5))),
    "lingkan": (GREEN, "--"),
    "dar": (style.WINE, "-"),
    "engineering_scaled": (GREY, "--"),
    "engineering_fixed": (GREY, ":"),
}
NEAR_WAKE_MODELS = ("dar", "engineering_scaled", "engineering_fixed")
_NEAR_WAKE_LENGTHS = {
    "length_r2_D": ("by R²", BLACK, "--"),
    "length_deficit_D": ("by the deficit", BLACK, "-."),
    "length_theory_D": ("by theory", BLACK, ":"),
}


def _modes_with(comparison: xr.Dataset, name: str) -> list[str]:
    """List the modes, published or calibrated, in which any model predicts `name`."""
    modes = comparison["mode"].values
    return [mode for mode in modes if comparison[name].sel(mode=mode).notnull().any()]


def _measurements(axes: Axes, case: CaseResults, name: str, label: str) -> None:
    far, comparison = case.far_wake, case.stages["models"]
    if not far["block"].is_unique:
        measured(axes, far["x_D"], far[name], None, "all grid lines", color="#aaaaaa", ms=1.5)
    compared = far[far["x_D"].isin(comparison["x_D"].values)]
    for rows, text, face in (
        (compared[comparison["scored"].values], "measured", OWN),
        (compared[~comparison["scored"].values], "measured, not scored", "white"),
    ):
        measured(axes, rows["x_D"], rows[name], rows.get(f"{name}_se"), text, mfc=face)
    axes.set(xlabel=style.X_LABEL, ylabel=label)


def _curve(axes: Axes, comparison: xr.Dataset, model: str, mode: str, name: str) -> None:
    """Draw one model's prediction of `name`, with its 95 % band."""
    values = comparison[f"curve_{name}"].sel(model=model, mode=mode)
    refitted = mode == "calibrated" and name == "ti_max"
    colour, dashes = (BLACK, "-") if refitted else LOOKS.get(model, (GREY, "-"))
    low, high = (
        comparison[f"curve_{name}_{end}"].sel(model=model, mode=mode) for end in ("low", "high")
    )
    if low.notnull().any():
        limits = axes.dataLim.frozen()  # a wide band must not set the scale
        axes.fill_between(
            comparison["curve_x_D"],
            low,
            high,
            color=colour,
            alpha=0.13,
            lw=0,
        )
        axes.dataLim.set(limits)
    if values.notnull().any():
        label = model_label(model, comparison["ignores_yaw"].sel(model=model).item())
        axes.plot(
            comparison["curve_x_D"],
            values,
            linestyle=dashes,
            color=colour,
            marker="_" if values.size == 1 else "",
            ms=14,
            label=f"{label}, refitted" if refitted else label,
        )


def models(case: CaseResults) -> Drawing | None:
    """Draw the deficit models against the far wake, as published and as calibrated."""
    comparison = case.stages.get("models")
    # A case with only the pressure-gradient model is drawn by `gradient_model`.
    if comparison is None or not {"jensen", "schlichting"} & set(comparison["model"].values):
        return None
    comparison = comparison.drop_sel(model=list(NEAR_WAKE_MODELS), errors="ignore")
    modes = _modes_with(comparison, "deficit")
    if not modes:
        return None
    figure = style.sheet(0.7 + 2.3 * len(modes))
    for mode, row in zip(modes, figure.subplots(len(modes), 2, squeeze=False), strict=True):
        for axes, (name, label) in zip(row, QUANTITIES, strict=True):
            for model in comparison["model"].values:
                _curve(axes, comparison, model, mode, name)
            _measurements(axes, case, name, label)
            drawn = comparison[f"curve_{name}"].sel(mode=mode).notnull().any().item()
            axes.set_title(mode if drawn else f"{mode}: no prediction")
    style.legend_below(figure, columns=5)
    caption = "Models against the measured far wake."
    if "jensen" in comparison["model"].values:
        caption += (
            " The deficit of the top-hat models (Jensen, Frandsen) is a mean across the wake. Once "
            "calibrated, it is scored against the measured mean over the same disc. "
            "Jensen, Frandsen, Larsen and Schreiber have no σ. For Blondel, σ is that of a "
            "Gaussian with the same half-width."
        )
    return Drawing(
        figure,
        f"{caption} A model is drawn only where its equations have a real solution, with a 95 % "
        f"band if its constants or C_T are estimates. {BARS}",
    )


def deflection(case: CaseResults) -> Drawing | None:
    """Draw a yawed wake's path, with the models of the path as published and as calibrated."""
    stations = case.first_row.dropna(subset="deflection_D")
    if stations.empty:
        return None
    comparison = case.stages["models"]
    modes = _modes_with(comparison, "centre_D") or ["measured"]
    in_far_wake = stations["far_wake"]
    figure, panels = style.panels(len(modes), height=3.0)
    for axes, mode in zip(panels, modes, strict=True):
        axes.plot([0, stations["x_D"].max()], [0, 0], color=GREY, lw=0.6)
        if mode != "measured":
            for model in comparison["model"].values:
                _curve(axes, comparison, model, mode, "centre_D")
        for rows, text, face in (
            (stations[in_far_wake], "measured, far wake", OWN),
            (stations[~in_far_wake], "measured, not scored", "white"),
        ):
            measured(
                axes, rows["x_D"], rows["deflection_D"], rows["deflection_D_se"], text, mfc=face
            )
        axes.set(xlabel=style.X_LABEL, ylabel="deflection $y_c/D$", title=mode)
    for axes in panels[1:]:
        axes.sharey(panels[0])
        axes.autoscale()
    style.legend_below(figure)
    return Drawing(
        figure,
        f"The path of the wake's centre at a yaw of {case.stages['profiles'].yaw_deg:.3g}°. The "
        "grey line is the streamline through the hub. The models' 95 % bands are from the "
        f"interval of C_T and, after calibration, from the fit's errors too. {BARS}",
    )


def near_wake_models(case: CaseResults) -> Drawing | None:
    """Draw the models that start at the generator, with σ₀ from theory and as measured."""
    comparison = case.stages.get("models")
    if comparison is None or "dar" not in comparison["model"].values:
        return None
    comparison = comparison.sel(model=list(NEAR_WAKE_MODELS))
    modes = _modes_with(comparison, "deficit") or ["published"]
    titles = {
        "published": r"$\sigma_0/D = 1/\sqrt{8}$",
        "calibrated": r"$\sigma_0$ of the reference case",
    }
    figure = style.sheet(0.9 + 2.2 * len(modes))
    for mode, row in zip(modes, figure.subplots(len(modes), 2, squeeze=False), strict=True):
        for axes, (name, label) in zip(row, QUANTITIES, strict=True):
            for model in NEAR_WAKE_MODELS:
                _curve(axes, comparison, model, mode, name)
            _measurements(axes, case, name, label)
            axes.set_title(titles[mode])
    style.legend_below(figure, columns=3)
    return Drawing(
        figure,
        "Models that need only C_T, the base flow, and the width σ₀ at which a far wake without a "
        "gradient starts. Dar's model includes the pressure gradient in both the near and the far "
        "wake. The two engineering models superpose a wake without a gradient on the base flow, "
        f"and have the same σ. {BARS}",
    )


def turbulence_models(case: CaseResults) -> Drawing | None:
    """Draw the models of added turbulence against the measured peak intensity."""
    comparison = case.stages.get("models")
    if comparison is None or comparison["ti_max"].isnull().all():
        return None
    figure, (axes,) = style.panels(height=3.2)
    for model in comparison["model"].values:
        for mode in comparison["mode"].values:
            _curve(axes, comparison, model, mode, "ti_max")
    _measurements(axes, case, "ti_max", "turbulence intensity")
    far, look = case.far_wake, {"color": GREY, "marker": "v", "mfc": "white"}
    measured(axes, far["x_D"], far["ti_mean"], None, "mean within $r^*$", **look)
    style.legend_below(figure)
    return Drawing(
        figure,
        "Added-turbulence models, each with the background added in quadrature, against the "
        "measured peak. The mean across the wake is shown too, and is not scored. Crespo plus is "
        "Crespo's model with the sign that Lingkan & Buxton print.",
    )


def superposition(case: CaseResults) -> Drawing | None:
    """Draw the three methods of summing turbulence along an array."""
    comparison = case.stages.get("models")
    if comparison is None or not comparison.sizes["approach"]:
        return None
    modes = _modes_with(comparison, "superposed")
    figure, panels = style.panels(len(modes))
    row = comparison["approach_row"].values
    for axes, mode in zip(panels, modes, strict=True):
        for method, dashes in zip("abc", ("-", "--", ":"), strict=True):
            total = comparison["superposed"].sel(model=f"superposition_{method}", mode=mode)
            axes.plot(row, total, dashes, marker=".", color=BLACK, label=f"method {method.upper()}")
            if mode == "calibrated" and "superposed_mean" in comparison:
                mean = comparison["superposed_mean"].sel(model=total["model"], mode=mode)
                axes.plot(row, mean, dashes, marker=".", color=GREY)
        measured(axes, row, comparison["approach_ti_max"], None, "measured peak", marker="s")
        measured(
            axes,
            row,
            comparison["approach_ti_mean"],
            None,
            "measured mean",
            marker="^",
            mfc="white",
        )
        source = (
            "Lingkan & Buxton's constants" if mode == "published" else "the single wake's constants"
        )
        axes.set(
            xlabel="just upstream of row", ylabel="turbulence intensity", xticks=row, title=source
        )
    style.legend_below(figure, columns=5)
    return Drawing(
        figure,
        "Superposition of added turbulence, against the peak and the mean intensity. Method A "
        "counts only the nearest wake. Method B sums all wakes and the background in quadrature. "
        "Method C adds the background to the sum of the wakes. With a single wake's constants, "
        "black lines are from its peak intensity and grey lines from its mean.",
    )


def gradient_model(case: CaseResults) -> Drawing | None:
    """Draw the model of Shamsoddin & Porté-Agel (2017, 2018) against the far wake."""
    comparison = case.stages.get("models")
    if comparison is None or "shamsoddin" not in comparison["model"].values:
        return None
    x = comparison["curve_x_D"].values
    angles = [variant for variant in comparison["variant"].values if variant != "own λ"]
    figure, panels = style.panels(2, height=3.3)
    for axes, (name, label) in zip(panels, QUANTITIES, strict=True):
        variants = comparison[f"variant_{name}"]
        if np.isfinite(comparison.extrapolated_from):
            span = comparison.extrapolated_from, x[-1]
            axes.axvspan(*span, color="#efefef", label=r"$\lambda_0$ extrapolated")
        if "own λ" in comparison["variant"].values:
            with_reference_lambda = comparison[f"curve_{name}"].sel(
                model="shamsoddin", mode="published"
            )
            band = x, with_reference_lambda, variants.sel(variant="own λ")
            text = r"between $\lambda_0$ and own $\lambda$"
            axes.fill_between(*band, color=BLACK, alpha=0.2, lw=0, label=text)
        _curve(axes, comparison, "shamsoddin", "published", name)
        for i, angle in enumerate(angles):
            dashes = (0, (1 + 3 * i, 1.5))
            axes.plot(
                x,
                variants.sel(variant=angle),
                ls=dashes,
                color=GREY,
                lw=0.9,
                zorder=1.5,
                label=angle,
            )
        if (law := comparison.get(f"curve_reference_{name}")) is not None:
            axes.plot(x, law, color=REFERENCE, lw=0.7, label="reference's power law")
        reference = case.reference_far_wake
        look = {"color": REFERENCE, "marker": "s", "mfc": "none"}
        measured(axes, reference["x_D"], reference[name], None, "reference case", **look)
        _measurements(axes, case, name, label)
    style.legend_below(figure)
    caption = (
        "The pressure-gradient model of Shamsoddin & Porté-Agel, with λ₀ from the reference case "
        "and the smoothed base speed. The paler band is the model's 95 % interval."
    )
    if angles:
        caption += " Broken curves take the base speed from the area ratio at a given wall angle."
    return Drawing(figure, f"{caption} {BARS}")


def near_wake(case: CaseResults) -> Drawing | None:
    """Draw where the near wake ends, by each of the three criteria."""
    stations = case.first_row
    if not case.has_generator:
        return None
    theory = datasets.frame(case.stages["models"], "theory")
    if theory.empty:
        return None
    lengths = {name: case.estimate("near_wake", name) for name in _NEAR_WAKE_LENGTHS}
    if not np.isfinite(list(lengths.values())).any():
        return None
    figure, (shape, deficit) = style.panels(2)
    x = stations["x_D"]
    measured(shape, x, stations["r2"], None, "measured")
    threshold = datasets.settings(case.stages["profiles"])["far_wake_r2"]
    shape.axhline(threshold, color=GREY, lw=0.8, label="criterion")
    measured(deficit, x, stations["smooth_peak_deficit"], None, "measured")
    deficit.plot(theory["theory_x_D"], theory["near_wake_deficit"], color=GREY, lw=0.8)
    for axes, label in ((shape, "R² of the Gaussian"), (deficit, "peak deficit")):
        for name, (text, colour, dashes) in _NEAR_WAKE_LENGTHS.items():
            if np.isfinite(lengths[name]):
                axes.axvline(lengths[name], color=colour, ls=dashes, label=f"length {text}")
        axes.set(xlabel=style.X_LABEL, ylabel=label)
    style.legend_below(figure, columns=5)
    return Drawing(
        figure,
        "The near wake's length by three criteria: the profile becomes Gaussian (R²), the deficit "
        "falls to the value of momentum theory, and the shear layer reaches the centre in theory.",
    )
