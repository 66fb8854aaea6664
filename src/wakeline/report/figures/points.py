"""Figures of the measured points: the hot-wire calibration, the spectra and the histograms."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from wakeline.report.case_results import CaseResults
from wakeline.report.figures import style
from wakeline.report.figures.profiles import bell
from wakeline.report.figures.style import (
    BLACK,
    GREY,
    OWN,
    VERMILION,
    Drawing,
    literal,
    measured,
    thin_out,
    thinning_note,
)
from wakeline.results import datasets

# Where the line of slope −5/3 is drawn. Both are chosen by eye.
_SLOPE_SPAN = (0.03, 0.6)  # of the highest frequency
_SLOPE_CLEARANCE = 2.0  # times the highest spectrum
_NEAR_NODE = 0.1  # D. Chosen: a node further from the intensity's peak does not stand for the peak.


def calibration(case: CaseResults) -> Drawing | None:
    """Draw each hot-wire calibration with its fitted law and its residuals."""
    points = case.gather("calibration_point")
    if points.empty:
        return None
    figure, (curve, misfit) = style.panels(2)
    looks = zip(cycle((OWN, BLACK, GREY)), cycle(style.MARKERS))
    calibrations = points.groupby("calibration", sort=False)
    for (name, rows), (colour, marker) in zip(calibrations, looks, strict=False):
        speed, voltage = rows["calibration_speed"], rows["calibration_voltage"]
        residual = rows["calibration_residual"]
        look = {"color": colour, "marker": marker, "mfc": "none"}
        label = " " + literal(name)  # the space keeps a name that starts with "_" in the legend
        curve.plot(speed + residual, voltage, color=colour, lw=0.7)
        measured(curve, speed, voltage, None, label, **look)
        measured(misfit, speed, residual, None, label, **look)
    misfit.axhline(0, color=GREY, lw=0.5)
    curve.set(xlabel="known speed (m/s)", ylabel="voltage (V)")
    misfit.set(xlabel="known speed (m/s)", ylabel="law minus known speed (m/s)")
    style.legend_below(figure, columns=3)
    return Drawing(
        figure, "Hot-wire calibration: the measured points with the fitted law, and the residuals."
    )


def _most_turbulent(case: CaseResults, name: str) -> pd.DataFrame:
    """Find at each x the most turbulent point that has the variable `name` in points.nc."""
    stored, points = case.stages.get("points"), case.all_points
    if stored is None or name not in stored:
        return pd.DataFrame()
    points = points[points["used"] & np.isfinite(stored[name].values).any(axis=1)]
    return points.loc[points.groupby("x")["u_rms"].idxmax()]


def _place_label(place: pd.Series) -> str:
    if np.isfinite(place["x_D"]):
        return style.station_label(place["x_D"])
    return f"$x$ = {place['x']:.3g} m"


def _draw_peaks(axes: Axes, spectra: xr.DataArray, peaks: pd.Series) -> None:
    for index, peak in peaks.dropna().items():
        near = spectra[index].sel(frequency=slice(0.9 * peak, 1.1 * peak)).dropna("frequency")
        height = near.values.max(initial=0)
        axes.plot(peak, 1.6 * height, "v", color=VERMILION, label="peak")


def _draw_inertial_slope(axes: Axes, spectra: xr.DataArray) -> None:
    """Draw a line of slope −5/3 just above the spectra, in their highest decades."""
    highest = spectra.max("point").dropna("frequency")
    ends = float(highest["frequency"].max()) * np.array(_SLOPE_SPAN)
    beneath = highest.sel(frequency=slice(*ends))
    level = _SLOPE_CLEARANCE * (beneath * beneath["frequency"] ** (5 / 3)).values.max(initial=0)
    if level > 0:
        axes.plot(ends, level * ends ** (-5 / 3), ":", color=BLACK, label="slope −5/3")


def spectra(case: CaseResults) -> Drawing | None:
    """Draw the spectrum of u at the most turbulent point of each station, with two references."""
    most_turbulent = _most_turbulent(case, "spectrum")
    if most_turbulent.empty:
        return None
    shown, stored = thin_out(most_turbulent), case.stages["points"]
    has_scales = "von_karman_spectrum" in stored and shown["integral_time"].notna().any()
    figure, panels = style.panels(2 if has_scales else 1, height=3.3)
    colours = style.station_colours(len(shown))
    for colour, (index, point) in zip(colours, shown.iterrows(), strict=True):
        density = stored["spectrum"][index].dropna("frequency")
        frequency = density["frequency"]
        panels[0].loglog(frequency, density, color=colour, lw=0.9, label=_place_label(point))
        if has_scales and np.isfinite(time := point["integral_time"]):
            unit = point["u_rms"] ** 2 * time
            reference = stored["von_karman_spectrum"][index].sel(frequency=frequency)
            panels[1].loglog(frequency * time, density / unit, color=colour, lw=0.9)
            look: dict[str, Any] = {"color": BLACK, "lw": 0.8, "zorder": 3, "label": "von Kármán"}
            panels[1].plot(frequency * time, reference / unit, **look)
    _draw_peaks(panels[0], stored["spectrum"], shown["peak_frequency"])
    _draw_inertial_slope(panels[0], stored["spectrum"][shown.index.to_numpy()])
    panels[0].set(xlabel="frequency $f$ (Hz)", ylabel="spectrum $S$ of $u$ (m²/s² per Hz)")
    caption = (
        "The spectrum at each station's most turbulent point, averaged in 40 bands per decade. "
        "The dotted line shows only the slope of an inertial range."
    )
    if has_scales:
        panels[1].set(xlabel="$f\\,T$", ylabel="$S/(u_{rms}^2 T)$")
        caption += (
            " The second panel scales each spectrum with its variance and its integral time T, "
            "where T is known. Von Kármán's spectrum is not fitted."
        )
    style.legend_below(figure, columns=6)
    return Drawing(figure, caption + thinning_note(shown, most_turbulent))


def _probe_histograms(case: CaseResults) -> pd.DataFrame:
    """List the most turbulent point of each station, with its histogram's bins and values."""
    points = _most_turbulent(case, "histogram")
    if points.empty:
        return points
    stored = case.stages["points"].isel(point=points.index.to_numpy())
    return points.assign(
        bins=[stored["histogram_bin"].values] * len(points),
        density=list(stored["histogram"].values),
        error=list(stored["histogram_se"].values),
    )


def _field_histograms(case: CaseResults) -> pd.DataFrame:
    """List the same for a plane along the stream, at the sampled nodes nearest to `ti_max`."""
    stations = case.grid_lines.dropna(subset="ti_max")
    fields = [field for field in case.fields if "sample_histogram" in field]
    if stations.empty or not fields:
        return pd.DataFrame()
    field, axis = fields[0], case.stages["profiles"].lateral_axis
    nodes = datasets.frame(field, "sample_node")
    nodes = nodes[np.isfinite(field["sample_histogram"].values).any(axis=1)]
    rows = []
    for x, line in nodes.groupby("sample_x"):
        station = stations.loc[(stations["x"] - x).abs().idxmin()]
        points = case.points[case.points["station_index"] == station.name]
        peak = points[points["turbulence_intensity"] == station["ti_max"]]
        across = [peak["lateral_D"].iloc[0], station["off_axis_D"]]
        place = [station["x_D"], *(across if axis == "y" else across[::-1])]
        offsets = line[["sample_x", "sample_y", "sample_z"]] / field.diameter - place
        distance = (offsets**2).sum(axis=1, skipna=False) ** 0.5
        if distance.min() < _NEAR_NODE:
            node = field.isel(sample_node=distance.idxmin())
            names = ("histogram_bin", "sample_histogram", "sample_histogram_se")
            rows.append([x, x / field.diameter, *(node[name].values for name in names)])
    return pd.DataFrame(rows, columns=["x", "x_D", "bins", "density", "error"])


def histograms(case: CaseResults) -> Drawing | None:
    """Draw the distribution of u at the most turbulent point of each station."""
    places = _probe_histograms(case)
    if places.empty:
        places = _field_histograms(case)
    if places.empty:
        return None
    shown = thin_out(places)
    figure, (linear, logarithmic) = style.panels(2, height=3.1)
    for colour, (_, place) in zip(style.station_colours(len(shown)), shown.iterrows(), strict=True):
        bins, density, error = place["bins"], place["density"], place["error"]
        linear.plot(bins, density, color=colour, lw=0.9, label=_place_label(place))
        band = np.maximum(density - 2 * error, 0), density + 2 * error
        linear.fill_between(bins, *band, color=colour, alpha=0.3 / len(shown) ** 0.5, lw=0)
        logarithmic.semilogy(bins[density > 0], density[density > 0], ".", color=colour, ms=3)
    logarithmic.set(xlim=logarithmic.get_xlim(), ylim=logarithmic.get_ylim())
    linear.set(xlim=(-4, 4), ylim=(0, max(linear.get_ylim()[1], 0.42)))
    fine = np.linspace(bins[0], bins[-1], 300)
    for axes in (linear, logarithmic):
        normal = bell(fine, (2 * np.pi) ** -0.5, 0, 1)
        axes.plot(fine, normal, "--", color=BLACK, lw=0.9, label="normal distribution")
        axes.set(xlabel=r"$(u - \bar{u})/u_{rms}$", ylabel="probability density")
    style.plain_logs(logarithmic)
    style.legend_below(figure, columns=5)
    return Drawing(
        figure,
        "The distribution of u at each station's most turbulent point, on a linear and a "
        "logarithmic axis. Bands are two standard errors." + thinning_note(shown, places),
    )
