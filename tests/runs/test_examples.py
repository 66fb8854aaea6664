"""The public data sets, held to the check values that come with them."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from scipy.optimize import least_squares
from whole_campaigns import run_campaign

CHECK = 0.03  # the check values are an independent quick reduction


@pytest.fixture
def example(raw_files_of, tmp_path):
    def run(name, **options):
        """Run an example into `tmp_path / "results"`, with the options of `run_campaign`."""
        raw, results = raw_files_of(name), tmp_path / "results"
        tables = run_campaign(ROOT / "data" / "examples" / name, results, raw, **options)
        assert "(synthetic" not in (results / "report.html").read_text(encoding="utf-8")
        return tables

    return run


def assert_profiles(stations, deficit, width):
    assert stations["deficit"].tolist() == pytest.approx(deficit, rel=CHECK)
    assert stations["width_D"].tolist() == pytest.approx(width, rel=CHECK)


def test_ntnu_piv(example):
    tables = example("ntnu-piv", figures=["cylinder-profiles"], forecasts=True)
    stations = tables.stations
    nearest = [(stations["x_D"] - x).abs().idxmin() for x in (3, 17)]
    assert_profiles(stations.loc[nearest], [0.381, 0.186], [0.637, 1.117])
    assert len(stations) == 2 * 139
    assert "from x/D = 16 to 18" in tables.said("narrow_traverse")


def test_ntnu_sheared_turbine(example):
    tables = example("ntnu-sheared-turbine")
    assert tables.stations["x_D"].min() > 0.5  # the rotor is masked up to there
    stations = tables.stations
    assert "masks: [" in tables.said("garbage_region")
    assert 0.21 * stations["x_D"].max() < 0.46  # m, where the garbage begins
    checked = stations.loc[[(stations["x_D"] - x).abs().idxmin() for x in (1, 2)]]
    assert checked["x_D"].tolist() == pytest.approx([1, 2], abs=0.01)
    loose = 0.15  # the view reaches only 2.1σ
    assert checked["deficit"].tolist() == pytest.approx([0.34, 0.28], rel=loose)
    assert checked["width_D"].tolist() == pytest.approx([0.32, 0.36], rel=loose)
    assert checked["centre_D"].tolist() == pytest.approx([0.02, -0.01], abs=0.05)


def test_delft_piv(example):
    tables = example("delft-piv", figures=["airfoil-field"])
    assert tables.stations["base_speed"].tolist() == pytest.approx([10] * 20, rel=CHECK)
    assert tables.stations["deficit"].iloc[1] > tables.stations["deficit"].iloc[-1] > 0.05


def test_unh_turbine(example, reference_data):
    tables = example("unh-turbine", figures=["speed_1.0-plane"])
    assert len(tables.stations) == 5
    for station in tables.stations.itertuples():
        speed = station.case.removeprefix("speed_")
        points = pd.read_csv(reference_data / "wakes" / "unh-turbine" / f"Wake-{speed}.csv")
        u = points.pivot(index="z_H", columns="y_R", values="mean_u").loc[:0.5, -1:1]
        mean = np.trapezoid(np.trapezoid(u, u.columns), u.index)  # over an area of 1
        assert station.projected_deficit == pytest.approx(1 - mean / float(speed), rel=CHECK)
        assert tables.of(station.case).said("not_gaussian")
        assert tables.of(station.case).verdict("reynolds_independence").verdict == "holds"
    assert tables.stations["drag_coefficient"].isna().all()


def power_law_residual(stations):
    """Fit the joint law with scipy alone, and return the rms residual of ln C and ln σ."""

    def residuals(parameters):
        log_a, alpha, log_b, beta, origin = parameters
        log_x = np.log(stations["x_D"] - origin)
        of_deficit = log_a - alpha * log_x - np.log(stations["deficit"])
        return np.concatenate([of_deficit, log_b + beta * log_x - np.log(stations["width_D"])])

    return np.sqrt(np.mean(least_squares(residuals, [1, 1, -1, 0.3, 0]).fun ** 2))


def test_ucsb_discs(example):
    tables = example("ucsb-discs", figures=["ring-profiles"])
    disc, ring = tables.of("disc"), tables.of("ring")
    assert_profiles(
        disc.stations,
        [0.688, 0.545, 0.449, 0.384, 0.334, 0.296],
        [0.369, 0.388, 0.408, 0.428, 0.449, 0.469],
    )
    authors = [0.848, 0.844, 0.829, 0.818, 0.806, 0.783]
    assert disc.stations["drag_coefficient"].tolist() == pytest.approx(authors, rel=0.05)
    law = [disc.parameter("power_law", name).value for name in ("alpha", "beta", "x0_D")]
    assert law[:2] == pytest.approx([1.08, 0.31], rel=CHECK)
    assert law[2] == pytest.approx(-0.2, abs=0.05)  # given to one decimal

    assert disc.verdict("scaling_law").verdict == "none"
    residual = disc.parameter("power_law", "residual").value
    assert residual == pytest.approx(power_law_residual(disc.stations), rel=1e-4)
    assert disc.scaling["residual"].round(2).between(0.03, 0.05).all()  # "about 4 %"

    assert ring.stations["r2"][:4].tolist() == pytest.approx([0.48, 0.79, 0.95, 0.987], abs=0.005)
    assert ring.stations["far_wake"].tolist() == [False] * 3 + [True] * 5
    assert (ring.stations["r2_double"][:3] > 0.997).all()
    assert ring.stations["peak_separation_D"].iloc[0] == pytest.approx(0.68, rel=CHECK)


def test_boulder_cylinder(example, tmp_path):
    tables = example(
        "boulder-cylinder", figures=["cylinder-laws", "cylinder-valley"], forecasts=True
    )
    assert len(tables.points) == 60
    assert tables.stations["x_D"].tolist() == pytest.approx([7.1, 14.5, 19.2], abs=0.05)
    assert_profiles(tables.stations, [0.460, 0.318, 0.282], [0.549, 0.895, 1.136])
    assert tables.said("origin_not_determined")
    # By the check values, C σ grows by 27 %. No law for C can then explain the drag's drift.
    assert tables.findings.query("code == 'drag_not_constant'")["severity"].tolist() == ["warning"]
    page = (tmp_path / "results" / "report.html").read_text(encoding="utf-8")
    assert "The data do not determine the virtual origin" in page
    assert "The deficit decays with" not in page
    assert "not bounded" in page
    assert tables.verdict("scaling_law").verdict == "inconclusive"


def test_isu_rake(example):
    tables = example("isu-rake")
    for case in ("alpha_0", "alpha_8"):
        named = tables.of(case).findings.query("code == 'bad_tube'")["message"]
        assert sorted(int(message.split()[1]) for message in named) == [6, 31, 32, 40]
        assert tables.of(case).said("too_few_stations")


def test_nakayama_airfoil(example):
    stations = example("nakayama-airfoil").stations
    assert stations["x_D"].tolist() == [1.01, 1.05, 1.2, 1.4, 1.8, 2.19, 3]
    inches = np.array([0.250, 0.288, 0.383, 0.490, 0.657])
    assert_profiles(stations[2:], [0.300, 0.228, 0.151, 0.118, 0.084], inches / 24)
    assert (stations["base_speed"] / 30).round(2).between(0.94, 0.99).all()


def test_tum_turbine(example):
    tables = example("tum-turbine")
    assert_profiles(tables.stations[4:], [0.502, 0.385, 0.255], [0.400, 0.458, 0.549])
    assert tables.stations["flags"].str.contains("narrow_traverse").all()
    assert tables.stations["base_speed"].tolist() == pytest.approx([5] * 7, rel=0.01)
    assert tables.stations["r2_double"].notna().tolist() == [True] * 4 + [False] * 3


def test_mycek_tidal(example):
    tables = example("mycek-tidal")
    calm, turbulent = tables.of("turbulence_3"), tables.of("turbulence_15")
    stations = calm.stations.set_index("x_D")
    assert_profiles(
        stations.loc[[4, 6, 8, 10]], [0.589, 0.490, 0.364, 0.277], [0.346, 0.367, 0.403, 0.462]
    )
    assert stations["far_wake"].idxmax() in (4, 5)
    assert (stations["base_speed"] / 0.8).tolist() == pytest.approx([1.04] * 10, abs=0.01)

    stations = turbulent.stations.set_index("x_D")
    assert_profiles(stations.loc[[1.2, 2]], [0.555, 0.448], [0.343, 0.375])
    assert stations.loc[3, "deficit"] == pytest.approx(0.28, rel=CHECK)
    assert 0.45 < stations.loc[3, "width_D"] < 0.49
    # At 4 D the traverse ends inside 3σ, so the base speed is held from upstream. The check values
    # use another one, and are met only within two standard errors.
    held = stations.loc[4]
    assert "narrow_traverse" in held["flags"]
    assert held["deficit"] == pytest.approx(0.18, abs=2 * held["deficit_se"])
    assert 0.58 < held["width_D"] < 0.63 + 2 * held["width_D_se"]
    assert stations["far_wake"].idxmax() in (1.2, 2)
    assert not stations.loc[7:, "far_wake"].any()  # the wake fills the traverse

    rates = [case.parameter("linear_growth", "k").value for case in (calm, turbulent)]
    assert 0 < rates[0] < rates[1]
    for case in (calm, turbulent):
        assert case.points["u_rms"].count() == 270
        ranked = case.models.dropna(subset="rank").query("mode == 'published'")
        assert ranked["quantity"].value_counts()[["deficit", "turbulence"]].min() > 1
        assert not case.said("inflow_mismatch")


def test_iitk_cylinder(example):
    tables = example("iitk-cylinder")
    wake = tables.of("wake")
    king = [wake.parameter("calibration", name).value for name in ("A", "B", "n")]
    assert king == pytest.approx([3.576, 1.960, 0.442], abs=0.001)
    assert wake.points["outside_calibration_share"].mean() == pytest.approx(0.34, abs=0.005)
    assert "kept" in wake.said("out_of_calibration")
    assert_profiles(wake.stations, [0.499], [0.508])
    assert wake.points["u_rms"].max() == pytest.approx(0.96, rel=CHECK)
    assert wake.stations["ti_shape"].tolist() == ["double_gaussian"]
    assert wake.points["integral_scale"].isna().all()  # the rate is not known
    peaks = tables.stations["peak_frequency"].dropna().tolist()
    assert peaks == pytest.approx([173, 243, 453], rel=CHECK)


def test_delft_hotwire(example):
    tables = example("delft-hotwire")
    lowest = [tables.of(f"alpha_{angle}").points["u"].min() for angle in (0, 5, 15)]
    assert lowest == pytest.approx([8.05, 5.94, 3.45], abs=0.005)
    assert tables.findings.query("code == 'dead'")["file"].tolist() == ["Measurement_30_00"]
    assert tables.points["u"].max() < 13
    assert tables.of("correlation").points["sample_rate"].tolist() == pytest.approx([10_000])


def test_delft_five_hole(example, reference_data):
    figures = [f"pitch_15-{name}" for name in ("probe_map", "pressures", "pressure_budgets")]
    tables = example("delft-five-hole", figures=figures).of("pitch_15")
    workbook = reference_data / "wakes" / "delft-five-hole" / "Data_C09_Integral.xlsx"
    runs = pd.read_excel(workbook, engine="calamine").query(
        "beta == 15 and abs(AoA) < 0.1 and abs(Vinf - 30) < 0.5 and abs(J - 1.1) < 0.005"
    )
    reference_force = runs["Qinf"] * np.pi * 0.4064**2 / 4
    thrust = tables.parameter("thrust", "wake_thrust_coefficient")
    for balance in ("FZ_I", "FZ_E"):
        weighed = (runs[balance] / reference_force).median()
        assert thrust.value == pytest.approx(weighed, rel=0.1)
        assert thrust.low < weighed < thrust.high
    assert tables.stations["thrust_from_pressure"].tolist() == [True] * 10
    assert tables.stations["drag_coefficient"].isna().all()
    assert "may itself be wrong" in tables.said("base_flow_mismatch")
    # The slipstream's edge lies just inside the blades' tips.
    assert tables.stations["outer_half_width_D"].between(0.4, 0.5).all()
    last = tables.points.query("x > 0.22")
    assert np.linalg.norm(last[["u", "v", "w"]], axis=1).min() == pytest.approx(25.4, abs=0.1)
    assert last["flow_pitch_deg"].min() == pytest.approx(-8, abs=0.3)
