"""The look of the figures, and the parts that they share."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from logging.handlers import BufferingHandler
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from wakeline.campaign.plan import Look
from wakeline.errors import WakelineError

# Okabe and Ito's palette and one of Tol's colours, which survive colour blindness.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#882255")
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, WINE = PALETTE
BLACK, GREY = "#000000", "#777777"
OWN, REFERENCE = "C0", "C1"  # a case's colour and its reference's, within `styled`
MARKERS = "os^Dv<>p"
X_LABEL, DEFICIT_LABEL, WIDTH_LABEL = "$x/D$", "peak deficit $C$", r"width $\sigma/D$"
QUANTITIES = (("deficit", DEFICIT_LABEL), ("width_D", WIDTH_LABEL))
BARS = "Bars are two standard errors."
LOCAL_DEFICIT_LABEL = "deficit $1 - u/U_b$"
LAMBDA_LABEL = r"$\lambda = (U_b/U)\,C/(\sigma/D)$"
NO_LABEL = "_"  # matplotlib leaves a label that starts with "_" out of the legend

# The limits below are chosen by eye, so that a figure stays readable in print.
_PAGE_WIDTH = 7.0  # inches: both columns of a journal's page
_MIN_WIDTH_SIDE_BY_SIDE = 5.5  # inches: a narrower figure has its panels above one another
_MAX_LARGE_MARKERS = 30  # more points would overlap, so they are drawn small
_MAX_PANELS = 12
_COLOUR_QUANTILES = (0.002, 0.998)  # a few outliers must not take the whole colour scale
_MIN_SIGNED_LIMIT = 1e-4  # rounding errors must not fill the colour scale
_METRES_PER_INCH = 0.0254

_DEFAULT_STYLE: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,  # no panel has ticks on top, so the slow search for a free place is spared
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "figure.dpi": 170,
    "pdf.fonttype": 42,
}
NO_DATA = "#dddddd"  # the background of a map


class Drawing(NamedTuple):
    figure: Figure
    caption: str


def own_style(look: Look) -> dict[Any, Any]:
    """Read the user's style file, and refuse a line that matplotlib would only log and skip."""
    if look.style is None:
        return {}
    logger, log_records = logging.getLogger("matplotlib"), BufferingHandler(capacity=1000)
    log_records.setLevel(logging.WARNING)
    logger.addHandler(log_records)
    try:
        settings = mpl.rc_params_from_file(look.style.path, use_default_template=False)
    except UnicodeDecodeError as error:
        raise WakelineError(look.style.path, "must be saved as UTF-8.") from error
    finally:
        logger.removeHandler(log_records)
    if log_records.buffer:
        raise WakelineError(
            look.style.path, log_records.buffer[0].getMessage().strip().splitlines()[0]
        )
    if settings.get("text.usetex"):
        message = "`text.usetex` would hand names to LaTeX as code. Choose a font instead."
        raise WakelineError(look.style.path, message)
    return dict(settings)


@cache
def _ignore_matplotlibrc() -> None:
    """A figure must not depend on the computer. Once in a process is enough, and saves time."""
    mpl.style.use("default")


@contextmanager
def styled(look: Look, colours: tuple[int, ...] = ()) -> Iterator[None]:
    """Apply the figures' style within a `with` block.

    `colours` are the places in the colour cycle that become `OWN` and `REFERENCE`.
    """
    width = {"figure.figsize": (look.width / _METRES_PER_INCH, 3.0)}
    _ignore_matplotlibrc()
    with mpl.style.context([_DEFAULT_STYLE, own_style(look), width]):
        if colours:
            cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", [BLACK])
            mpl.rc(
                "axes",
                prop_cycle=cycler(color=[cycle[i % len(cycle)] for i in colours]),
            )
        yield


def sheet(height: float, layout: Any = "constrained") -> Figure:
    """Make an empty figure as wide as a page, for maps and grids. `height` is in inches."""
    width = mpl.rcParams["figure.figsize"][0]
    return Figure(
        (width if width >= _MIN_WIDTH_SIDE_BY_SIDE else _PAGE_WIDTH, height), layout=layout
    )


def panels(count: int = 1, height: float = 2.9) -> tuple[Figure, list[Axes]]:
    """Make `count` panels: side by side, or above one another if the figure is narrow."""
    if (width := mpl.rcParams["figure.figsize"][0]) >= _MIN_WIDTH_SIDE_BY_SIDE:
        figure = sheet(height)
        return figure, list(figure.subplots(1, count, squeeze=False)[0])
    figure = Figure((width, 1.0 + 2.1 * count), layout="constrained")
    return figure, list(figure.subplots(count, 1, squeeze=False)[:, 0])


def thin_out(stations: pd.DataFrame, count: int = 8) -> pd.DataFrame:
    """Choose the stations to show: all if they are few, otherwise `count` evenly spaced ones."""
    if len(stations) <= _MAX_PANELS:
        return stations
    chosen = np.linspace(0, len(stations) - 1, count)
    return stations.iloc[np.round(chosen).astype(int)]


def panel_grid(count: int) -> tuple[int, int]:
    """Choose rows and columns for `count` panels, so that few places stay empty."""
    columns = min(count, 3 if count in (5, 6, 9) else 4)
    return math.ceil(count / columns), columns


def thinning_note(shown: pd.DataFrame, stations: pd.DataFrame) -> str:
    """Give a caption's sentence on stations that are not shown, or "" if all are."""
    if len(shown) == len(stations):
        return ""
    return f" {len(shown)} of the {len(stations)} stations are shown."


def literal(text: str) -> str:
    """Escape a user's text, so that matplotlib does not read it as a formula."""
    return text.replace("$", r"\$")


def legend_below(figure: Figure, columns: int = 4) -> None:
    """Put one legend for all panels below them, where it cannot cover any data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    labels = sorted(entries, key=lambda label: isinstance(entries[label], Container))  # points last
    for count in range(columns, 0, -1):
        handles = [entries[label] for label in labels]
        legend = figure.legend(handles, labels, loc="outside lower center", ncols=count)
        if count == 1 or legend.get_window_extent().width < figure.bbox.width:
            break
        legend.remove()
    rows = math.ceil(len(labels) / count)
    figure.set_figheight(figure.get_figheight() + 0.18 * max(rows - 2, 0))


def measured(axes: Axes, x: Any, y: Any, error: Any, label: str, **style: Any) -> None:
    """Draw points with bars of two standard errors. Without points, add no legend entry."""
    if np.isfinite(np.asarray(y, dtype=float)).any():
        style = {"color": OWN, "marker": "o", "linestyle": "none", "zorder": 3, **style}
        bars = None if error is None else 2 * np.nan_to_num(error)
        if len(y) > _MAX_LARGE_MARKERS:  # such as the grid lines of a PIV field
            style |= {"ms": 1.5, "linestyle": "none", "mfc": style["color"], "zorder": 1.8}
            style["ecolor"] = to_rgba(style["color"], 0.2)
        axes.errorbar(x, y, bars, label=label, elinewidth=0.8, **style)


def _tick_steps(decades: float) -> tuple[float, ...]:
    """The fewer decades an axis spans, the more ticks it needs in each."""
    if decades > 2.5:
        return (1,)
    if decades > 0.7:
        return (1, 2, 5)
    return (1, 1.5, 2, 3, 4, 6, 8)


def plain_logs(axes: Axes) -> None:
    """Label logarithmic axes with plain numbers, such as 0.2, in place of powers of ten."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            decades = np.ptp(np.log10(axis.get_view_interval()))
            axis.set_major_locator(LogLocator(subs=_tick_steps(decades)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def station_colours(count: int) -> np.ndarray:
    """Give `count` colours that run from dark upstream to light downstream."""
    return np.asarray(mpl.colormaps["viridis"](np.linspace(0, 0.85, count)))


def station_label(position: float) -> str:
    """Name a station by its x/D."""
    return f"$x/D$ = {position:.3g}"


def station_looks(stations: pd.DataFrame) -> dict[Any, dict[str, Any]]:
    """Give the colour and label of each station's curve, by the station's index."""
    colours = station_colours(len(stations))
    return {
        index: {"color": colour, "label": station_label(position)}
        for colour, (index, position) in zip(colours, stations["x_D"].items(), strict=True)
    }


def paint(axes: Axes, x: Any, y: Any, values: Any, cmap: str, limits: tuple[float, float]) -> Any:
    """Draw a colour map of `values`, whose first axis is x, and return its mesh."""
    axes.set_facecolor(NO_DATA)
    look = {"cmap": cmap, "vmin": limits[0], "vmax": limits[1], "rasterized": True}
    return axes.pcolormesh(x, y, np.asarray(values).T, shading="nearest", **look)  # type: ignore[arg-type]


def colour_limits(values: Any, signed: bool = False) -> tuple[float, float]:
    """Find the ends of a colour scale, without outliers. A `signed` scale is centred on zero."""
    low, high = np.nanquantile(values, _COLOUR_QUANTILES)
    if signed:
        limit = max(-low, high, _MIN_SIGNED_LIMIT)
        return -limit, limit
    if high > low:
        return low, high
    return low - 0.01, low + 0.01  # a uniform field


def colour_bar(figure: Figure, mesh: Any, axes: Any, label: str, **options: Any) -> None:
    """Add the colour scale of `mesh` beside `axes`."""
    options = {"pad": 0.015, "aspect": 12, **options}
    figure.colorbar(mesh, ax=axes, label=label, ticks=MaxNLocator(5), extend="both", **options)
