import numpy as np
import pandas as pd
import pytest
from camera import source, write_vectors
from cross_planes import NODES, SPEED, D, stereo, vortex
from helpers import analyse, run_stages, write_campaign
from scipy.ndimage import gaussian_filter

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

CHECK = {
    "drag_momentum": 0.667128,
    "drag_swirl": 0.0144,
    "drag_coefficient": 0.681528,
    "angular_momentum": 0.149847,
    "swirl_number": 0.219870,
    "centre_pressure": -0.04,
    "swirl_speed": 0.242612 * SPEED,
    "swirl_length_D": 0.6,
    "deficit": 0.35,
    "width_D": 0.38,
    "moment_width_D": 0.38,
    "length_ratio": 0.38 * np.sqrt(2 * np.log(2)) / 0.6,
}


def station(folder, case, **keys):
    tables = analyse(folder, {"a": case}, **keys)
    return tables.stations.iloc[0], tables


def assert_check(row, tolerance):
    assert row[list(CHECK)].to_dict() == pytest.approx(CHECK, rel=tolerance)


def test_check_values_off_centre(tmp_path):
    row, tables = station(tmp_path, stereo(tmp_path, vortex))
    assert_check(row, 0.01)
    assert (row["centre_y_D"], row["centre_z_D"]) == pytest.approx((0.13, -0.08), abs=1e-3)
    assert row["local_swirl_number"] == pytest.approx(0.242612 / 0.65, rel=0.01)
    assert row["asymmetry"] < 0.002
    assert not tables.said("mast_found")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mast", ["auto", "-90 deg"])
def test_check_values_with_noise_and_a_mast(tmp_path, seed, mast):
    def flow(y, z):
        noise = gaussian_filter(
            np.random.default_rng(seed).standard_normal((3, *y.shape)), (0, 1, 1)
        )
        velocity = vortex(y, z) + 0.004 * SPEED * noise / noise.std()
        velocity[0] -= 0.15 * SPEED * np.exp(-(((y - 0.13) / 0.1) ** 2)) * (z < -0.5)
        velocity[2] -= 0.01 * SPEED  # a camera that is slightly tilted
        return velocity

    row, tables = station(tmp_path, stereo(tmp_path, flow), analysis={"mast_direction": mast})
    assert_check(row, 0.05)
    assert row["mast_direction_deg"] == pytest.approx(-90, abs=5)
    assert bool(tables.said("mast_found")) == (mast == "auto")


def test_pressure_and_vorticity_of_a_vortex(tmp_path):
    folder = write_campaign(tmp_path, {"a": stereo(tmp_path, vortex)})
    maps = run_stages(folder).cases[0].stages["planes"].isel(map=0)
    squared = (((maps["map_y_D"] - 0.13) ** 2 + (maps["map_z_D"] + 0.08) ** 2) / 0.09).values
    assert maps["map_pressure"].values == pytest.approx(-0.04 * np.exp(-squared), abs=0.02 * 0.04)
    vorticity = 0.2 / 0.3 * (2 - squared) * np.exp(-squared / 2)
    assert maps["map_vorticity"].values == pytest.approx(vorticity, abs=0.02 * 0.4 / 0.3)


def test_normal_stresses_in_the_drag_and_the_pressure(tmp_path):
    def stress(level, free):
        return lambda y, z: SPEED**2 * (free + level * np.exp(-(y**2 + z**2) / (2 * 0.4**2)))

    # In the camera's axes ww is streamwise.
    stresses = {"ww": stress(0.012, 1e-3), "uu": stress(0.008, 2e-4), "vv": stress(0.008, 2e-4)}
    case = stereo(tmp_path, lambda y, z: vortex(y, z, (0, 0), swirl=0), **stresses)
    row, tables = station(tmp_path, case)
    assert row["drag_stress"] == pytest.approx(16 * (0.008 - 0.012) * 0.4**2, rel=0.01)
    assert row["centre_pressure"] == pytest.approx(-2 * 0.008, rel=0.01)
    planes = run_stages(tmp_path).cases[0].stages["planes"]
    assert planes["map_pressure"].min() == pytest.approx(-2 * 0.008, rel=0.02)
    assert not tables.said("drag_incomplete")


@pytest.mark.parametrize("layout", ["uneven", "polar"])
def test_a_map_of_points(tmp_path, layout):
    axis = 0.35 * np.sinh(np.linspace(-2.5, 2.5, 21))
    y, z = (nodes.ravel() for nodes in np.meshgrid(axis, axis))
    if layout == "polar":
        places = np.outer(
            axis[axis > 0.01], np.exp(2j * np.pi * (np.arange(24) + 0.3) / 24)
        ).ravel()
        y, z = np.r_[0, places.real], np.r_[0, places.imag]
    u, v, w = vortex(y, z)
    pd.DataFrame({"y": y, "z": z, "u": u, "v": v, "w": w}).to_csv(tmp_path / "a.csv", index=False)
    units = {"y": "D", "z": "D"} | dict.fromkeys("uvw", "m/s")
    table = {"instrument": "table", "files": "a.csv", "at": {"x": "4 D"}, "units": units}
    table["position_tolerance"] = "0 mm"
    row, tables = station(tmp_path, {"generator": "body", "sources": [table]})
    assert_check(row, 0.03)
    assert not tables.said("off_line_points")


def test_half_a_plane(tmp_path):
    case = stereo(tmp_path, lambda y, z: vortex(y, z, (0, 0)), z=NODES[45:] + 0.025)
    row, _ = station(tmp_path, case | {"symmetry": "half_turn"})
    assert_check(row, 0.01)
    mean = 0.35 * 8 * 0.38**2 * (1 - np.exp(-1 / (8 * 0.38**2)))
    assert row["projected_deficit"] == pytest.approx(mean, rel=0.005)
    assert row["circularity"] == pytest.approx(1, abs=0.005)
    row, tables = station(tmp_path, case)
    assert np.isnan(row["projected_deficit"])
    assert "symmetry" in tables.said("projection_not_covered")


@pytest.mark.parametrize(("reach", "code"), [(12, "wake_not_contained"), (None, "plane_cuts_wake")])
def test_a_plane_that_does_not_contain_the_wake(tmp_path, reach, code):
    z = NODES[45 - reach : 46 + reach] if reach else NODES
    case = stereo(tmp_path, vortex, y=z if reach else NODES[:58], z=z)
    row, tables = station(tmp_path, case | {"inflow": {"speed": "10 m/s"}})
    assert "does not contain" in tables.said(code)
    assert (
        np.isnan(row["drag_coefficient"])
        if reach
        else row["drag_coefficient"] == pytest.approx(0.6815, rel=0.01)
    )


def test_an_elliptic_wake_against_a_measured_shear(tmp_path):
    def flow(y, z, wake=1):
        u = (
            SPEED
            * (1 + 0.05 * z)
            * (1 - wake * 0.3 * np.exp(-((y / 0.3) ** 2 + (z / 0.45) ** 2) / 2))
        )
        return u, 0 * u, 0 * u

    empty = stereo(tmp_path, lambda y, z: flow(y, z, 0), name="e")
    cases = {
        "a": stereo(tmp_path, flow) | {"base_flow": {"case": "e"}},
        "e": {"sources": empty["sources"]},
    }
    row = analyse(tmp_path, cases).stations.iloc[0]
    assert row[["plane_deficit", "width_y_D", "width_z_D"]].tolist() == pytest.approx(
        [0.3, 0.3, 0.45], rel=1e-3
    )
    assert row["drag_momentum"] == pytest.approx(8 * 0.3 * 0.45 * 0.3 * 1.7, rel=0.005)
    assert row["asymmetry"] > 0.05
    assert row["circularity"] == pytest.approx(0.9705, abs=0.005)  # of an ellipse of 2 by 3


@pytest.mark.parametrize(
    ("powers", "scaling", "relation"),
    [
        ((2 / 3, 1 / 3, 1), "equilibrium", "holds"),
        ((1, 1 / 2, 3 / 2), "square_root", "holds"),
        ((1, 0.5, 0.4), "none", "fails"),
        ((1, 0.1, 0.4), "inconclusive", "fails"),  # its drag fades
    ],
)
def test_swirl_verdicts(tmp_path, powers, scaling, relation):
    for x in (2, 3, 5, 8, 12, 18):
        deficit, size, swirl = (x / 2) ** (np.array(powers) * [-1, 1, -1])
        shape = (0, 0), 0.3 * deficit, 0.25 * size, 0.2 * swirl, 0.2 * size
        nodes = np.arange(-60, 61) * 0.06
        case = stereo(tmp_path, lambda y, z, shape=shape: vortex(y, z, *shape), x, nodes, nodes)
    tables = analyse(tmp_path, {"a": case})
    assert tables.verdict("swirl_scaling").verdict == scaling
    assert tables.verdict("swirl_deficit").verdict == relation
    assert tables.verdict("swirl_similarity").verdict == "holds"
    assert tables.parameter("power_law_swirl", "alpha").value == pytest.approx(powers[2], rel=0.02)


def test_swirl_that_changes_its_shape_is_not_similar(tmp_path):
    for x, sharpness in ((3, 1.2), (5, 2), (7, 6)):

        def flow(y, z, n=sharpness, x=x):
            turning = 0.6 * SPEED * np.exp(-((np.hypot(y, z) / 0.45) ** n))
            return vortex(y, z, (0, 0), 1 / x)[0], -turning * z, turning * y

        case = stereo(tmp_path, flow, x)
    assert analyse(tmp_path, {"a": case}).verdict("swirl_similarity").verdict == "fails"


def test_tracks_in_zones_and_a_gridded_volume_agree(tmp_path):
    axes = np.arange(20) * 0.05 + 1.025, *[np.arange(-20, 20) * 0.05 + 0.025] * 2
    x, y, z = np.meshgrid(*axes, indexing="ij")
    u, v, w = vortex(y / D, z / D)
    write_vectors(tmp_path / "grid.csv", x=x, y=y, z=z, u=u, v=v, w=w)
    with (tmp_path / "tracks.dat").open("w") as file:
        file.write('TITLE = "B"\nVARIABLES = "x" "y" "z" "I" "Vx" "Vy" "Vz"\n')
        for rows in np.array_split(np.column_stack([a.ravel() for a in (x, y, z, u, u, v, w)]), 7):
            file.write(
                f'ZONE T="Snapshot"\nSTRANDID=1, SOLUTIONTIME=0\n'
                f"I={len(rows)}, J=1, K=1, ZONETYPE = Ordered\n"
                "DATAPACKING = POINT\n"
            )
            np.savetxt(file, rows, "%.6f")
    for volume in (source("grid.csv"), source("tracks.dat", bins={"size": "50 mm", "overlap": 0})):
        analysis = {"least_count": 1, "stations": ["2.45 D", "3.05 D"]}
        stations = analyse(
            tmp_path, {"a": {"generator": "body", "sources": [volume]}}, analysis=analysis
        ).stations
        assert stations["x_D"].tolist() == pytest.approx([2.45, 3.05])
        assert_check(stations.iloc[1], 0.01)
