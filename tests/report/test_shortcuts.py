"""The shortcuts must leave every byte of a figure as plain matplotlib writes it."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.text import Text

from wakeline.campaign.plan import Look
from wakeline.report.figures import style
from wakeline.report.figures.saving import shortcuts
from wakeline.report.figures.saving.publish import publish

OTHER_STYLE = {
    "font.family": "serif",
    "font.serif": "DejaVu Serif",
    "mathtext.fontset": "cm",
    "axes.grid": True,
    "xtick.minor.visible": True,
    "xtick.top": True,
    "ytick.direction": "in",
}


def of_every_kind():
    """Shared and logarithmic axes, an axis with a power of ten, a map, and formulas."""
    figure, x = style.sheet(3.5), np.arange(1, 9)
    (large, logarithmic), (shared, painted) = figure.subplots(2, 2)
    shared.sharex(large)
    style.measured(large, x, 1e8 * x, 2e7 + 0 * x, r"$\sigma/D$")
    large.set(title="two\nlines", ylabel="$C$")
    shared.plot(x, -x, label="Düse")
    shared.set(xlabel="$C$", yticks=[-5, -1], yticklabels=["$C$", "1"])
    logarithmic.loglog(x, x**2)
    style.plain_logs(logarithmic)
    mesh = style.paint(painted, x, x, np.outer(x, x), "viridis", (0, 50))
    painted.set_aspect("equal")
    style.colour_bar(figure, mesh, painted, "$C$")
    style.legend_below(figure)
    return style.Drawing(figure, "")


def saved(folder, settings, name_of_style):
    with (
        style.styled(Look(None, 0.18)),
        mpl.rc_context(settings),
        shortcuts.shortcuts(name_of_style),
    ):
        (entry,) = publish(of_every_kind, "a", False, folder / "a", [])
    return entry, (folder / "a.png").read_bytes(), (folder / "a.pdf").read_bytes()


def test_the_files_are_those_of_plain_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setattr(shortcuts, "_USUAL_CHARACTERS", "")
    for name, settings in {"usual": {}, "other": OTHER_STYLE}.items():
        first, from_memory = (saved(tmp_path, settings, name) for _ in range(2))
        with monkeypatch.context() as plain:
            plain.setattr(shortcuts, "TESTED_VERSIONS", [])
            assert first == from_memory == saved(tmp_path, settings, name)


def test_a_pdf_holds_truetype_fonts_as_journals_ask(tmp_path):
    *_, pdf = saved(tmp_path, {}, "usual")
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf


def test_matplotlib_is_left_as_it_was_even_after_an_error():
    original = Text._get_layout
    with pytest.raises(ZeroDivisionError), shortcuts.shortcuts("usual"):
        assert Text._get_layout is not original, "test this matplotlib, and add it to the versions"
        raise ZeroDivisionError
    assert Text._get_layout is original
