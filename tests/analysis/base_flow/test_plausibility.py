"""Mistakes that still give numbers."""

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, gaussian_wake, table_case

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

CODES = {"implausible_width", "implausible_distance", "implausible_speed", "drag_far_from_thrust"}
CODES |= {"inflow_mismatch", "repeats_disagree", "temperature_as_pressure"}


def said(tables):
    return CODES & set(tables.findings["code"])


@pytest.mark.parametrize(
    ("units", "thrust", "speed", "code"),
    [
        ({}, 0.8, 10, None),
        ({"y": "0.5 mm"}, 0.8, 10, "implausible_width"),
        ({"y": "500 m"}, 0.8, 10, "implausible_width"),
        ({"x": "500 m"}, 0.8, 10, "implausible_distance"),
        ({"u": "mm/s"}, 0.8, 10, "implausible_speed"),
        ({}, 0.4, 10, "drag_far_from_thrust"),
        ({}, 0.8, 14, "inflow_mismatch"),
    ],
)
def test_a_wrong_unit_or_number(tmp_path, units, thrust, speed, code):
    case = table_case(tmp_path, "a", gaussian_wake(), [4, 6, 8], inflow={"speed": f"{speed} m/s"})
    case["sources"][0]["units"] |= units
    codes = said(analyse(tmp_path, {"a": case}, body={"thrust_coefficient": thrust}))
    assert code in codes if code else not codes


def test_two_files_for_one_place(tmp_path):
    case = table_case(tmp_path, "a", gaussian_wake(), [6])
    case["sources"] += table_case(tmp_path, "b", gaussian_wake(base=lambda x: 12), [6])["sources"]
    assert said(analyse(tmp_path, {"a": case})) == {"repeats_disagree"}


@pytest.mark.parametrize(("swing", "expected"), [(0.01, {"temperature_as_pressure"}), (1, set())])
def test_a_temperature_among_the_tubes(tmp_path, swing, expected):
    noise = np.random.default_rng(0).standard_normal((50, 2))
    pd.DataFrame(noise * (1, swing) + (60, 22), columns=["a", "b"]).to_csv(tmp_path / "a.csv")
    source = {"instrument": "pitot", "files": "a.csv", "tubes": {"a": "0 D", "b": "1 D"}}
    source |= {"at": {"x": "4 D", "y": "0 D"}, "units": {"pressure": "Pa"}}
    assert said(analyse(tmp_path, {"a": {"generator": "body", "sources": [source]}})) == expected
