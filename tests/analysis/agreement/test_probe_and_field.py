import numpy as np
import pytest
from camera import source, write_vectors
from helpers import analyse, gaussian_wake, run_stages, table_case, write_campaign
from streamwise_plane import D, X, Y, plane_case

from wakeline.report.figures.agreement import agreement

pytestmark = pytest.mark.usefixtures("uncalibrated_models")


@pytest.mark.parametrize("gain", [1.0, 1.05])
def test_agreement_of_a_probe_with_a_field(tmp_path, gain):
    case = plane_case(tmp_path, "a", gaussian_wake()(X, Y), keys={})
    probe = table_case(tmp_path, "b", gaussian_wake(base=lambda x: 10 / gain), (5.05, 12))
    case["sources"] += probe["sources"]
    tables = analyse(tmp_path, {"a": case})
    (row,) = tables.agreement.itertuples()
    assert row.places == 61
    assert row.bias == pytest.approx((gain - 1) * 0.94, abs=0.001)
    assert bool(tables.said("instruments_disagree")) == (gain > 1)
    assert {5.05, 12} < set(tables.stations["x_D"])
    assert row.flux_component == ""


def test_the_momentum_flux_of_a_probe_and_a_field(tmp_path):
    x, y = D * X[:, :11], D * Y[:, :11]
    stresses = {"uu": 0.25, "vv": 0.16, "uv": -0.1 * (2 + y) / 3.5}  # at most 0.1 m²/s²
    write_vectors(tmp_path / "field.csv", x=x, y=y, u=10 + 0.1 * y, v=0.0, **stresses)
    line = y[::5, 0]
    probe = {"u": 10 + 0.1 * line, "u_rms": 0.4, "uv": -0.08 * (2 + line) / 3.5, "uw": 1.0}
    write_vectors(tmp_path / "probe.csv", x=x[0, 5], y=line, **probe)
    units = {"x": "m", "y": "m", "u": "m/s", "u_rms": "m/s", "uv": "m2/s2", "uw": "m2/s2"}
    sources = [source("field.csv"), {"instrument": "table", "files": "probe.csv", "units": units}]
    (case,) = run_stages(write_campaign(tmp_path, {"a": {"sources": sources}})).cases
    (pair,) = case.gather("pair").itertuples()
    assert (pair.flux_component, pair.rms_ratio) == ("uv", pytest.approx(1.25))
    difference = -0.25 * (2 + line) / 3.5
    assert pair.flux_bias == pytest.approx(difference.mean())
    assert pair.flux_rms_difference == pytest.approx(np.sqrt(np.mean(difference**2)))
    assert "u'v'" in agreement(case).figure.axes[2].get_ylabel()
