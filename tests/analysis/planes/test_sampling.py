"""The errors of cross-planes whose nodes share their snapshots."""

import numpy as np
import pytest
from camera import source
from cross_planes import ACROSS, SPEED, D, stereo, vortex
from helpers import analyse, write_yaml
from scipy.io import savemat
from scipy.ndimage import gaussian_filter

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

NODES_Y, NODES_Z = np.arange(-14, 15) * 0.12, np.arange(-13, 14) * 0.12
Y, Z = np.meshgrid(NODES_Y, NODES_Z)
QUICK = {"plan": False, "interface": "off"}


def analyse_snapshots(folder, snapshots_by_x):
    """Each value holds snapshots by u, v and w by z by y."""
    for x, snapshots in snapshots_by_x.items():
        u, v, w = np.moveaxis(np.array(snapshots), 0, -1)
        arrays = {"x": D * NODES_Y, "y": D * NODES_Z, "u": v, "v": w, "w": u}
        savemat(folder / f"p{x}.mat", arrays)
    planes = source("p{x}.mat", units={"x": "D", "position": "m", "velocity": "m/s"}, **ACROSS)
    return analyse(folder, {"a": {"generator": "body", "sources": [planes]}}, analysis=QUICK)


def test_a_wake_that_pulses_as_a_whole_has_the_error_of_one_mean(tmp_path):
    deficits = np.random.default_rng(0).normal(0.3, 0.04, 25)
    snapshots = [vortex(Y, Z, (0, 0), deficit, swirl=0) for deficit in deficits]
    row = analyse_snapshots(tmp_path, {4: snapshots}).stations.iloc[0]
    error = deficits.std(ddof=1) / 5
    assert row["deficit_se"] == pytest.approx(error, rel=0.05)
    assert row["width_D_se"] / row["width_D"] < 0.1 * error / 0.3
    # The drag is 8 σ² C (2 − C).
    by_deficit = 16 * 0.38**2 * (1 - deficits.mean())
    assert row["drag_coefficient_se"] == pytest.approx(by_deficit * error, rel=0.05)


def test_planes_of_independent_snapshots_scatter_as_their_errors_say(tmp_path):
    random = np.random.default_rng(0)
    rms = SPEED * np.hypot(0.005, 0.06 * np.exp(-(Y**2 + Z**2) / (2 * 0.5**2)))

    def snapshots():
        eddies = gaussian_filter(random.standard_normal((30, 3, *Y.shape)), (0, 0, 1.2, 1.2))
        return vortex(Y, Z, (0, 0), swirl=0.4) + rms * eddies / eddies[..., 4:-4, 4:-4].std()

    tables = analyse_snapshots(tmp_path, {x: snapshots() for x in range(4, 14)})
    truth = {
        "deficit": 0.35,
        "width_D": 0.38,
        "drag_coefficient": 0.667128 + 4 * 0.0144,
        "swirl_speed": 2 * 0.242612 * SPEED,
        "swirl_length_D": 0.6,
    }
    for name, true in truth.items():
        misses = (tables.stations[name] - true) / tables.stations[f"{name}_se"]
        assert 0.45 < np.sqrt(np.mean(misses**2)) < 1.6, name  # 99 % of χ² for ten planes
    assert tables.verdict("swirl_similarity").verdict == "holds"
    assert not tables.said("eddy_size_assumed")


def test_the_thrust_of_a_cross_plane_closes_the_momentum_balance_of_the_section(tmp_path):
    side = 3.6  # over D; the plane reaches from wall to wall
    nodes = np.linspace(-side / 2, side / 2, 61)

    def over_section(values):
        return np.trapezoid(np.trapezoid(values, nodes), nodes)

    def shape(y, z):
        return vortex(y, z, (0, 0), 0.45, swirl=0) / SPEED

    u = shape(*np.meshgrid(nodes, nodes))[0]
    outer = side**2 / over_section(u)
    force = side**2 * (outer**2 - 1) / 2 + over_section(1 - (outer * u) ** 2)
    section = {"width": f"{side * D} m", "height": f"{side * D} m", "length": "9 m"}
    write_yaml(tmp_path / "tunnel.yaml", {"name": "t", "test_section": section})
    case = stereo(tmp_path, lambda y, z: SPEED * outer * shape(y, z), 4, nodes, nodes)
    case["inflow"] = {"speed": "10 m/s"}
    row = analyse(tmp_path, {"a": case}, tunnel="tunnel.yaml", analysis=QUICK).stations.iloc[0]
    assert row["thrust_coefficient"] == pytest.approx(2 * force / (np.pi / 4), rel=0.005)
    assert row["thrust_coefficient"] > 1.08 * row["drag_coefficient"]


def test_without_snapshots_the_size_of_the_eddies_is_assumed_and_said(tmp_path):
    case = stereo(tmp_path, vortex, 4, NODES_Y, NODES_Z, ww=lambda y, z: 0.5 + 0 * y)
    case["sources"][0]["snapshots"] = 100
    tables = analyse(tmp_path, {"a": case}, analysis=QUICK)
    assert "0.7 σ" in tables.said("eddy_size_assumed")
    # The error of C lies between that of one node and that of the 13 independent nodes in a line.
    of_one_node = np.sqrt(0.5 / 100) / SPEED
    assert of_one_node / np.sqrt(13) < tables.stations["deficit_se"].item() < of_one_node


def test_planes_on_different_grids_keep_their_peaks(tmp_path):
    for x, step in ((4, 0.13), (6, 0.15)):
        nodes = step * np.arange(-14, 15)
        case = stereo(tmp_path, vortex, x, nodes, nodes)
    stations = analyse(tmp_path, {"a": case}, analysis=QUICK).stations
    assert stations["deficit"].tolist() == pytest.approx([0.35] * 2, rel=0.005)
    assert stations["swirl_speed"].tolist() == pytest.approx([0.242612 * SPEED] * 2, rel=0.01)
