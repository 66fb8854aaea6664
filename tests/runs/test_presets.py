import pytest
from lab import Tables, command


def run(preset, folder):
    assert command("wakeline", "simulate", preset, preset, cwd=folder).returncode == 0
    done = command("wakeline", "run", preset, cwd=folder)
    assert done.returncode == 0, done.stderr
    results = folder / "results" / preset
    return Tables.read(results), {path.stem for path in results.glob("figures/*.png")}


def assert_true(tables, **tolerances):
    for quantity, tolerance in tolerances.items():
        rows = tables.truth[tables.truth["quantity"] == quantity]
        assert len(rows)
        assert rows["recovered"].tolist() == pytest.approx(rows["true"].tolist(), rel=tolerance)


def test_hotwire(tmp_path):
    tables, figures = run("hotwire", tmp_path)
    assert tables.verdict("scaling_law").verdict == "square_root"
    assert_true(tables, deficit=0.02, width_D=0.02, ti_half_width_D=0.03, ti_max=0.05)
    assert_true(tables, dissipation=0.1, strouhal=0.05)
    assert tables.findings.query("severity == 'warning'")["code"].tolist() == ["dead"]
    assert tables.parameter("calibration", "drift").value == pytest.approx(1 / 0.985 - 1, abs=0.001)
    names = (
        "calibration",
        "intensity",
        "growth",
        "spectra",
        "scaling",
        "scales",
        "turbulence_models",
    )
    assert {f"disc-{name}" for name in names} <= figures


def test_array(tmp_path):
    tables, figures = run("array", tmp_path)
    rates = tables.truth[tables.truth["x_D"].isna()]
    assert len(rates) == 6
    assert rates["recovered"].tolist() == pytest.approx(rates["true"].tolist(), rel=0.05)
    best = tables.of("column").models.query("quantity == 'turbulence' and mode == 'calibrated'")
    assert best.sort_values("rank")["model"].iloc[0] == "superposition_b"
    assert set(tables.superposition["approach_x_D"]) == {3, 7, 11, 15}
    assert "column-superposition" in figures
