import pytest
from hypothesis import given
from hypothesis import strategies as st

from wakeline.campaign.patterns import capture, find_files


@pytest.mark.parametrize(
    ("pattern", "text", "captured"),
    [
        ("x{x}D_shift{y}mm.csv", "x9.5D_shift-50mm.csv", {"x": 9.5, "y": -50}),
        ("*{x}.csv", "run120.csv", {"x": 120}),
        ("*{x}.csv", "run2_1.25.csv", {"x": 1.25}),
        ("a*{x}.csv", "a7.csv", {"x": 7}),
        ("[a]+{b}({x}).csv", "[a]+{b}(3).csv", {"x": 3}),
        ("a.{x}", "ab3", None),
        ("*{x}.csv", "deep/3.csv", None),
        ("{x}/{x}.csv", "3/4.csv", None),
    ],
)
def test_capture(pattern, text, captured):
    assert capture(pattern, text) == captured


@given(st.decimals(-999, 999, places=2), st.integers(-999, 999), st.text("ab_ [](.", max_size=5))
def test_numbers_come_back_from_a_name(x, y, junk):
    assert capture("*_{x}_y{y}.dat", f"{junk}_{x}_y{y}.dat") == {"x": float(x), "y": y}


def test_files_are_found_under_odd_folders_and_near_misses_are_kept_apart(tmp_path):
    root = tmp_path / "a [1] {b}"
    for name in ("x3/p.csv", "x4.5/p.csv", "x5_old/p.csv", "x6/other.txt"):
        (root / name).parent.mkdir(parents=True)
        (root / name).touch()
    matches, near = find_files("x{x}/*.csv", root)
    assert [captured for _, captured in matches] == [{"x": 3}, {"x": 4.5}]
    assert near == ["x5_old/p.csv"]
    absolute = find_files(f"{root}/x{{x}}/p.csv", tmp_path / "elsewhere")[0]
    assert absolute == [(f"{root}/{name}", captured) for name, captured in matches]


@pytest.mark.parametrize(
    ("text", "number"),
    [("3p5", 3.5), ("3,5", 3.5), ("m20", -20), ("+20", 20), ("007", 7), ("m0p5", -0.5)],
)
def test_numbers_as_people_name_files(text, number):
    assert capture("run_y{y}mm.csv", f"run_y{text}mm.csv") == {"y": number}
