import re

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, gaussian_wake, table_case
from scipy.stats import binom

from wakeline.analysis.far_wake.station_covariance import StationErrors
from wakeline.analysis.laws.steady_drag import find_drag_change
from wakeline.fitting.covariance import Errors
from wakeline.simulate.true_wakes import TrueWake

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

LONG = (3, 4, 5, 7, 9, 12, 16, 20)


def scaling(folder, alpha, beta, stations=LONG, noise=0.005, **keys):
    wake = gaussian_wake(lambda x: (0.5 * ((x + 2) / 5) ** -alpha, 0.3 * ((x + 2) / 5) ** beta))
    cases = {"a": table_case(folder, "a", wake, stations, np.linspace(-4, 4, 81), noise)}
    return analyse(folder, cases, analysis={"far_wake_from": "3 D", "plan": False}, **keys)


@pytest.mark.parametrize(
    ("alpha", "beta", "shape", "verdict"),
    [
        (2 / 3, 1 / 3, "disc", "equilibrium"),
        (1, 0.5, "disc", "square_root"),
        (2, 1, "disc", "linear"),
        (0.5, 0.5, "cylinder", "equilibrium"),
    ],
)
def test_each_law_gets_its_verdict(tmp_path, alpha, beta, shape, verdict):
    tables = scaling(tmp_path, alpha, beta, shape=shape)
    assert tables.verdict("scaling_law").verdict == verdict
    assert tables.scaling.query("fits")[["law", "law_amplitude"]].values.tolist() == [
        [verdict, "C"]
    ]
    assert "drag_not_constant" not in set(tables.findings.query("severity != 'info'")["code"])


def conserving(beta, planar=False, drag=lambda x: 0.8):
    """A wake whose σ follows a power law, and whose C gives it the drag coefficient `drag`."""

    def law(x):
        width = (0.6 if planar else 0.4) * ((x + 2) / 5) ** beta
        if planar:  # C_D = 2 √π σ (√2 C − C²)
            return (2**0.5 - np.sqrt(2 - 2 * drag(x) / (np.pi**0.5 * width))) / 2, width
        return 1 - np.sqrt(1 - drag(x) / (8 * width**2)), width

    return law


def judged(folder, wake, noise=0.005, shape="disc", **keys):
    cases = {"a": table_case(folder, "a", wake, LONG, np.linspace(-6, 6, 101), noise, **keys)}
    return analyse(folder, cases, shape=shape, analysis={"far_wake_from": "3 D", "plan": False})


@pytest.mark.parametrize(
    ("beta", "shape", "verdict"),
    [
        (1 / 3, "disc", "equilibrium"),
        (0.5, "disc", "square_root"),
        (0.5, "cylinder", "equilibrium"),
        (0.2, "disc", "none"),
        (0.25, "cylinder", "none"),
    ],
)
def test_a_wake_that_keeps_its_drag_follows_its_law_on_m(tmp_path, beta, shape, verdict):
    tables = judged(tmp_path, gaussian_wake(conserving(beta, shape == "cylinder")), shape=shape)
    row = tables.verdict("scaling_law")
    assert row.verdict == verdict
    assert not tables.said("drag_not_constant")
    if verdict != "none":
        assert "the momentum amplitude M" in row.detail
        law = tables.scaling.set_index("law").loc[verdict]
        assert law["residual_on_momentum"] < law["residual_on_peak"] / 2
        assert law["nrmse_deficit"] < 0.01


@pytest.mark.parametrize(
    ("drag", "words"),
    [
        (lambda x: 0.6 if x < 8 else 0.9, r"jumps by \+(49|50|51) % between x/D = 7 and 9\."),
        (lambda x: 0.8 * (1 - 0.3 * (x - 3) / 17), r"drifts by -(29|30|31) % from x/D = 3 to 20"),
        (lambda x: 0.4 if x == 7 else 0.8, r"jumps by -(49|50|51) % at x/D = 7 alone"),
    ],
)
def test_a_drag_that_changes_is_named_and_allows_no_verdict(tmp_path, drag, words):
    tables = judged(tmp_path, gaussian_wake(conserving(0.5, drag=drag)))
    assert tables.verdict("scaling_law").verdict == "inconclusive"
    (finding,) = tables.findings.query("code == 'drag_not_constant'").itertuples()
    assert finding.severity == "warning"
    assert re.search(words, finding.message)


@pytest.mark.parametrize(("alpha", "beta", "shape"), [(1, 0.3, "disc"), (1, 0.5, "cylinder")])
def test_exponents_that_lose_momentum_allow_no_verdict(tmp_path, alpha, beta, shape):
    tables = scaling(tmp_path, alpha, beta, shape=shape)
    assert tables.verdict("scaling_law").verdict == "inconclusive"
    assert "drifts by -" in tables.said("drag_not_constant")
    assert not tables.scaling["fits"].any()


@pytest.mark.parametrize("gradient", [-0.01, -0.002, 0.004])
def test_a_pressure_gradient_is_no_change_of_drag(tmp_path, gradient):
    def speed(x):
        return 1 + gradient * x

    true = TrueWake(True, a=1.39, alpha=0.92, b=0.26, beta=0.36, origin=0.5, far_from=3)
    wake = gaussian_wake(lambda x: true.far(x, speed, 3), lambda x: 10 * speed(x))
    assert not judged(tmp_path, wake, inflow={"speed": "10 m/s"}).said("drag_not_constant")


def stations_with(thrust, drag, error):
    columns = {"x_D": LONG, "deficit": 0.2, "width_D": 0.5, "base_speed": 10.0}
    for name, values in (("thrust_coefficient", thrust), ("drag_coefficient", drag)):
        columns |= {name: values, f"{name}_se": error * values}
    errors = StationErrors({"sampling": Errors.independent(np.full(24, 0.01))}, len(LONG))
    return pd.DataFrame(columns), errors


def test_blockage_or_a_change_of_speed_is_no_change_of_drag():
    steady, rising = np.full(8, 0.8), np.linspace(0.7, 0.9, 8)
    assert find_drag_change(*stations_with(rising, rising, 0.01), 0.1)
    assert not find_drag_change(*stations_with(steady, rising, 0.01), 0.1)
    assert not find_drag_change(*stations_with(rising, steady, 0.01), 0.1)


@pytest.mark.parametrize("stated_error", [0.1, 0.01])
def test_scatter_is_seldom_taken_for_a_change_of_drag(stated_error):
    drags = 0.8 * np.exp(0.1 * np.random.default_rng(0).standard_normal((60, 8)))
    found = [find_drag_change(*stations_with(drag, drag, stated_error), 0.1) for drag in drags]
    assert sum(map(bool, found)) <= binom.ppf(0.99, 60, 0.05)


def test_a_short_noisy_wake_is_inconclusive(tmp_path):
    tables = scaling(tmp_path, 1, 0.5, (4, 5, 6, 7), noise=0.1)
    assert tables.verdict("scaling_law").verdict == "inconclusive"


def test_very_clean_data_does_not_reject_a_law_over_a_trifle(tmp_path):
    assert scaling(tmp_path, 1.01, 0.5, noise=0).verdict("scaling_law").verdict == "square_root"


@pytest.mark.parametrize(
    ("drags", "is_found"), [((0.6, 0.8, 0.9), True), ((0.8, 0.81, 0.79), False)]
)
def test_three_stations_can_show_a_drift_of_the_drag(tmp_path, drags, is_found):
    drag_at = dict(zip((7, 14, 19), drags, strict=True))
    wake = gaussian_wake(conserving(0.5, drag=drag_at.get))
    cases = {"a": table_case(tmp_path, "a", wake, list(drag_at), np.linspace(-4, 4, 61), 0.01)}
    assert bool(analyse(tmp_path, cases).said("drag_not_constant")) == is_found
