import numpy as np
import pytest
from helpers import STATIONS, Y, analyse, bell, disc, gaussian_wake, table_case, write_diffuser

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

DEFICIT, WIDTH = disc(np.array(STATIONS))
INFLOW = {"speed": "10 m/s"}


def diffuser(position, angle=2):
    def area(x):
        flare = 2 * max(position + 0.5 * x - 6, 0) * np.tan(np.radians(angle))
        return (2.4 + flare) * (2.6 + flare)

    return lambda x: 10 * area(0) / area(x)


def assert_recovered(stations, rel=1e-4):
    assert stations["deficit"].tolist() == pytest.approx(DEFICIT, rel=rel)
    assert stations["width_D"].tolist() == pytest.approx(WIDTH, rel=rel)


def test_outside_the_wake_with_a_tilt_and_a_gradient(tmp_path):
    def speed(x, y):
        return 10 * (1 - 0.01 * x) * (1 + 0.01 * y) * (1 - bell(y, *disc(x)))

    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", speed)})
    assert_recovered(tables.stations)
    assert tables.parameter("inflow", "speed").value == pytest.approx(10)
    assert tables.stations["speed_gradient"].tolist() == pytest.approx([-1] * 6, rel=1e-4)
    first = tables.stations.iloc[0]
    assert first["pressure_gradient"] == pytest.approx(0.0096, rel=1e-4)
    assert first["lambda"] == pytest.approx(0.96 * DEFICIT[0] / WIDTH[0], rel=1e-4)


def test_a_narrow_traverse_takes_the_other_stations(tmp_path):
    wake = gaussian_wake(base=lambda x: 10 - 0.1 * x)
    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", wake, y=Y[14:-14])})
    assert_recovered(tables.stations, rel=1e-3)
    assert "x/D = 10, 12" in tables.said("narrow_traverse")


def test_a_traverse_that_never_leaves_the_wake_needs_the_inflow_speed(tmp_path):
    case = table_case(tmp_path, "a", gaussian_wake(), y=Y[22:-22])
    refused = analyse(tmp_path, {"a": case})
    assert refused.stations["deficit"].isna().all()
    assert "state `inflow.speed`" in refused.said("narrow_traverse")
    tables = analyse(tmp_path, {"a": case | {"inflow": INFLOW}})
    assert_recovered(tables.stations)
    assert tables.stations["drag_coefficient"].isna().all()
    assert tables.said("wake_not_contained")


@pytest.mark.parametrize("position", [9.2, 2.5])
def test_the_tunnel_and_its_effective_angle(tmp_path, position):
    wake = gaussian_wake(base=diffuser(position))
    keys = {"inflow": INFLOW, "position": f"{position} m", "base_flow": "tunnel"}
    cases = {"a": table_case(tmp_path, "a", wake, **keys)}
    right = analyse(tmp_path, cases, tunnel=write_diffuser(tmp_path, wall_angle="2 deg"))
    assert_recovered(right.stations)
    assert not right.said("base_flow_mismatch")
    drawn = analyse(tmp_path, cases, tunnel=write_diffuser(tmp_path, wall_angle="3 deg"))
    assert drawn.parameter("base_flow", "effective_angle_deg").value == pytest.approx(2, rel=1e-4)
    assert drawn.said("base_flow_mismatch")


def test_the_inflow_speed_as_base_flow_is_checked(tmp_path):
    case = table_case(tmp_path, "a", gaussian_wake(), base_flow="inflow")
    assert_recovered(analyse(tmp_path, {"a": case | {"inflow": INFLOW}}).stations)
    wrong = analyse(tmp_path, {"a": case | {"inflow": {"speed": "10.3 m/s"}}})
    assert "-2.9 %" in wrong.said("base_flow_mismatch")
    assert "may itself be wrong" not in wrong.said("base_flow_mismatch")


def test_the_inlet_speed_stated_for_a_generator_in_the_diffuser_is_a_finding(tmp_path):
    case = table_case(
        tmp_path, "a", gaussian_wake(base=diffuser(9.2)), inflow={"speed": "11.9 m/s"}
    )
    assert "goes straight into λ" in analyse(tmp_path, {"a": case}).said("inflow_mismatch")


def test_a_measured_base_flow_is_interpolated_but_never_extrapolated(tmp_path):
    def shear(x, y):
        return (10 - 0.1 * x) * (1 + 0.08 * y)

    def speed(x, y):
        return shear(x, y) * (1 - bell(y, *disc(x)))

    cases = {
        "empty": table_case(tmp_path, "empty", shear, (3, 7, 12), Y[::5], generator=None),
        "a": table_case(tmp_path, "a", speed, (*STATIONS, 14), base_flow={"case": "empty"}),
    }
    tables = analyse(tmp_path, cases).of("a")
    assert_recovered(tables.stations[:-1])
    assert np.isnan(tables.stations["deficit"].iloc[-1])
    assert "61 points" in tables.said("no_base_flow")


def test_base_speeds_that_jump_about_give_no_gradient(tmp_path):
    wake = gaussian_wake(base=lambda x: 10.3 if x in (5, 8) else 10)
    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", wake)})
    assert_recovered(tables.stations)
    assert tables.stations["pressure_gradient"].isna().all()
    assert tables.said("base_speed_not_smooth")
