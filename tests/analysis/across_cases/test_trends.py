import pytest
from helpers import analyse, gaussian_wake, table_case
from scipy.stats import linregress

from wakeline.errors import WakelineError

pytestmark = pytest.mark.usefixtures("uncalibrated_models")


def test_trends(tmp_path):
    angles, rates = [0, 1, 2, 4], [0.03, 0.036, 0.039, 0.05]
    cases = {}
    for angle, rate in zip(angles, rates, strict=True):
        wake = gaussian_wake(lambda x, rate=rate: (1 / x, 0.3 + rate * x))
        cases[f"c{angle}"] = table_case(tmp_path, f"c{angle}", wake, parameters={"angle": angle})
    trend = {"of": "linear_growth.k", "against": "angle"}
    (row,) = analyse(tmp_path, cases, trends=[trend]).trends.itertuples()
    peer = linregress(angles, rates)
    assert (row.slope, row.intercept, row.correlation, row.p_value) == pytest.approx(
        peer[:4], rel=1e-3
    )
    with pytest.raises(WakelineError, match="Did you mean 'angle'"):
        analyse(tmp_path, cases, trends=[trend | {"against": "angel"}])
    assert analyse(tmp_path, cases, trends=[trend | {"cases": ["c0", "c1"]}]).said("trend_skipped")


def test_the_momentum_deficit_in_a_gradient_is_not_a_drag(tmp_path):
    cases = {}
    for name, slope in {"level": 0, "adverse": -0.1, "favourable": 0.1}.items():
        wake = gaussian_wake(base=lambda x, slope=slope: 10 + slope * x)
        cases[name] = table_case(tmp_path, name, wake, (4, 6, 8))
    asked = [
        {"of": name, "against": "pressure_gradient"}
        for name in ("drag_coefficient", "momentum_deficit")
    ]
    tables = analyse(tmp_path, cases, trends=asked, analysis={"plan": False})
    assert tables.trends["of"].tolist() == ["momentum_deficit"]
    assert "ask for its `momentum_deficit`" in tables.said("trend_skipped")
