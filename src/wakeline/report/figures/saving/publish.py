"""Saving one figure as PNG and PDF, and describing it for the page."""

import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

from wakeline.files import atomic, remove
from wakeline.report.embedding import Entry, picture_address
from wakeline.report.figures import style
from wakeline.report.marks import panels_of


def _save(figure: Figure, png: Path, pdf: Path) -> Image.Image:
    """Write the figure's two files, and return its picture."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    with atomic(png) as path:
        image.save(path, compress_level=3, dpi=(figure.dpi, figure.dpi))
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)  # keep the layout of the PNG
    with atomic(pdf) as path:
        FigureCanvasPdf(figure).print_figure(path, metadata={"CreationDate": None})
    return image


def _has_a_map(figure: Figure) -> bool:
    return any(isinstance(part, QuadMesh) for axes in figure.axes for part in axes.collections)


def publish(
    draw: Callable[[], style.Drawing | None],
    title: str,
    synthetic: bool,
    stem: Path,
    data: list[str],
) -> list[Entry]:
    """Draw and save one figure. Return its entry for the page, or none if it does not apply."""
    png, pdf = (stem.with_name(stem.name + suffix) for suffix in (".png", ".pdf"))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        drawing = draw()
        if drawing is None:
            remove(png)  # an earlier run's figure would now mislead
            remove(pdf)
            return []
        title = style.literal(title)
        if synthetic:
            title += " (synthetic data)"
        drawing.figure.suptitle(title, x=0.01, ha="left", fontsize="medium", color="#444444")
        image = _save(drawing.figure, png, pdf)
    return [
        {
            "name": stem.name,
            "caption": drawing.caption,
            "data": data,
            "inches": drawing.figure.get_figwidth(),
            "colour": to_hex(style.OWN),
            "panels": panels_of(drawing.figure),
            "picture": picture_address(image, is_map=_has_a_map(drawing.figure)),
        }
    ]
