"""The look of the figures, and saving them."""

import base64
import io
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

from wakeline.files import atomic

# Okabe and Ito's palette, which survives colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2 #D55E00 #009E73 #E69F00 #CC79A7 #56B4E9".split()  # noqa: SIM905
)
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#000000")
GREY = "#777777"
MARKERS = "os^Dv<>p"
WIDTH = 7.0  # inches, two columns of a journal
X_LABEL, DEFICIT_LABEL, WIDTH_LABEL = "$x/D$", "peak deficit $C$", r"width $\sigma/D$"
SUFFIXES = (".png", ".pdf")
_MANY_POINTS = 30

RC: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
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


class Drawing(NamedTuple):
    figure: Figure
    caption: str


def panels(columns: int = 1, height: float = 2.9) -> tuple[Figure, list[Axes]]:
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(1, columns, squeeze=False)[0])


def literal(text: str) -> str:
    """A user's text, safe from matplotlib's maths."""
    return text.replace("$", r"\$")


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, where it cannot cover any data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    labels = sorted(entries, key=lambda label: isinstance(entries[label], Container))  # points last
    figure.legend([entries[n] for n in labels], labels, loc="outside lower center", ncols=columns)


def measured(axes: Axes, x: Any, y: Any, error: Any, label: str, **style: Any) -> None:
    """Points with bars of two standard errors. Nothing is drawn, or listed, if there are none."""
    if np.isfinite(np.asarray(y, dtype=float)).any():
        style = {"color": BLUE, "marker": "o", "linestyle": "none", "zorder": 3, **style}
        bars = None if error is None else 2 * np.nan_to_num(error)
        if len(y) > _MANY_POINTS:  # a field's columns
            style |= {"ms": 1.5, "linestyle": "none", "mfc": style["color"], "zorder": 1.8}
            style["ecolor"] = to_rgba(style["color"], 0.2)
        axes.errorbar(x, y, bars, label=label, elinewidth=0.8, **style)


def plain_logs(axes: Axes) -> None:
    """Label logarithmic axes at 1, 2 and 5 with plain numbers."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            decades = np.ptp(np.log10(axis.get_view_interval()))
            steps = (
                (1,) if decades > 2.5 else (1, 2, 5) if decades > 0.7 else (1, 1.5, 2, 3, 4, 6, 8)
            )
            axis.set_major_locator(LogLocator(subs=steps))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())


def station_colours(count: int) -> np.ndarray:
    return np.asarray(mpl.colormaps["viridis"](np.linspace(0, 0.85, count)))


def save(drawing: Drawing, title: str, synthetic: bool, folder: Path, name: str) -> dict[str, str]:
    """Write the PNG and the PDF, and return what the page needs to show the figure."""
    figure, picture = drawing.figure, io.BytesIO()
    label = " (synthetic data)" if synthetic else ""
    figure.suptitle(literal(title) + label, x=0.01, ha="left", fontsize="medium", color="#444444")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        with atomic(folder / f"{name}.png") as path:
            image.save(path, compress_level=3, dpi=(figure.dpi, figure.dpi))
        with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
            figure.set_layout_engine(None)  # laid out once is enough
        with atomic(folder / f"{name}.pdf") as path:
            figure.savefig(path, metadata={"CreationDate": None})
    image.quantize(method=Image.Quantize.FASTOCTREE).save(picture, "png")
    encoded = base64.b64encode(picture.getvalue()).decode()
    return {"name": name, "caption": drawing.caption, "png": encoded}
