import re
import shutil

import pandas as pd
import pytest
import xarray as xr
from lab import Tables, command, run_stages

from wakeline.report.tables import build_tables

pytestmark = pytest.mark.xdist_group("demo")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert command("wakeline", "simulate", "diffuser", "virtual", cwd=folder).returncode == 0
    done = command("wakeline", "run", "virtual", cwd=folder)
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith(f"{folder / 'results/virtual/report.html'}\n")
    return folder


@pytest.fixture(scope="module")
def results(folder):
    return folder / "results" / "virtual"


@pytest.fixture(scope="module")
def tables(results):
    return Tables.read(results)


def test_every_check_holds(tables):
    assert set(tables.verdicts.query("question != 'scaling_law'")["verdict"]) == {"holds"}
    tested = tables.verdicts.query("question == 'lambda_invariance'")["case"]
    assert set(tested) == {"disc_apg", "disc_run_on", "cylinder_apg"}


def test_the_true_values_come_back(tables):
    stations = tables.truth.merge(tables.stations, on=["case", "x_D"])
    for name in ("deficit", "width_D"):
        rows = stations[stations["quantity"] == name]
        assert len(rows) == 35
        assert ((rows["recovered"] - rows["true"]).abs() < 3 * rows[f"{name}_se"]).all()
        assert (rows[f"{name}_se"] < 0.015 * rows["true"]).all()
    parameters = tables.truth[tables.truth["x_D"].isna()]
    assert parameters["true"].between(parameters["low"], parameters["high"]).mean() >= 0.85


def test_the_planted_faults_are_found_and_no_others(tables):
    bad = tables.findings.query("code in ('bad_tube', 'suspect_tube')")
    assert len(bad) == 7
    assert bad["message"].str.startswith("Tube P03 reads low").all()
    assert set(tables.points.query("flags == 'reversed_flow'")["x_D"]) == {1}


def test_the_gradient_model_ranks_first(tables):
    scores = tables.models.query("model == 'shamsoddin'")
    assert scores["rank"].tolist() == [1] * 9
    assert scores["nrmse"].max() < 0.05


def test_lambda_fails_when_the_wake_is_made_wider(folder, tmp_path):
    shutil.copytree(folder / "virtual", tmp_path / "broken")
    path = tmp_path / "broken" / "campaign.yaml"
    pattern = "files: raw/disc_apg/x{x}D_shift{y}mm.csv\n"
    tubes = ", ".join(f"P{n + 8:02d}: {195 * n} mm" for n in range(-7, 8))
    stretched = f"{pattern}        tubes: {{{tubes}}}\n        units: {{y: 1.3 mm}}\n"
    path.write_text(path.read_text().replace(pattern, stretched))
    tables = Tables(build_tables(run_stages(path.parent))).of("disc_apg")
    assert tables.verdict("lambda_invariance").verdict == "fails"
    assert tables.parameter("lambda_invariance", "ratio").value == pytest.approx(1 / 1.3, rel=0.01)


def test_datasets_describe_themselves_and_the_tables_repeat_them(results, tables):
    paths = list(results.glob("datasets/*/*.nc"))
    assert len(paths) == 6 * 7 + 4
    for path in paths:
        dataset = xr.load_dataset(path, decode_timedelta=False)
        assert (dataset.format_version, dataset.source) == (1, "synthetic data")
        assert all(variable.long_name for variable in dataset.data_vars.values())
    profiles = xr.load_dataset(results / "datasets/disc_apg/profiles.nc")
    assert profiles["base_speed"].units == "m s-1"
    own = tables.of("disc_apg").stations
    assert own["lambda"].tolist() == pytest.approx(profiles["lambda"].values, nan_ok=True)
    assert all(pd.read_csv(path)["synthetic"].all() for path in results.glob("tables/*.csv"))


def test_the_report_is_one_offline_file_that_opens_with_the_verdicts(results):
    page = (results / "report.html").read_text()
    assert re.findall(r"<h2[^>]*>(.*?)</h2>", page)[:2] == ["Verdicts", "Findings"]
    assert set(re.findall(r'(?:src|href)="(#|data:|[^"]*)', page)) == {"#", "data:"}
    pictures = list(results.glob("figures/*.png"))
    assert page.count("<img") == len(pictures) > 40
    assert all(picture.with_suffix(".pdf").exists() for picture in pictures)
    assert "Synthetic data." in page


def test_a_pitot_tubes_rms_is_reported_but_ranks_no_model(tables):
    assert tables.of("disc_zpg").stations["ti_max"].notna().all()
    assert "turbulence" not in set(tables.models["quantity"])
