import math

import pytest
from conventions import cf_faults
from whole_campaigns import run_campaign

from wakeline.simulate import simulate


def run(preset, folder, **options):
    """Run a preset into `folder / "results"`, with the options of `run_campaign`."""
    simulate(preset, folder / preset)
    return run_campaign(folder / preset, folder / "results", **options)


def assert_true(tables, **tolerances):
    for quantity, tolerance in tolerances.items():
        rows = tables.truth[tables.truth["quantity"] == quantity]
        assert len(rows)
        assert rows["recovered"].tolist() == pytest.approx(rows["true"].tolist(), rel=tolerance)


def assert_true_within_errors(tables, quantity, bias):
    """For means of few snapshots: each value within its error, and all together within `bias`."""
    rows = tables.truth[tables.truth["quantity"] == quantity]
    standard_errors = (rows["high"] - rows["low"]) / (2 * 1.96)
    assert (abs(rows["recovered"] - rows["true"]) < 3.5 * standard_errors).all()
    assert (rows["recovered"] / rows["true"]).mean() == pytest.approx(1, abs=bias)


def test_hotwire(tmp_path):
    kinds = "calibration intensity growth spectra scaling scales turbulence_models"
    tables = run("hotwire", tmp_path, figures=[f"disc-{kind}" for kind in kinds.split()])
    assert tables.verdict("scaling_law").verdict == "square_root"
    assert_true(tables, deficit=0.02, width_D=0.02, ti_half_width_D=0.03, ti_max=0.05)
    assert_true(tables, dissipation=0.1, strouhal=0.05)
    assert tables.findings.query("severity == 'warning'")["code"].tolist() == ["dead"]
    # Frandsen and Ishihara each name a model of the deficit and one of the turbulence.
    assert tables.models.query("quantity == 'deficit' and rank > 0")["error_ratio"].notna().all()
    assert tables.parameter("calibration", "drift").value == pytest.approx(1 / 0.985 - 1, abs=0.001)


def test_array(tmp_path):
    tables = run("array", tmp_path, figures=["column-superposition"])
    rates = tables.truth[tables.truth["x_D"].isna()]
    assert len(rates) == 6
    assert rates["recovered"].tolist() == pytest.approx(rates["true"].tolist(), rel=0.05)
    best = tables.of("column").models.query("quantity == 'turbulence' and mode == 'calibrated'")
    assert best.sort_values("rank")["model"].iloc[0] == "superposition_b"
    assert set(tables.superposition["approach_x_D"]) == {3, 7, 11, 15}


def test_ramps(tmp_path):
    figures = ["uphill-deficit_map", "uphill-path", "level_empty-log_law", "trends"]
    tables = run("ramps", tmp_path, figures=figures)
    assert_true(tables, base_speed=0.02)
    assert_true_within_errors(tables, "deficit", bias=0.02)
    assert_true_within_errors(tables, "width_D", bias=0.02)
    assert_true(tables, **{"near_wake.length_theory_D": 0.01, "log_law.layer_height": 0.02})
    assert_true(tables, **{"log_law.friction_velocity": 0.02, "log_law.roughness_length": 0.1})
    path = tables.truth.query("quantity == 'path_D'")
    # The centre meanders by 0.18 D at the last station, so 200 snapshots fix it to 0.013 D.
    assert (path["recovered"] - path["true"]).abs().max() < 3 * 0.013
    assert (path["recovered"] - path["true"]).mean() == pytest.approx(0, abs=0.005)
    for name in ("uphill", "downhill"):
        case = tables.of(name)
        rank = case.models.query("mode == 'published' and quantity == 'deficit'").set_index("model")
        engineering = rank.loc[["engineering_scaled", "engineering_fixed"], "rank"].min()
        assert rank.loc[["shamsoddin", "dar"], "rank"].max() < engineering
        assert case.verdict("lambda_invariance").verdict == "holds"
        assert case.said("engineering_out_of_range")
    assert not tables.of("level").said("engineering_out_of_range")
    trends = tables.trends.set_index("of")["slope"]
    assert trends["linear_growth.k"] > 0 > trends["power_coefficient"]
    assert tables.agreement["bias"].item() == pytest.approx(-0.005, abs=0.001)


def test_boundary_layer(tmp_path):
    figures = ["turbine-log_law", "turbine-turbulence_models"]
    tables = run("boundary_layer", tmp_path, figures=figures)
    assert_true(tables, deficit=0.02, width_D=0.02, base_speed=0.003, thrust_coefficient=0.05)
    assert_true(tables, **{"linear_growth.k": 0.05, "inflow.turbulence_intensity": 0.02})
    assert_true(tables, **{"log_law.friction_velocity": 0.02, "log_law.roughness_length": 0.2})
    assert_true(tables, **{"log_law.layer_height": 0.03})
    thrust = tables.parameter("thrust", "thrust_coefficient")
    assert thrust.value == pytest.approx(0.75, rel=0.02)
    assert thrust.low < 0.75 < thrust.high
    assert tables.stations["far_wake"].sum() == 7
    (warning,) = tables.findings.query("severity == 'warning'").itertuples()
    assert (warning.code, warning.file) == ("stray_point", "raw/x6D.csv")


def test_swirl(tmp_path):
    kinds = "planes swirl_laws interface richardson"
    tables = run("swirl", tmp_path, figures=[f"swirling-{kind}" for kind in kinds.split()])
    for quantity in ("deficit", "width_D", "swirl_speed"):
        assert_true_within_errors(tables, quantity, bias=0.01)
    # Seven lengths with errors of 3 % each have a mean with an error of 1.2 %.
    assert_true_within_errors(tables, "swirl_length_D", bias=3.5 * 0.012)
    assert_true(tables, drag_coefficient=0.02, interface_area_D2=0.05)
    # The mean of few snapshots has a wrinkled edge. The true speed is that across a circle.
    planes = tables.stations
    wrinkling = planes["perimeter_D"] / (4 * math.pi * planes["wake_area_D2"]) ** 0.5
    assert (planes["entrainment_speed"] * wrinkling).tolist() == pytest.approx([0.2] * 7, rel=0.03)
    fitted = tables.truth[tables.truth["x_D"].isna()]
    assert len(fitted) == 8
    assert fitted["true"].between(fitted["low"], fitted["high"]).all()
    assert tables.verdict("scaling_law").verdict == "square_root"
    # So few snapshots leave the exponent of the swirl's length too loose to name the law.
    assert tables.verdict("swirl_scaling").detail.startswith("Only square_root")
    assert tables.verdict("swirl_similarity").verdict == "holds"
    assert tables.verdict("fractal_dimension").verdict == "non_equilibrium"
    assert (tables.stations["tortuosity"] > 1).all()
    assert tables.parameter("inflow", "blockage_ratio").value == pytest.approx(0.0218, abs=1e-4)
    assert "warning" not in set(tables.findings["severity"])
    for stage in ("field", "planes", "interfaces", "entrainment", "balance"):
        assert cf_faults(tmp_path / f"results/datasets/swirling/{stage}.nc") == []


def test_shapes(tmp_path):
    simulate("shapes", folder := tmp_path / "shapes")
    # Each plane takes most of a second, so those upstream that have no true value are left out.
    with (folder / "tunnel.yaml").open("a") as tunnel:
        tunnel.write("    masks: [{x: [0 m, 0.255 m]}, {x: [0.345 m, 0.555 m]}]\n")
    tables = run_campaign(folder, tmp_path / "results", figures=["collapse"])
    assert_true(tables, projected_deficit=0.05)  # the cubes smooth it
    assert tables.stations["swirl_length_D"].isna().all()  # these wakes have no swirl
    assert tables.collapse.query("collapse_rank == 1")["length_scale"].tolist() == [
        "mixing_diameter"
    ]


def test_yaw(tmp_path):
    tables = run("yaw", tmp_path, figures=["plus_20-deflection", "plus_20-model_profiles"])
    assert_true(tables, deflection_D=0.02, deficit=0.02, width_D=0.02, thrust_coefficient=0.03)
    constants = tables.truth[tables.truth["quantity"].str.match("bastankhah_2016|path")]
    assert len(constants) == 6
    assert constants["true"].between(constants["low"], constants["high"]).all()
    best = tables.models.query("quantity == 'centre' and rank == 1")
    assert set(best["model"]) == {"bastankhah_2016"}
    assert set(tables.findings.query("severity == 'warning'")["code"]) == {"stray_point"}
    assert not tables.of("aligned").models["ignores_yaw"].any()
    page = (tmp_path / "results" / "report.html").read_text(encoding="utf-8")
    assert "Jensen (ignores yaw)" in page
    assert "How far does the yaw deflect the wake?" in page
    assert "10.1002/we.380" in page
