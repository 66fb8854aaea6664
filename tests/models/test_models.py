import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lab import disc
from scipy.integrate import quad

from wakeline.models.bastankhah import bastankhah, niayifar
from wakeline.models.diffuser import speed_ratio
from wakeline.models.frandsen import frandsen
from wakeline.models.jensen import jensen
from wakeline.models.shamsoddin import shamsoddin

SIX = np.array([6.0])


def cylinder(x):
    width = 0.35 * np.sqrt(x)
    return (np.sqrt(2) - np.sqrt(2 - 4 * 0.9 / (2 * np.sqrt(np.pi) * width))) / 2, width


def solve(reference, gradient, x=(4.0, 6, 8, 12), start=None):
    return shamsoddin(
        np.array(x),
        start or reference(4.0)[0],
        lambda at: 1 + gradient * (at - 4),
        lambda at: np.divide(*reference(at)),
        planar=reference is cylinder,
    )


@pytest.mark.parametrize(
    ("reference", "gradient", "expected"),
    [
        (disc, 0, (0.27377, 0.20616, 0.13060, 0.64000)),
        (disc, -0.01, (0.28409, 0.22184, 0.15119, 0.68163)),
        (disc, 0.02, (0.25489, 0.17975, 0.10087, 0.57339)),
        (cylinder, 0, (0.25560, 0.21361, 0.16803, 1.21244)),
        (cylinder, -0.01, (0.26833, 0.23503, 0.20316, 1.34860)),
        (cylinder, 0.02, (0.23291, 0.17912, 0.12111, 1.01367)),
    ],
)
def test_pressure_gradient_check_values(reference, gradient, expected):
    wake = solve(reference, gradient)
    assert (*wake.deficit[1:], wake.size[-1]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("reference", "start"), [(disc, 1.0), (cylinder, 0.943)])
def test_the_model_refuses_to_start_at_its_limit(reference, start):
    with pytest.raises(ValueError, match="start deficit"):
        solve(reference, 0, start=start)


def test_a_wake_driven_to_its_limit_is_undefined_from_there():
    deficit = solve(cylinder, -0.1, x=(4.0, 5, 12)).deficit
    assert np.isfinite(deficit).tolist() == [True, True, False]


def test_deficit_check_values():
    assert jensen(SIX, 0.8).deficit == pytest.approx(0.215932, abs=1e-6)
    assert frandsen(SIX, 0.8).deficit == pytest.approx(0.074267, abs=1e-6)
    assert bastankhah(SIX, 0.8, 0.03).deficit == pytest.approx(0.314378, abs=1e-6)


def test_a_model_that_is_not_real_is_not_clipped():
    assert np.isnan(bastankhah(np.array([9.9, 10.5]), 0.9, niayifar(0.0025)).deficit).tolist() == [
        True,
        False,
    ]
    for model in (jensen, frandsen):
        assert np.isnan(model(SIX, 1.2).deficit)


@given(st.floats(0.1, 0.9), st.floats(4, 30))
def test_momentum_is_conserved(thrust, x):
    (deficit,), (width,) = bastankhah(np.array([x]), thrust, 0.04)

    def flux(r):
        lack = deficit * np.exp(-(r**2) / (2 * width**2))
        return 16 * lack * (1 - lack) * r

    assert quad(flux, 0, 10 * width)[0] == pytest.approx(thrust)
    (deficit,), (radius,) = frandsen(np.array([x]), thrust)
    assert 8 * radius**2 * deficit * (1 - deficit) == pytest.approx(thrust)


@pytest.mark.parametrize(
    ("angle", "expected"),
    [(2, (1, 0.94630, 0.84240, 0.70920)), (3, (1, 0.92102, 0.77713, 0.60911))],
)
def test_diffuser_check_values(angle, expected):
    ratio = speed_ratio(np.array([-2, 1, 3.2, 6.7]), 2.4, 2.6, np.radians(angle))
    assert ratio == pytest.approx(expected, abs=1e-5)
