"""Figures of the cross-planes' integrals along the wake."""

import numpy as np

from wakeline.report.case_results import CaseResults
from wakeline.report.figures import style
from wakeline.report.figures.style import (
    BARS,
    BLACK,
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    Drawing,
    measured,
)


def budgets(case: CaseResults) -> Drawing | None:
    """Draw the parts of the drag, the angular momentum and the asymmetry along the wake."""
    stations = case.cross_planes
    if stations["drag_momentum"].count() < 2:
        return None
    x = stations["x_D"]
    has_swirl = stations["swirl_length_D"].count() > len(stations) / 2
    figure, panels = style.panels(3 if has_swirl else 2, height=2.8)
    measured(
        panels[0],
        x,
        stations["drag_coefficient"],
        stations["drag_coefficient_se"],
        "total",
        color=BLACK,
        mfc="none",
    )
    for name, label, colour, marker in (
        ("drag_momentum", "mean momentum", BLUE, "."),
        ("drag_stress", "normal stresses", GREEN, "^"),
        ("drag_swirl", "swirl", VERMILION, "v"),
    ):
        measured(panels[0], x, stations[name], None, label, color=colour, marker=marker)
    thrust = case.estimate("balance", "thrust_coefficient")
    if np.isfinite(thrust):
        panels[0].axhline(thrust, color=GREY, ls="--", lw=0.8, label="balance")
    measured(panels[-1], x, stations["asymmetry"], None, style.NO_LABEL)
    if has_swirl:
        measured(
            panels[1],
            x,
            stations["angular_momentum"],
            stations["angular_momentum_se"],
            style.NO_LABEL,
        )
        panels[1].set_ylabel("angular momentum $G$")
    panels[0].set_ylabel("drag coefficient")
    panels[-1].set_ylabel("departure from axisymmetry")
    for axes in panels:
        low, high = axes.get_ylim()
        axes.set(xlabel=style.X_LABEL, ylim=(min(1.1 * low, 0), max(1.1 * high, 0)))
    panels[-1].set_ylim(-0.002, max(panels[-1].get_ylim()[1], 0.05))
    style.legend_below(figure, columns=5)
    return Drawing(
        figure,
        "Budgets of the cross-planes. Without a pressure gradient the total drag and the angular "
        f"momentum should not change along x. {BARS}",
    )


def recovery(case: CaseResults) -> Drawing | None:
    """Draw the deficit over the generator's projection, and the wake's circularity."""
    stations = case.cross_planes
    if stations["circularity"].count() < 2:
        return None
    figure, (deficit, roundness) = style.panels(2, height=2.5)
    measured(
        deficit,
        stations["x_D"],
        stations["projected_deficit"],
        stations["projected_deficit_se"],
        style.NO_LABEL,
    )
    measured(roundness, stations["x_D"], stations["circularity"], None, style.NO_LABEL)
    deficit.set(xlabel=style.X_LABEL, ylabel="mean deficit over the projection")
    roundness.set(
        xlabel=style.X_LABEL,
        ylabel="circularity $D^*/D_{eq}$",
        ylim=(min(roundness.get_ylim()[0], 0.85), 1.01),
    )
    return Drawing(
        figure,
        "The deficit averaged over the generator's projection, and the circularity of the contour "
        f"that encloses the generator's area. A circle has a circularity of 1. {BARS}",
    )
