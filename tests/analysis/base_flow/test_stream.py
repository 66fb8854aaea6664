"""The model of stream plus wake, in imperfect tunnels."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import (
    STATIONS,
    Tables,
    Y,
    bell,
    disc,
    gaussian_wake,
    table_case,
    write_campaign,
    write_yaml,
)

from wakeline.campaign.resolve import load_plan
from wakeline.pipeline.calling import make_dataset
from wakeline.pipeline.stages import planned_jobs
from wakeline.report.case_results import CaseResults

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

RULES = ("reduce_points", "analyse_planes", "find_base_flow", "fit_profiles")
DEFICIT, WIDTH = disc(np.array(STATIONS))
INFLOW = {"speed": "10 m/s"}
TRAVERSE = np.linspace(-2.5, 2.5, 41)
HEIGHTS = np.linspace(-1.1, 2.6, 38)  # about a hub that is 1.25 D above the floor


def analyse(folder, cases, **keys):
    """Run the stages up to the profiles, and return the tables of the case "a"."""
    made = {}
    for job in planned_jobs(load_plan(write_campaign(folder, cases, **keys), None)):
        if job.rule in RULES:
            inputs = {name: own for name, own in job.inputs.items() if name != "chunks"}
            made[job.output] = make_dataset(replace(job, inputs=inputs), made.__getitem__)
    stages = ("points", "planes", "base_flow", "profiles")
    case = CaseResults({stage: made[f"datasets/a/{stage}.nc"] for stage in stages}, None)
    tables = {"findings": case.gather("finding"), "parameters": case.gather("estimate")}
    return Tables(tables | {"stations": case.stations, "points": case.all_points})


def tables_of(folder, speed, keys=(), **case_keys):
    case = table_case(folder, "a", speed, **case_keys)
    return analyse(folder, {"a": case}, **dict(keys))


def in_boundary_layer(x, y):
    wake = bell(y, *disc(x)) if x > 0 else 0
    return 10 * (1 + y / 1.25) ** 0.14 * (1 - wake)


def blocked(ratio):
    """Continuity in a duct: the Gaussian's integral over the disc's area is 8 C σ²."""
    return gaussian_wake(base=lambda x: 10 / (1 - ratio * 8 * disc(x)[0] * disc(x)[1] ** 2))


@pytest.mark.parametrize(
    "shape",
    [
        lambda y: 1,
        lambda y: 1 - 0.01 * (y / 2.5) ** 2,
        lambda y: 1 + 0.025 * y,
        lambda y: (1 + y / 4) ** 0.05,
    ],
    ids=["uniform", "curved", "tilted", "power law"],
)
def test_the_drag_is_found_in_streams_of_any_shape(tmp_path, shape):
    wake = gaussian_wake()
    tables = tables_of(tmp_path, lambda x, y: shape(y) * wake(x, y), y=TRAVERSE, noise=0.02)
    stations = tables.stations
    assert stations["drag_coefficient"].mean() == pytest.approx(0.8, abs=0.025)
    assert (abs(stations["base_speed"] - 10) < 3 * stations["base_speed_se"]).all()
    for code in ("narrow_traverse", "stray_point", "wall_layer"):
        assert not tables.said(code)


def test_a_narrow_wake_in_the_curved_stream_behind_a_lifting_airfoil(tmp_path):
    def speed(x, y):
        return 10 * (1 - 0.05 * y + 0.08 * y**2) * (1 - bell(y, 0.2, 0.03, 0.07))

    y = np.linspace(-0.4, 0.4, 27)
    keys = {"shape": "airfoil"}
    (station,) = tables_of(tmp_path, speed, keys, stations=[0.2], y=y, noise=0.003).stations.iloc
    assert station["deficit"] == pytest.approx(0.2, rel=0.01)
    assert station["width_D"] == pytest.approx(0.03, rel=0.02)


def test_a_sharp_edged_wake_has_reached_the_stream_where_it_levels_off(tmp_path):
    def speed(x, y):
        return 10 * (1 - 0.5 * np.exp(-((y / 0.55) ** 8)))

    tables = tables_of(tmp_path, speed, stations=[1], y=np.linspace(-1, 1, 41), noise=0.01)
    assert tables.stations["base_speed"].item() == pytest.approx(10, rel=0.002)
    assert not tables.said("narrow_traverse")


def test_a_trend_is_not_carried_beyond_its_stations(tmp_path):
    def speed(x, y):
        base, width = 10 + 0.3 * min(x - 1, 1), 0.2 if x <= 2 else 0.7
        return base * (1 - bell(y, 0.3, width))

    stations = tables_of(tmp_path, speed, stations=(1, 1.5, 2, 5, 8), y=Y[20:-20]).stations
    assert stations["base_speed"][2:].tolist() == pytest.approx([10.3] * 3, rel=1e-3)
    assert stations["base_speed_se"][2:].is_monotonic_increasing


@pytest.mark.parametrize("base_flow", ["outside_wake", "inflow"])
def test_the_floor_of_a_wake_is_not_the_stream(tmp_path, base_flow):
    def floor(x, y):
        return 5.9 - bell(y, 0.7, 0.08, -0.2)

    case = table_case(tmp_path, "a", gaussian_wake(), inflow=INFLOW, base_flow=base_flow)
    case["sources"] += table_case(tmp_path, "core", floor, [1], Y[24:-24])["sources"]
    core, *others = analyse(tmp_path, {"a": case}).stations.iloc
    assert "narrow_traverse" in core["flags"]
    assert core["peak_deficit"] == pytest.approx(0.48, abs=0.005)
    assert max(station["drag_coefficient_se"] for station in others) < 0.02


@pytest.mark.parametrize("base_flow", ["upstream", {"case": "empty"}, None, "no profile"])
def test_a_turbine_in_a_boundary_layer(tmp_path, base_flow):
    has_own_profile = base_flow in ("upstream", None)
    keys = {"y": HEIGHTS, "noise": 0.01}
    stations = (-2, *STATIONS) if has_own_profile else STATIONS
    named = None if base_flow == "no profile" else base_flow
    cases = {
        "a": table_case(tmp_path, "a", in_boundary_layer, stations, base_flow=named, **keys),
        "empty": table_case(tmp_path, "e", in_boundary_layer, [-1], generator=None, **keys),
    }
    tables = analyse(tmp_path, cases)
    assert tables.stations["x_D"].tolist() == list(STATIONS)
    assert tables.stations["deficit"].tolist() == pytest.approx(DEFICIT, rel=0.04)
    assert tables.stations["width_D"].tolist() == pytest.approx(WIDTH, rel=0.04)
    assert bool(tables.said("inflow_profile")) == has_own_profile


def test_upstream_without_an_inflow_profile_is_a_finding(tmp_path):
    tables = tables_of(tmp_path, gaussian_wake(), base_flow="upstream")
    assert tables.said("no_inflow_profile")
    assert tables.stations["deficit"].tolist() == pytest.approx(DEFICIT, rel=1e-3)


def test_an_empty_tunnel_from_another_day_is_scaled(tmp_path):
    cases = {
        "empty": table_case(tmp_path, "e", lambda x, y: 9.9 + 0 * y, generator=None),
        "a": table_case(tmp_path, "a", gaussian_wake(), base_flow={"case": "empty"}),
    }
    tables = analyse(tmp_path, cases)
    assert tables.stations["drag_coefficient"].tolist() == pytest.approx([0.8] * 6, rel=0.005)
    assert "+1.0 %" in tables.said("base_flow_scaled")


@pytest.mark.parametrize(
    ("code", "factors"),
    [
        ("stray_point", {8: 1.06}),
        ("stray_point", {32: 0.9}),
        ("wall_layer", {60: 0.8}),
        ("wall_layer", {0: 0.75, 1: 0.88, 2: 0.95, 3: 0.98}),
    ],
)
def test_points_that_are_neither_stream_nor_wake_are_left_out(tmp_path, code, factors):
    def speed(x, y):
        u = gaussian_wake()(x, y)
        if x == 8:
            u[list(factors)] *= list(factors.values())
        return u

    tables = tables_of(tmp_path, speed, noise=0.01)
    left_out = tables.points[~tables.points["used"]]
    assert left_out["y_D"].tolist() == pytest.approx(Y[list(factors)])
    assert set(left_out["flags"]) == {code}
    assert tables.findings.query("code == @code")["file"].tolist() == ["a.csv"]
    assert tables.stations["deficit"].tolist() == pytest.approx(DEFICIT, rel=0.015)


@pytest.mark.parametrize(
    "deficit",
    [
        lambda y: bell(y, 0.3, 0.06),
        lambda y: bell(y, 0.3, 0.12, -0.4) + bell(y, 0.3, 0.12, 0.4),
        lambda y: bell(y, 0.3, 0.4) - bell(y, 0.1, 0.04),
        lambda y: bell(y, 0.3, 0.4) + bell(y, 0.05, 0.1, -1.5),
    ],
    ids=["narrow wake", "ring", "jet through a hub", "mast that several points resolve"],
)
def test_features_of_a_wake_are_not_stray_points(tmp_path, deficit):
    tables = tables_of(tmp_path, lambda x, y: 10 * (1 - deficit(y)), stations=(2, 3), noise=0.01)
    assert tables.points["used"].all()
    assert tables.stations["base_speed"].tolist() == pytest.approx([10, 10], rel=0.002)


def test_a_point_that_is_wrong_at_every_station_does_not_spoil_the_drag(tmp_path):
    tables = tables_of(
        tmp_path,
        lambda x, y: gaussian_wake()(x, y) * np.where(np.isclose(y, 1.5), 0.85, 1),
        noise=0.005,
    )
    assert tables.points.query("not used")["y_D"].tolist() == pytest.approx([1.5] * len(STATIONS))
    assert tables.stations["drag_coefficient"].mean() == pytest.approx(0.8, rel=0.02)


def test_blockage_in_a_stated_section_is_no_gradient_and_gives_the_inflow_speed(tmp_path):
    section = {"width": "3.2 m", "height": f"{np.pi / 16 / 0.05 / 3.2} m"}
    write_yaml(tmp_path / "tunnel.yaml", {"name": "t", "test_section": section})
    tables = tables_of(tmp_path, blocked(0.05), {"tunnel": "tunnel.yaml"})
    assert tables.parameter("inflow", "speed").value == pytest.approx(10, rel=1e-3)
    assert tables.stations["speed_gradient"].abs().max() < 0.005


@pytest.mark.parametrize("open_jet", [True, False])
def test_a_stream_without_the_speed_up_is_not_corrected_for_blockage(tmp_path, open_jet):
    section = {"width": "1.5 m", "height": "1.5 m", "open_jet": open_jet}
    write_yaml(tmp_path / "tunnel.yaml", {"name": "t", "test_section": section})
    tables = tables_of(tmp_path, gaussian_wake(), {"tunnel": "tunnel.yaml"})
    assert tables.parameter("inflow", "speed").value == pytest.approx(10, rel=1e-3)
    assert tables.parameter("inflow", "blockage_ratio").value == pytest.approx(np.pi / 36)
    if open_jet:
        assert tables.stations["thrust_coefficient"].mean() == pytest.approx(0.8, rel=0.01)


@pytest.mark.parametrize("is_blocked", [True, False])
def test_blockage_in_an_unstated_section_is_told_from_a_gradient(tmp_path, is_blocked):
    wake = blocked(0.08) if is_blocked else gaussian_wake(base=lambda x: 10 + 0.05 * x)
    tables = tables_of(tmp_path, wake, inflow=INFLOW)
    assert ("blocked 8 %" in tables.said("blockage_not_stated")) == is_blocked
    assert not tables.said("inflow_mismatch")
    expected = 0 if is_blocked else 0.5
    assert tables.stations["speed_gradient"].tolist() == pytest.approx([expected] * 6, abs=0.01)
