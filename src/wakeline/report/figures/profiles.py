"""Figures across the wake: the map, the profiles and their collapse."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from wakeline.report.case_results import CaseResults
from wakeline.report.figures import style
from wakeline.report.figures.style import (
    BLACK,
    GREY,
    OWN,
    VERMILION,
    Drawing,
    colour_bar,
    colour_limits,
    paint,
    panel_grid,
    thin_out,
    thinning_note,
)
from wakeline.report.marks import drawn_from
from wakeline.results.far_wake import is_not_gaussian

_OF_PLANES = (
    " The profile of a cross-plane is its mean over azimuth. If the wake is far from Gaussian, "
    "the profile is a line interpolated across the plane."
)
_MAP_NODES = 241  # across the wake
# Chosen: a step in x of this many usual steps is a gap between two fields of view.
_GAP_IN_STEPS = 3


def lateral_label(case: CaseResults) -> str:
    """Label the axis along which the case's profiles run."""
    return f"${case.stages['profiles'].lateral_axis}/D$"


def bell(y: np.ndarray, amplitude: float, centre: float, width: float) -> np.ndarray:
    """Evaluate a Gaussian whose standard deviation is `width`."""
    return np.asarray(amplitude * np.exp(-0.5 * ((y - centre) / width) ** 2))


def _reversed(line: pd.DataFrame) -> pd.Series:
    return line["point_flags"].str.contains("reversed_flow")


def _deficit_on_grid(case: CaseResults, y: np.ndarray) -> np.ndarray:
    """Interpolate each station's deficit to `y`. The result is y by station."""
    deficit = np.full((len(y), len(case.stations)), np.nan)
    for index, line in case.points.groupby("station_index"):
        # Reversed flow stays in as NaN, so that the map shows a hole there.
        line = line[line["point_deficit"].notna() | _reversed(line)]
        if len(line):
            deficit[:, index] = np.interp(
                y, line["lateral_D"], line["point_deficit"], left=np.nan, right=np.nan
            )
    return deficit


def _contour_levels(highest: float) -> np.ndarray:
    """Put zero in the middle of a band, so that the free stream's noise has one colour."""
    levels = np.array(MaxNLocator(12).tick_values(0, highest))
    levels -= levels[1] / 2
    return np.append(levels, levels[-1] + levels[1] - levels[0])


def wake_map(case: CaseResults) -> Drawing | None:
    """Map the deficit between the traverses of point probes."""
    stations, points = case.stations, case.points
    if (stations["from_field"] | stations["cross_plane"]).any():  # PIV has its own maps
        return None
    rows = [row for _, row in stations.groupby("row") if len(row) > 1]
    if not case.has_generator or not rows or points["lateral_D"].nunique() < 2:
        return None
    y = np.linspace(points["lateral_D"].min(), points["lateral_D"].max(), _MAP_NODES)
    deficit = _deficit_on_grid(case, y)
    if not np.isfinite(deficit).any() or np.nanmax(deficit) <= 0:
        return None
    figure, (axes,) = style.panels(height=3.0)
    axes.set_facecolor(style.NO_DATA)
    levels = _contour_levels(np.nanmax(deficit))
    extend = "min" if np.nanmin(deficit) < levels[0] else "neither"
    for row in rows:  # nothing is interpolated across a generator
        filled = axes.contourf(
            row["x_D"], y, deficit[:, row.index], levels, cmap="YlGnBu", extend=extend
        )
    for position in case.later_generators:
        axes.plot([position] * 2, [-0.5, 0.5], "k", lw=2.5, label="generator")
    figure.colorbar(
        filled, label=style.LOCAL_DEFICIT_LABEL, pad=0.02, ticks=MaxNLocator(6, steps=[1, 2, 5])
    )
    x = stations["x_D"].to_numpy()[points["station_index"]]
    used = points["point_deficit"].notna()
    axes.plot(x[used], points["lateral_D"][used], "k.", ms=1.2, label="measured", clip_on=False)
    if not used.all():
        left_out = x[~used], points["lateral_D"][~used]
        axes.plot(*left_out, "x", color=VERMILION, ms=3, label="left out", clip_on=False, zorder=5)
    for _, far in stations[stations["far_wake"]].groupby("row"):
        for sign in (-1, 1):
            edge = far["centre_D"] + sign * far["half_width_D"]
            axes.plot(far["x_D"], edge, "k--", lw=0.9, label="half-width of the far wake")
    axes.set(xlabel=style.X_LABEL, ylabel=lateral_label(case), ylim=(y[0], y[-1]))
    style.legend_below(figure)
    return Drawing(
        figure,
        "Wake map. The deficit relative to the local base speed, interpolated linearly between the "
        "measured points. Grey areas have no usable measurement.",
    )


def _profile(top: Axes, bottom: Axes, station: pd.Series, line: pd.DataFrame) -> None:
    """Draw one station's points and fits in `top`, and their residuals in `bottom`."""
    y, deficit = line["lateral_D"], line["point_deficit"]
    fine = np.linspace(y.min(), y.max(), 300)
    top.plot(y, deficit, "o", color=OWN, ms=2, label="measured")
    left_out = (1 - line["u"] / line["local_base_speed"])[deficit.isna()]
    if left_out.notna().any():
        top.plot(y[deficit.isna()], left_out, "x", color=GREY, ms=3, label="left out")
    backward = _reversed(line)
    if backward.any():
        top.plot(y[backward], np.ones(backward.sum()), "kv", ms=2.5, label="reversed flow")
    title = style.station_label(station["x_D"])
    if station["not_gaussian"]:
        title += f", peak {station['smooth_peak_deficit']:.2f}"
    elif np.isfinite(station["deficit"]):
        title += f"{', far' if station['far_wake'] else ''}, R² {station['r2']:.3f}"
    if np.isfinite(station["deficit"]):
        curve = bell(fine, station["deficit"], station["centre_D"], station["width_D"])
        if station["not_gaussian"]:
            top.plot(fine, curve, ":", color=GREY, lw=0.7, label="rejected Gaussian")
        else:
            top.plot(fine, curve, color=BLACK, lw=0.9, label="Gaussian")
            for edge in station["centre_D"] + np.array([-1, 1]) * station["half_width_D"]:
                top.axvline(edge, color=GREY, ls="--", lw=0.5, label=r"$\pm r_{1/2}$")
        if not (station["not_gaussian"] and np.isfinite(station["r2_double"])):
            bottom.plot(y, 100 * (deficit - line["gaussian_fit"]), ".", color=BLACK, ms=2)
            drawn_from(bottom, y, deficit)
    if np.isfinite(station["r2_double"]):
        terms = [station[[f"amplitude_{n}", f"centre_{n}_D", f"width_{n}_D"]] for n in (1, 2)]
        curve = bell(fine, *terms[0]) + bell(fine, *terms[1])
        top.plot(fine, curve, "--", color=BLACK, lw=0.9, label="double Gaussian")
        bottom.plot(y, 100 * (deficit - line["double_fit"]), "+", color=GREY, ms=2.5, mew=0.5)
        drawn_from(bottom, y, deficit)
    top.set_title(title, fontsize="small", y=1.0)
    _set_ticks(top, bottom, fine)


def _set_ticks(top: Axes, bottom: Axes, y: np.ndarray) -> None:
    """Give a profile and its residual the same lateral range, with few enough ticks to read."""
    top.tick_params(labelbottom=False)
    top.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    if bottom.lines:
        limit = max(*np.abs(bottom.get_ylim()), 0.1)
        tick = 10 ** math.floor(math.log10(limit))
        tick *= limit // tick
        bottom.set_yticks([-tick, 0, tick], [f"−{tick:g}", "0", f"{tick:g}"])
        bottom.set_ylim(-1.15 * limit, 1.15 * limit)
        bottom.axhline(0, color=GREY, lw=0.5)
    else:
        bottom.set_yticks([])
        bottom.text(0.5, 0.5, "no fit", ha="center", va="center", transform=bottom.transAxes)
    for axes in (top, bottom):
        ticks = round(axes.bbox.width / axes.figure.dpi * (2.6 if np.ptp(y) > 1 else 1.8))
        axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize="small")
        axes.set_xlim(y[0] - 0.03 * np.ptp(y), y[-1] + 0.03 * np.ptp(y))


def profiles(case: CaseResults) -> Drawing | None:
    """Draw the deficit's profile at each station, with its fits and residuals."""
    points = case.points
    usable = points.groupby("station_index")["point_deficit"].count() > 1
    if not case.has_generator or not usable.any():
        return None
    shown = thin_out(case.stations.assign(not_gaussian=is_not_gaussian(case.stations))[usable])
    rows, columns = panel_grid(len(shown))
    height = (2.1 if rows > 1 else 2.9) * rows + 0.7
    # Placed by hand: a layout engine takes seconds on this many panels.
    figure = style.sheet(height, layout=None)
    grid = figure.add_gridspec(
        rows,
        columns,
        left=0.085,
        right=0.985,
        bottom=0.92 / height,  # leaves room for two rows of the legend
        top=1 - 0.48 / height,
        wspace=0.36,
        hspace=0.34,
    )
    for i, (index, station) in enumerate(shown.iterrows()):
        cell = grid[i].subgridspec(2, 1, height_ratios=(3, 1), hspace=0.14)
        top, bottom = figure.add_subplot(cell[0]), figure.add_subplot(cell[1])
        _profile(top, bottom, station, points[points["station_index"] == index])
        if i % columns == 0:
            top.set_ylabel(style.LOCAL_DEFICIT_LABEL)
            bottom.set_ylabel("res. (%)")
        if i + columns >= len(shown):
            bottom.set_xlabel(lateral_label(case))
    style.legend_below(figure, columns=5)
    caption = (
        "Profiles with their fits. Below each profile is the residual, measured minus fitted, in "
        "per cent of the base speed. A pattern in the residual means that the profile does not "
        "have the fitted shape. Each panel has its own scales."
    )
    if shown["not_gaussian"].any():
        caption += " Where one Gaussian is rejected, the title gives the measured peak deficit."
    if case.stations["cross_plane"].any():
        caption += _OF_PLANES
    return Drawing(figure, caption + thinning_note(shown, case.stations))


def similarity(case: CaseResults) -> Drawing | None:
    """Draw the far wake's profiles, each scaled by its own peak deficit and width."""
    far, points = case.far_wake, case.points
    if len(far) < 2:
        return None
    shown = thin_out(far)
    figure, (axes,) = style.panels()
    colours = style.station_colours(len(shown))
    for i, (index, station) in enumerate(shown.iterrows()):
        line = points[points["station_index"] == index]
        axes.plot(
            (line["lateral_D"] - station["centre_D"]) / station["width_D"],
            line["point_deficit"] / station["deficit"],
            style.MARKERS[i % len(style.MARKERS)],
            color=colours[i],
            ms=2.8,
            label=style.station_label(station["x_D"]),
        )
        drawn_from(axes, line["lateral_D"], line["point_deficit"])
    eta = np.linspace(-4, 4, 200)
    axes.plot(eta, bell(eta, 1, 0, 1), "k", lw=0.8, label="Gaussian")
    axis = case.stages["profiles"].lateral_axis
    axes.set(xlim=(-4, 4), xlabel=rf"$({axis} - {axis}_c)/\sigma$", ylabel="deficit over $C$")
    figure.legend(loc="outside right center")
    return Drawing(
        figure,
        "Similarity collapse of the far wake, out to 4σ. A self-similar wake falls on one curve, "
        "which need not be the Gaussian." + thinning_note(shown, far),
    )


def deficit_map(case: CaseResults) -> Drawing | None:
    """Map the deficit in a streamwise PIV plane, with the wake's path and half-width."""
    stations = case.grid_lines
    points = case.points[case.points["station_index"].isin(stations.index)]
    if not case.has_generator or len(stations) < 2 or points["point_deficit"].isna().all():
        return None
    table = points.pivot(index="station_index", columns="lateral_D", values="point_deficit")
    figure, (axes,) = style.panels(height=3.2)
    limits = (0, colour_limits(table)[1])
    steps = stations["x_D"].diff()
    view_number = (steps > _GAP_IN_STEPS * steps.median()).cumsum()
    for _, view in stations.groupby(view_number):
        mesh = paint(axes, view["x_D"], table.columns, table.loc[view.index], "YlGnBu", limits)
        axes.plot(view["x_D"], view["path_D"], color=VERMILION, label="path of the wake")
        far = view[view["far_wake"]]
        if far.empty:
            continue
        for sign in (-1, 1):
            edge = far["centre_D"] + sign * far["half_width_D"]
            axes.plot(far["x_D"], edge, "k", lw=0.6, label="half-width of the far wake")
    if stations["streamline_D"].notna().any():
        label = "base-flow streamline from the hub"
        axes.plot(stations["x_D"], stations["streamline_D"], "k--", lw=0.9, label=label)
    colour_bar(figure, mesh, axes, style.LOCAL_DEFICIT_LABEL, aspect=20)
    axes.set(xlabel=style.X_LABEL, ylabel=f"${case.stages['profiles'].lateral_axis}/D$")
    style.legend_below(figure)
    return Drawing(
        figure,
        "The deficit relative to the local base speed. Grey areas have no usable measurement.",
    )
