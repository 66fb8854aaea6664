import numpy as np
import pytest
from camera import source, write_vectors
from helpers import analyse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.ndimage import median_filter

from wakeline.analysis.interface.contour import Tracer, median_of_nine
from wakeline.analysis.interface.dimension import judge_dimension
from wakeline.analysis.interface.thresholds import SPEED_METHODS, trace_all
from wakeline.analysis.planes.locate_wake import NO_MAST, LocatedWake, Sector
from wakeline.campaign.schema.settings import InterfaceSettings
from wakeline.fitting.fractal import Fractal, calliper_lengths, fit_fractal, slope_dimension
from wakeline.fitting.histogram import find_levels
from wakeline.fitting.shapes.plane_gaussian import PlaneGaussian

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

NODES = np.linspace(-2, 2, 161)
Y, Z = np.meshgrid(NODES, NODES, indexing="ij")
R, ANGLE = np.hypot(Y, Z), np.arctan2(Z, Y)
TURN = np.linspace(0, 2 * np.pi, 4001)
CIRCLE = np.column_stack([np.cos(TURN), np.sin(TURN)])


def lobes(angle):
    return 1 + 0.2 * np.cos(5 * angle)


LOBED_LENGTH = np.trapezoid(np.hypot(lobes(TURN), np.sin(5 * TURN)), TURN)


def koch(levels, points=(0j, 1 + 0j)):
    points = np.array(points)
    for _ in range(levels):
        shares = np.array([0, 1 / 3, 0.5 + 1j * 3**0.5 / 6, 2 / 3])
        points = np.r_[(points[:-1, None] + np.diff(points)[:, None] * shares).ravel(), points[-1]]
    return np.column_stack([points.real, points.imag])


def noise(seed=0, level=0.003):
    return level * np.random.default_rng(seed).standard_normal(Y.shape)


def trace(u, mast=NO_MAST, **settings):
    tracer = Tracer(NODES, NODES, LocatedWake(PlaneGaussian(0.3, 0, 0, 0.4, 0.4), mast, 1, 0))
    return trace_all(tracer, {"u": u}, InterfaceSettings(**settings))


def sharp_wake(radius=None):
    return 1 - 0.1 * np.clip(((lobes(ANGLE) if radius is None else radius) - R) / 0.025, 0, 1)


@pytest.mark.parametrize("wake", [0, 30_000, 150_000])
def test_levels_of_a_gaussian_mode(wake):
    random = np.random.default_rng(wake)
    levels = find_levels(np.r_[random.normal(10, 0.05, 100_000), random.normal(7, 0.5, wake)])
    assert levels.mode == pytest.approx(10, abs=0.002)
    assert levels.mode - levels.deconvolution == pytest.approx(2.151 * 0.05, rel=0.03)
    assert levels.mode - levels.inflection == pytest.approx(0.05, rel=0.03)


@given(arrays(float, (5, 6), elements=st.floats(-9, 9)))
def test_the_quick_median_is_scipys(values):
    assert np.array_equal(median_of_nine(values), median_filter(values, 3, mode="nearest"))


def test_dimensions_by_the_slope():
    openings = np.geomspace(3**-5, 3**-1, 25)
    lengths = calliper_lengths(CIRCLE, openings)
    assert slope_dimension(openings, lengths) == pytest.approx(1, abs=0.03)
    assert "smooth" in fit_fractal(openings, lengths)
    assert slope_dimension(openings, calliper_lengths(koch(6), openings)) == pytest.approx(
        1.262, abs=0.03
    )


def test_the_fit_needs_both_cut_offs():
    # Koch curves in a row are straight above their size, and smooth below their least side.
    curve, openings = koch(5, np.arange(13) + 0j), np.geomspace(3e-4, 4, 30)
    lengths = calliper_lengths(curve, openings)
    fit = fit_fractal(openings, lengths)
    assert fit.dimension == pytest.approx(1.262, abs=0.03)
    assert fit.inner < 3**-4 < 3**-1 < fit.outer
    assert isinstance(fit_fractal(openings[12:22], lengths[12:22]), str)
    assert "factor" in fit_fractal(openings, Fractal(1.3, 0, 0.03, 0.09, 1).at(openings))


@pytest.mark.parametrize(
    ("dimension", "error", "verdict"),
    [
        (1.25, 0.01, "equilibrium"),
        (1.18, 0.01, "non_equilibrium"),
        (1.25, 0.04, "inconclusive"),
        (1.22, 0.001, "inconclusive"),
        (1.235, 0.001, "inconclusive"),
        (1.245, 0.001, "inconclusive"),
        (1.05, 0.01, "none"),
    ],
)
def test_the_verdict_on_the_dimension(dimension, error, verdict):
    assert judge_dimension(np.array([dimension]), np.array([error]))[0].verdict == verdict


def test_a_lobed_curve_at_a_given_level():
    u = 1 - 0.3 * 10 ** -((R / lobes(ANGLE)) ** 2)
    interface = trace(u, interface_level=0.97).interfaces["level"]
    assert interface.length == pytest.approx(LOBED_LENGTH, rel=0.02)
    assert interface.area == pytest.approx(np.pi * 1.02, rel=0.02)


@pytest.mark.parametrize("method", SPEED_METHODS)
def test_islands_holes_and_invalid_vectors(method):
    u = sharp_wake() + noise()
    u[np.hypot(Y - 1.6, Z - 1.6) < 0.2], u[R < 0.2] = 0.9, 1.0
    u[np.random.default_rng(1).random(u.shape) < 0.03] = np.nan
    interface = trace(u).interfaces[method]
    assert interface.length == pytest.approx(LOBED_LENGTH, rel=0.06)
    assert interface.islands >= 2


def test_a_mast_and_the_edge_of_the_view():
    u = sharp_wake(1.0) + noise()
    u[((np.abs(Y) < 0.1) & (Z < 0)) | (Z < -1.9)] = 0.9
    assert trace(u).interfaces["deconvolution"] == "leaves_view"
    interface = trace(u, Sector(-np.pi / 2, np.pi / 3)).interfaces["deconvolution"]
    assert (interface.length, interface.area) == pytest.approx((2 * np.pi, np.pi), rel=0.03)
    assert trace(1 + noise()).interfaces["deconvolution"] == "no_wake"
    assert trace(np.where(Y > 0.7, np.nan, sharp_wake() + noise())).interfaces["deconvolution"] in (
        "invalid_vectors",
        "leaves_view",
    )


def campaign(folder, snapshots, **analysis):
    inward = 0.2 * np.tanh(R / 0.3) / (R + 1e-12)
    for i, u in enumerate(snapshots):
        write_vectors(
            folder / f"{i:02}.csv",
            x=0.5 * Y,
            y=0.5 * Z,
            u=0.1 - inward * Y - Z,
            v=Y - inward * Z,
            w=10 * u,
        )
    stereo = source("*.csv", axes={"x": "z", "y": "x", "z": "y"}, at={"x": "5 D"})
    fluid = {"density": "1.2 kg/m^3", "temperature": "20 degC"}
    return analyse(
        folder, {"a": {"generator": "body", "sources": [stereo]}}, analysis=analysis, fluid=fluid
    )


def test_a_known_inflow_and_a_snapshot_that_leaves_the_view(tmp_path):
    core = 0.25 * np.exp(-(R**2) / 0.3)
    snapshots = [sharp_wake(1.0) - core + noise(i) for i in range(5)]
    row = campaign(tmp_path, snapshots).stations.iloc[0]
    assert row["entrainment_speed"] == pytest.approx(0.2, rel=0.03)
    assert row["lateral_inflow"] == pytest.approx(1.2 * 0.2 * row["perimeter_D"] * 0.5, rel=0.03)
    flux = 1.2 * 10 * 0.25 * np.pi * (0.1 * 0.975 + 0.25 * 0.3)
    assert row["mass_deficit_flux"] == pytest.approx(flux, rel=0.03)
    assert np.isnan(row["fractal_dimension"])
    snapshots[2][np.abs(Y) < 0.05] = 0.9
    tables = campaign(tmp_path, snapshots)
    assert tables.stations[["snapshots_traced", "snapshots_unusable"]].iloc[0].tolist() == [4, 1]
    assert "leaves the field of view" in tables.said("snapshots_unusable")
    assert campaign(tmp_path, snapshots, interface="off").stations["tortuosity"].isna().all()


def test_tortuosity_and_a_soft_edge(tmp_path):
    core = 0.25 * np.exp(-(R**2) / 0.3)
    turned = [sharp_wake(lobes(ANGLE + i * np.pi / 20)) - core + noise(i, 0.001) for i in range(8)]
    tables = campaign(tmp_path, turned)
    assert tables.stations["tortuosity"].item() == pytest.approx(
        LOBED_LENGTH / (2.4 * np.pi), rel=0.03
    )
    assert not tables.said("soft_edge")
    assert campaign(tmp_path, [1 - core + noise(i, 0.005) for i in range(8)]).said("soft_edge")
