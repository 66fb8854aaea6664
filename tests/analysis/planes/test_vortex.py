"""Cross-planes whose centre is a vortex, and not the peak of a Gaussian deficit."""

import numpy as np
import pandas as pd
import pytest
from cross_planes import SPEED, D, stereo, vortex
from helpers import analyse, write_campaign
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

from wakeline.analysis.base_speed.at_station import StationBaseSpeed
from wakeline.analysis.planes import holes
from wakeline.analysis.planes.locate_wake import find_wake
from wakeline.analysis.planes.plane import describe_plane
from wakeline.analysis.planes.plane_grid import PlaneGrid
from wakeline.analysis.planes.swirl.vortex import find_vortex
from wakeline.campaign.resolve import load_plan
from wakeline.campaign.schema.settings import ProfileSettings

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

NODES = np.arange(-30, 31) * 0.04
Y, Z = np.meshgrid(NODES, NODES, indexing="ij")
CENTRE, SIZE, CIRCULATION = (0.11, -0.07), 0.16, -2.0  # over D, over D, in m²/s
# The Lamb–Oseen vortex in closed form.
CORE_RADIUS = 1.12091 * SIZE
SPEED_SCALE = abs(CIRCULATION) / (2 * np.pi * SIZE * D)
PEAK_SWIRL = 0.63817 * SPEED_SCALE
CENTRE_PRESSURE = -2 * np.log(2) * (SPEED_SCALE / SPEED) ** 2
QUICK = {"interface": "off"}


def lamb_oseen(y, z, centre=CENTRE, jet=0.5, circulation=CIRCULATION):
    y, z = y - centre[0], z - centre[1]
    squared = (y**2 + z**2) / SIZE**2 + 1e-12
    turning = circulation / (2 * np.pi * D * SIZE**2) * -np.expm1(-squared) / squared
    return np.array([SPEED * (1 + jet * np.exp(-squared)), -turning * z, turning * y])


def noise(seed, shape, level):
    white = np.random.default_rng(seed).standard_normal((3, *shape))
    smooth = gaussian_filter(white, (0, 1, 1), mode="wrap")
    return level * smooth / smooth.std()


def grid(velocity):
    return PlaneGrid(1.0, NODES, NODES, dict(zip("uvw", velocity, strict=True)), 0.04, True)


def station(folder, flow, nodes=NODES, shape="disc", **analysis):
    case = stereo(folder, flow, 4, nodes, nodes) | {"inflow": {"speed": "10 m/s"}}
    tables = analyse(folder, {"a": case}, shape=shape, analysis=QUICK | analysis)
    return tables.stations.iloc[0], tables


def assert_true_vortex(row, tolerance):
    truth = {
        "swirl_speed": 2 * PEAK_SWIRL,
        "swirl_length_D": 2 * CORE_RADIUS,
        "circulation": CIRCULATION,
        "centre_pressure": CENTRE_PRESSURE,
    }
    assert row[list(truth)].to_dict() == pytest.approx(truth, rel=tolerance)
    assert (row["centre_y_D"], row["centre_z_D"]) == pytest.approx(CENTRE, abs=tolerance * SIZE)


@pytest.mark.parametrize(("jet", "shape"), [(0.5, "wing"), (0.0, "disc"), (-0.3, "disc")])
def test_a_vortex_with_a_jet_no_deficit_or_a_gaussian_one(tmp_path, jet, shape):
    row, tables = station(tmp_path, lambda y, z: lamb_oseen(y, z, jet=jet), shape=shape)
    assert_true_vortex(row, 0.015)
    assert row["deficit" if jet < 0 else "centre_deficit"] == pytest.approx(-jet, abs=0.005)
    assert bool(tables.said("centre_from_swirl")) == (jet >= 0)
    assert bool(tables.said("jet_core")) == np.isnan(row["peak_deficit"]) == (jet > 0)
    # Both integrals grow without limit in a free vortex.
    assert row[["angular_momentum", "swirl_number", "drag_coefficient"]].isna().all()
    assert tables.said("swirl_not_contained")


def test_lost_vectors_garbage_at_the_edge_and_a_cross_flow(tmp_path):
    def flow(y, z):
        random = np.random.default_rng(3)
        velocity = lamb_oseen(y, z) + noise(3, y.shape, 0.03 * PEAK_SWIRL)
        velocity[2] += 0.3 * PEAK_SWIRL
        velocity[1:, y > 1.05] = random.uniform(-SPEED, SPEED, (2, np.sum(y > 1.05)))
        return np.where(random.random(y.shape) < 0.35, np.nan, velocity)

    row, tables = station(tmp_path, flow, find_garbage=False, circulation_radius="0.5 D")
    assert_true_vortex(row, 0.04)
    assert row["circulation_radius_D"] == 0.5
    assert "% of the nodes are empty" in tables.said("holes_bridged")


def test_a_core_without_seeding(tmp_path):
    def flow(y, z):
        is_void = np.hypot(y - CENTRE[0], z - CENTRE[1]) < 0.4 * CORE_RADIUS
        return np.where(is_void, np.nan, lamb_oseen(y, z))

    row, tables = station(tmp_path, flow, shape="wing", circulation_radius="3 D")
    assert row["swirl_speed"] == pytest.approx(2 * PEAK_SWIRL, rel=0.01)
    assert abs(row["centre_pressure"] - CENTRE_PRESSURE) < row["centre_pressure_se"]
    assert tables.said("core_without_vectors")
    assert np.isnan(row["circulation"])
    assert tables.said("circulation_not_measured")


def test_a_field_on_a_stretched_grid(tmp_path):
    row, _ = station(tmp_path, lamb_oseen, 0.25 * np.sinh(np.linspace(-2.6, 2.6, 45)), "wing")
    assert_true_vortex(row, 0.02)


@pytest.mark.parametrize("unit_of_w", ["-1 m/s", "m/s"])
def test_left_handed_axes_of_a_stretched_map(tmp_path, unit_of_w):
    axis = 0.15 * np.sinh(np.linspace(-3.2, 3.2, 25))
    y, z = (nodes.ravel() for nodes in np.meshgrid(axis + 0.1, axis - 0.05))
    u, v, w = lamb_oseen(y, z)
    pd.DataFrame({"y": y, "z": -z, "u": u, "v": v, "w": -w}).to_csv(tmp_path / "a.csv", index=False)
    units = {"y": "D", "z": "-1 D", "u": "m/s", "v": "m/s", "w": unit_of_w}
    table = {"instrument": "table", "files": "a.csv", "at": {"x": "4 D"}, "units": units}
    case = {"generator": "body", "sources": [table], "inflow": {"speed": "10 m/s"}}
    tables = analyse(tmp_path, {"a": case}, shape="wing")
    if unit_of_w == "m/s":
        assert "other sign" in tables.said("mirrored_component")
        assert np.isnan(tables.stations["circulation"].item())
    else:
        assert_true_vortex(tables.stations.iloc[0], 0.02)
        assert not tables.said("mirrored_component")


def test_a_swirl_that_ends_gives_its_largest_circulation(tmp_path):
    row, tables = station(tmp_path, vortex, np.arange(-30, 31) * 0.07)
    # 2π r W with W = 0.2 U (r/0.3) exp(−r²/0.18) is largest at r = 0.3 √2.
    assert row["circulation_radius_D"] == pytest.approx(0.3 * np.sqrt(2), rel=0.03)
    assert row["circulation"] == pytest.approx(2 * np.pi * D * SPEED * 0.12 / np.e, rel=0.005)
    assert not tables.said("swirl_not_contained") + tables.said("centre_from_swirl")


def test_a_hub_vortex_that_ends_within_a_wide_wake(tmp_path):
    def flow(y, z):
        velocity = lamb_oseen(y, z, (0.1, 0))
        velocity[0] = vortex(y, z, (0, 0), width=0.7)[0]
        velocity[1:] *= np.exp(-((np.hypot(y - 0.1, z) / 1.4) ** 8))
        return velocity

    row, tables = station(tmp_path, flow, np.arange(-45, 46) * 0.06)
    assert row["swirl_speed"] == pytest.approx(2 * PEAK_SWIRL, rel=0.02)
    assert (row["centre_y_D"], row["swirl_centre_y_D"]) == pytest.approx((0, 0.1), abs=0.005)
    assert row["angular_momentum"] < 0
    assert not tables.said("swirl_not_contained")


def test_noisy_planes_scatter_as_their_errors_say(tmp_path):
    case = stereo(tmp_path, lamb_oseen, 4, NODES[:5], NODES[:5])
    setup = load_plan(write_campaign(tmp_path, {"a": case}, shape="wing")).cases["a"].setup
    base = StationBaseSpeed(np.full(Y.size, SPEED), SPEED, 0.0, SPEED)
    stated = ProfileSettings(circulation_radius="0.5 D")
    rows = []
    for seed in range(24):
        plane = grid(lamb_oseen(Y, Z) + noise(seed, Y.shape, 0.04 * PEAK_SWIRL))
        plane = plane.with_values(base=SPEED + 0 * Y, deficit=1 - plane.values["u"] / SPEED)
        rows.append(describe_plane(plane, base, None, setup, stated).values)
    stations = pd.DataFrame(rows)
    truth = {
        "circulation": (CIRCULATION, "circulation_se"),
        "centre_pressure": (CENTRE_PRESSURE, "centre_pressure_se"),
        "centre_deficit": (-0.5, "centre_deficit_se"),
        "swirl_centre_y_D": (CENTRE[0], "swirl_centre_D_se"),
    }
    for name, (true, error) in truth.items():
        # Each error comes from eight sectors and scatters itself, so the errors are pooled.
        ratio = np.sqrt(np.mean((stations[name] - true) ** 2) / np.mean(stations[error] ** 2))
        assert 0.62 < ratio < 1.43, name  # 99 % of F for 24 planes with seven degrees each


@settings(max_examples=15)
@given(st.floats(-0.6, 0.6), st.floats(-0.6, 0.6), st.floats(-3, 3), st.sampled_from([-2, 0.3]))
def test_the_centre_is_found_anywhere_and_in_any_cross_flow(y, z, cross_flow, circulation):
    velocity = lamb_oseen(Y, Z, (y, z), circulation=circulation)
    velocity[1] += cross_flow
    assert find_vortex(grid(velocity)).centre == pytest.approx((y, z), abs=0.02 * CORE_RADIUS)


@pytest.mark.parametrize("other", [1, -1])
def test_two_like_vortices_give_no_centre(other):
    pair = lamb_oseen(Y, Z, (-0.5, 0), 0) + lamb_oseen(Y, Z, (0.5, 0), 0, other * CIRCULATION)
    assert find_vortex(grid(pair)) is None


def test_eddies_and_shear_layers_are_no_vortex():
    stream = np.array([SPEED + 0 * Y, 0 * Y, 0 * Y])
    for seed in range(20):
        assert (
            find_vortex(grid(stream + gaussian_filter(noise(seed, Y.shape, 2), (0, 2, 2)))) is None
        )
    assert find_vortex(grid([SPEED + 0 * Y, np.tanh(Z / 0.1), 0 * Y])) is None


def test_bridging_keeps_a_peak_and_leaves_large_holes():
    peak = np.exp(-(Y**2 + Z**2) / (2 * 0.2**2))
    large = (Y > 0.7) & (Z > 0.7)
    lost = (np.random.default_rng(0).random(Y.shape) < 0.3) | large
    lost[30, 30] = True
    filled = holes.bridged(np.where(lost, np.nan, peak))
    assert np.isnan(filled[large]).mean() > 0.95
    assert np.isnan(filled[15:45, 15:45]).mean() == 0
    assert np.nanmax(np.abs(filled - peak)) < 0.01


def test_a_bulge_of_the_wake_is_no_mast():
    y, z = 2 * Y, 2 * Z
    u = vortex(y, z, (0, 0))[0] - 0.05 * SPEED * np.exp(-(y**2 + (z + 1.1) ** 2) / (2 * 0.15**2))
    plane = PlaneGrid(1.0, 2 * NODES, 2 * NODES, {"u": u}, 0.08, True)
    assert find_wake(plane, None, True, ProfileSettings()).mast.width == 0
