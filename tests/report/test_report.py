import numpy as np
import pandas as pd
import pytest
import xarray as xr
from lab import Y, gaussian_wake, run_stages, table_case, write_campaign

from wakeline import datasets
from wakeline.campaign.resolve import load_plan
from wakeline.errors import WakelineError
from wakeline.report.case import load_cases
from wakeline.report.figures import draw_case
from wakeline.report.page import write_report


def publish(folder):
    """Through netCDF, as the workflow goes."""
    results, paths = folder / "results", []
    campaign = run_stages(folder)
    for case in campaign.cases:
        for stage, dataset in case.stages.items():
            paths.append(results / "datasets" / case.name / f"{stage}.nc")
            datasets.save(dataset, paths[-1])
    cases = load_cases(paths)
    indexes = [results / f"{case.name}.json" for case in cases]
    for case, index in zip(cases, indexes, strict=True):
        draw_case(case, results / "figures", index)
    write_report(load_plan(folder).heading, campaign, indexes, None, results)
    return results


def test_users_text_stays_text(tmp_path):
    case = table_case(tmp_path, "=1+1 <i>", gaussian_wake(), [4])
    with (tmp_path / "=1+1 <i>.csv").open("a") as file:
        file.write("4,9,\n")
    results = publish(write_campaign(tmp_path, {"a": case}, title="<script>{{ 7*7 }}</script> $x^"))
    page = (results / "report.html").read_text()
    assert "<script>" not in page
    assert "&lt;script&gt;{{ 7*7 }}" in page
    assert "=1+1 &lt;i&gt;.csv" in page
    assert "'=1+1 <i>.csv" in set(pd.read_csv(results / "tables/findings.csv")["file"])


@pytest.mark.parametrize(
    ("speed", "y", "keys", "code"),
    [
        (lambda x, y: 10 + 0 * y, Y, {"noise": 0.02}, "narrow_traverse"),
        (lambda x, y: 10 + 0 * y, Y, {"inflow": {"speed": "10 m/s"}}, "no_gaussian"),
        (lambda x, y: 10 + np.exp(-(y**2)), Y, {"inflow": {"speed": "10 m/s"}}, "no_gaussian"),
        (lambda x, y: np.nan * y, Y, {}, "missing_value"),
        (gaussian_wake(), np.zeros(1), {"inflow": {"speed": "10 m/s"}}, "few_points"),
    ],
)
def test_data_without_a_wake_gives_a_report_and_no_numbers(tmp_path, speed, y, keys, code):
    cases = {
        "a": table_case(tmp_path, "a", speed, (4, 6, 8), y, **keys),
        "b": table_case(tmp_path, "b", speed, (4, 6, 8), y, reference="a", **keys),
    }
    results = publish(write_campaign(tmp_path, cases))
    assert pd.read_csv(results / "tables/stations.csv")["deficit"].isna().all()
    assert set(pd.read_csv(results / "tables/verdicts.csv")["verdict"]) == {"inconclusive"}
    assert code in (results / "report.html").read_text()


def test_a_figure_that_no_longer_applies_is_removed(tmp_path):
    for stations, expected in (((4, 6), True), ((4,), False)):
        cases = {"a": table_case(tmp_path, "a", gaussian_wake(), stations)}
        results = publish(write_campaign(tmp_path, cases))
        assert (results / "figures/a-similarity.pdf").exists() == expected


def test_a_dataset_of_a_later_format_is_refused(tmp_path):
    xr.Dataset(attrs={"format_version": 2}).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(WakelineError, match="format version 2"):
        datasets.load(tmp_path / "a.nc")


def test_a_failed_write_leaves_nothing(tmp_path):
    with pytest.raises(OSError, match="full"), datasets.atomic(tmp_path / "a.nc") as scratch:
        scratch.write_text("half")
        raise OSError("full")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("generator", ["body", None])
@pytest.mark.parametrize("spread", [0, 0.1])
def test_odd_hot_wire_cases_still_give_a_report(tmp_path, generator, spread):
    for x in (2, 4):
        samples = 10 + spread * np.random.default_rng(x).standard_normal(1000)
        np.savetxt(tmp_path / f"wire{x}", samples)
    wire = {
        "instrument": "hotwire",
        "files": "wire{x}",
        "columns": {"u": 1},
        "sample_rate": "1 kHz",
    }
    wire |= {"at": {"y": "0 m"}, "units": {"x": "m", "u": "m/s"}}
    case = {"sources": [wire]} | ({"generator": generator} if generator else {})
    results = publish(write_campaign(tmp_path, {"a": case}))
    assert pd.read_csv(results / "tables/points.csv")["used"].tolist() == [spread > 0] * 2
    assert (results / "figures/a-spectra.png").exists() == (spread > 0)


def test_a_pitot_tube_beside_a_hot_wire_does_not_dilute_its_rms(tmp_path):
    swing = np.resize([-1, 1], 1000)
    np.savetxt(tmp_path / "wire", 10 + swing)
    np.savetxt(tmp_path / "tube", 0.602 * (10 + 0.1 * swing) ** 2)
    at = {"x": "2 m", "y": "0 m"}
    sources = [
        {
            "instrument": "hotwire",
            "files": "wire",
            "at": at,
            "columns": {"u": 1},
            "units": {"u": "m/s"},
        },
        {
            "instrument": "pitot",
            "files": "tube",
            "at": at,
            "columns": {"pressure": 1},
            "units": {"pressure": "Pa"},
        },
    ]
    sources[0]["sample_rate"] = "1 kHz"
    results = publish(write_campaign(tmp_path, {"a": {"generator": "body", "sources": sources}}))
    (point,) = pd.read_csv(results / "tables/points.csv").itertuples()
    assert (point.u, point.u_rms, point.repeats) == pytest.approx((10, 1, 2), rel=1e-3)
