import numpy as np
import pytest
from helpers import Y, analyse, bell, disc, gaussian_wake, table_case

pytestmark = pytest.mark.usefixtures("uncalibrated_models")


def ring(x, y):
    near = bell(y, 0.5, 0.2, -0.35) + bell(y, 0.5, 0.2, 0.35)
    return 10 * (1 - (near if x < 4 else bell(y, *disc(x))))


def test_the_drag_is_the_thrust_that_the_wake_conserves(tmp_path):
    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", gaussian_wake())})
    assert tables.stations["drag_coefficient"].tolist() == pytest.approx([0.8] * 6, rel=2e-3)
    expected = np.sqrt(2 * np.pi) * tables.stations["width_D"]
    assert tables.stations["integral_width_D"].tolist() == pytest.approx(expected, rel=1e-3)
    assert tables.parameter("thrust", "thrust_coefficient").value == pytest.approx(0.8, rel=2e-3)
    assert tables.said("thrust_from_momentum")


def test_the_planar_drag_is_that_of_the_profile_and_not_of_its_gaussian(tmp_path):
    def speed(x, y):
        return 10 * (1 - 0.4 * np.cos(np.pi / 2 * np.minimum(np.abs(y), 1)) ** 2)

    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", speed, [5])}, shape="cylinder")
    exact = 2 * (0.4 - 0.4**2 * 3 / 4)
    assert tables.stations["drag_coefficient"][0] == pytest.approx(exact, rel=3e-3)


def test_noise_does_not_bias_the_drag_and_its_error_covers_it(tmp_path):
    wake, stations = gaussian_wake(lambda x: disc(8)), range(1, 41)
    found = analyse(tmp_path, {"a": table_case(tmp_path, "a", wake, stations, noise=0.03)}).stations
    error = found["drag_coefficient"] - 0.8
    assert abs(error.mean()) < 2.5 * error.sem()
    assert (error.abs() < 2 * found["drag_coefficient_se"]).mean() >= 0.9


def test_half_a_round_wake_gives_its_drag(tmp_path):
    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", gaussian_wake(), [6], Y[27:])})
    assert tables.stations["drag_coefficient"][0] == pytest.approx(0.8, rel=2e-3)
    assert tables.said("one_sided")


def test_a_double_peaked_near_wake_stays_out_of_the_laws(tmp_path):
    tables = analyse(tmp_path, {"a": table_case(tmp_path, "a", ring, (2, 3, 4, 6, 8))})
    assert tables.stations["far_wake"].tolist() == [False, False, True, True, True]
    assert tables.stations["peak_separation_D"][0] == pytest.approx(0.7, rel=1e-4)
    assert tables.parameter("linear_growth", "k").value == pytest.approx(0.03, rel=1e-4)
    assert tables.parameter("linear_growth", "epsilon").value == pytest.approx(0.28, rel=1e-4)


def test_no_far_wake_names_the_override_which_then_works(tmp_path):
    cases = {"a": table_case(tmp_path, "a", ring, (1, 2, 3))}
    tables = analyse(tmp_path, cases)
    assert "far_wake_from" in tables.said("no_far_wake")
    assert tables.predictions.empty
    forced = analyse(tmp_path, cases, analysis={"far_wake_from": "1 m"})
    assert forced.stations["far_wake"].tolist() == [False, True, True]
    assert forced.said("far_wake_not_gaussian")
    assert "the case has 2" in forced.said("too_few_stations")


def test_the_other_forms_of_the_power_law(tmp_path):
    def law(x):
        width = 0.25 * (x + 1) ** 0.4
        return 1 - np.sqrt(1 - 0.8 / (8 * width**2)), width

    cases = {"a": table_case(tmp_path, "a", gaussian_wake(law))}
    tables = analyse(tmp_path, cases, analysis={"extra_laws": ["momentum", "separate_origins"]})
    found = [tables.parameter("power_law_momentum", name).value for name in ("B", "beta", "x0_D")]
    assert found == pytest.approx([0.25, 0.4, -1], rel=1e-3)
    origin = tables.parameter("power_law_width", "x0_theta").value
    assert origin == pytest.approx(-1 / np.sqrt(0.8 / 16), rel=3e-3)


def test_vertical_traverses_are_fitted_along_z(tmp_path):
    case = table_case(tmp_path, "a", gaussian_wake(), [6])
    case["sources"][0] |= {
        "columns": {"x": 1, "z": 2, "u": 3},
        "units": {"x": "D", "z": "D", "u": "m/s"},
    }
    text = (tmp_path / "a.csv").read_text()
    (tmp_path / "a.csv").write_text(text.replace("x,y,u", "x,height,u"))
    assert analyse(tmp_path, {"a": case}).stations["deficit"][0] == pytest.approx(disc(6)[0])
