import numpy as np
import pytest
from helpers import analyse, bell, disc, gaussian_wake, table_case

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

INFLOW = {"speed": "10 m/s"}


def lambda_check(folder, factor, noise=0.02, stations=(4, 5, 6, 8, 10, 12)):
    def base(x):
        return 8 * (1 - 0.015 * x)

    def law(x):
        deficit, width = disc(x)
        return 1.1 * deficit, 1.1 * width * base(x) / 8 / factor(x)

    keys = {"noise": noise, "seed": 1, "reference": "zpg", "inflow": {"speed": "8 m/s"}}
    cases = {
        "zpg": table_case(folder, "zpg", gaussian_wake(), noise=0.02, inflow=INFLOW),
        "apg": table_case(folder, "apg", gaussian_wake(law, base), stations, **keys),
    }
    return analyse(folder, cases, analysis={"far_wake_from": "4 D"}).of("apg")


def test_lambda_holds_with_each_case_on_its_own_inflow_speed(tmp_path):
    tables = lambda_check(tmp_path, lambda x: 1, stations=(4.5, 5.5, 7, 9, 11))
    assert tables.verdict("lambda_invariance").verdict == "holds"
    assert "reynolds_independence" not in set(tables.verdicts["question"])


def test_an_offset_fails_and_is_told_from_a_drift(tmp_path):
    tables = lambda_check(tmp_path, lambda x: 0.75)
    assert tables.verdict("lambda_invariance").verdict == "fails"
    ratio, drift = (
        tables.parameter("lambda_invariance", name) for name in ("ratio", "drift_per_D")
    )
    assert ratio.low < 0.75 < ratio.high
    assert drift.low < 0 < drift.high


def test_a_drift_fails(tmp_path):
    tables = lambda_check(tmp_path, lambda x: np.exp(0.04 * (x - 7.5)))
    assert tables.verdict("lambda_invariance").verdict == "fails"
    drift = tables.parameter("lambda_invariance", "drift_per_D")
    assert drift.low < 0.04 < drift.high


@pytest.mark.parametrize("weakness", [{"noise": 0.25}, {"stations": (4, 12, 14, 16)}])
def test_weak_data_is_inconclusive(tmp_path, weakness):
    tables = lambda_check(tmp_path, lambda x: 1, **weakness)
    assert tables.verdict("lambda_invariance").verdict == "inconclusive"


@pytest.mark.parametrize(
    ("power", "noise", "verdict"),
    [
        (lambda x: 2, 0.02, "holds"),
        (lambda x: 4, 0.02, "holds"),  # one shape, though not a Gaussian
        (lambda x: {4: 8, 5: 6, 6: 4}.get(x, 1.2), 0.02, "fails"),
        (lambda x: 2.8 - 0.15 * (x - 4), 0.02, "fails"),  # slowly, from flat-topped to peaked
        (lambda x: 1.7 + 0.15 * (x - 4), 0.02, "fails"),
        (lambda x: 2.1 - 0.02 * (x - 4), 0.002, "holds"),  # a drift too small to matter
        (lambda x: 2, 0.2, "inconclusive"),
    ],
)
def test_self_similarity(tmp_path, power, noise, verdict):
    def speed(x, y):
        deficit, width = disc(x)
        return 10 * (1 - deficit * np.exp(-(np.abs(y / (1.4 * width)) ** power(x))))

    cases = {"a": table_case(tmp_path, "a", speed, noise=noise, inflow=INFLOW, base_flow="inflow")}
    tables = analyse(tmp_path, cases, analysis={"far_wake_from": "4 D"})
    assert tables.verdict("self_similarity").verdict == verdict


def speeds(folder, strengths, noise=0.002, **keys):
    def wake(speed):
        return lambda x, y: speed * (1 - strengths[speed] * bell(y, *disc(x)))

    return {
        f"u{u}": table_case(folder, f"u{u}", wake(u), noise=noise * u, seed=u, **keys)
        for u in strengths
    }


def test_reynolds_independence_names_where_it_starts(tmp_path):
    tables = analyse(tmp_path, speeds(tmp_path, {6: 1.15, 9: 1.01, 12: 1}))
    rows = [tables.of(case).verdict("reynolds_independence") for case in ("u6", "u9", "u12")]
    assert [row.verdict for row in rows] == ["fails", "holds", "holds"]
    assert "holds from Re = 2.99e+05 ('u9')" in rows[0].detail  # 9 m/s × 0.5 m / 1.506e-5 m²/s


def test_noisy_speeds_are_inconclusive(tmp_path):
    tables = analyse(tmp_path, speeds(tmp_path, {6: 1, 12: 1}, noise=0.02))
    assert tables.of("u6").verdict("reynolds_independence").verdict == "inconclusive"


def test_cases_that_differ_in_more_than_speed_are_not_compared(tmp_path):
    cases = speeds(tmp_path, {6: 1, 12: 1})
    cases["u6"]["inflow"] = {"turbulence_intensity": "10 %"}
    cases["slowing"] = table_case(tmp_path, "slowing", gaussian_wake(base=lambda x: 9 - 0.1 * x))
    tables = analyse(tmp_path, cases)
    assert "reynolds_independence" not in set(tables.verdicts["question"])
    assert "slowing" in tables.of("u12").said("not_a_reynolds_series")


@pytest.mark.parametrize("series", [None, "one"])
def test_other_parameters_prevent_the_comparison_unless_a_series_is_stated(tmp_path, series):
    cases = speeds(tmp_path, {6: 1.3, 12: 1}, reynolds_series=series)
    cases["u6"]["parameters"], cases["u12"]["parameters"] = {"angle": 14}, {"angle": 0}
    tables = analyse(tmp_path, cases, analysis={"plan": False}).of("u12")
    if series:
        assert tables.verdict("reynolds_independence").verdict == "fails"
    else:
        assert "reynolds_independence" not in set(tables.verdicts["question"])
        assert "'u6': the `parameters` differ" in tables.said("not_a_reynolds_series")


def test_speeds_that_hardly_differ_are_not_compared(tmp_path):
    tables = analyse(tmp_path, speeds(tmp_path, {12: 1, 13: 1}), analysis={"plan": False})
    assert "reynolds_independence" not in set(tables.verdicts["question"])
    assert "'u13'" in tables.of("u12").said("reynolds_numbers_too_close")


def test_one_wake_on_two_coarse_grids_does_not_fail(tmp_path):
    grids = {10: np.linspace(-2.25, 2.25, 10), 20: np.linspace(-2.5, 2.5, 11)}
    cases = {
        f"u{u}": table_case(
            tmp_path, f"u{u}", gaussian_wake(base=lambda x, u=u: u), y=y, noise=0.002 * u, seed=u
        )
        for u, y in grids.items()
    }
    tables = analyse(tmp_path, cases, analysis={"plan": False})
    assert tables.of("u10").verdict("reynolds_independence").verdict != "fails"
    deficit, width = disc(tables.stations["x_D"])
    exact = 8 * deficit * width**2 * (1 - np.exp(-1 / (8 * width**2)))
    misses = (tables.stations["projected_deficit"] - exact).abs()
    assert (misses < 3 * tables.stations["projected_deficit_se"]).all()
    assert misses.max() < 0.005


def test_agreement_ahead_of_the_gradient_does_not_show_invariance(tmp_path):
    run_on = gaussian_wake(base=lambda x: 10 - 0.2 * max(x - 8, 0))
    cases = {
        "zpg": table_case(tmp_path, "zpg", gaussian_wake(), (4, 5, 6, 8), inflow=INFLOW),
        "apg": table_case(tmp_path, "apg", run_on, inflow=INFLOW, reference="zpg"),
    }
    row = analyse(tmp_path, cases).of("apg").verdict("lambda_invariance")
    assert row.verdict == "inconclusive"
    assert "only further downstream" in row.detail
