import re

import numpy as np
import pytest
from helpers import Tables, invoke, run_stages

from wakeline.campaign.resolve import load_plan
from wakeline.drafting.draft import write_draft
from wakeline.errors import WakelineError
from wakeline.pipeline.preview import preview
from wakeline.report.tables.csv import build_tables

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

MAX_EDITED_LINES = 6
TUBES = ", ".join(f"{n + 2}: {2 * n} mm" for n in range(41))
STRESSES = ", ".join(f"{s}: m^2/s^2" for s in ("uu", "vv", "ww", "uv", "uw", "vw"))
# What a user types over the draft: the start of a line, and the value that the line gets.
EDITS = {
    "boulder-cylinder": {
        "body:": "{shape: cylinder, diameter: 12.7 mm}",
        "columns:": "{x: ELD Probe X axis, y: ELD Probe Y axis, pressure: Aux Dynamic Pressure}",
    },
    "delft-hotwire": {
        "body:": "{shape: airfoil, diameter: 100 mm}",
        "units:": "{y: mm}",
        "at:": "{x: 1 D}",
        "calibration:": "{files: 'Calibration_{u}', units: {u: m/s}, law: polynomial}",
    },
    "delft-piv": {
        "body:": "{shape: airfoil, diameter: 120 mm}",
        "units:": "{position: mm, velocity: m/s}",
        "axes:": "{x: x, y: y}\n        origin: {x: 115 mm, y: -14 mm}",
    },
    "iitk-cylinder": {
        "body:": "{shape: cylinder, diameter: 9.5 mm}",
        "columns: {y": "{y: 3, voltage: 4-}",
        "units:": "{x: D, y: mm}",
        "columns: {voltage": "{voltage: 2-}",
        "at: {x: FILL_IN,": "{x: 4 D, y: 1 D}",
    },
    "isu-rake": {
        "body:": "{shape: airfoil, diameter: 101 mm}",
        "units:": "{pressure: Pa}\n        columns: {static: 44}",
        "at:": "{x: 1 D}",
        "tubes:": f"{{{TUBES}}}",
    },
    "mycek-tidal": {
        "body:": "{shape: turbine, diameter: 0.7 m}",
        "inflow: &": "&inflow {speed: 0.8 m/s}",
        "units: {x: FILL_IN, y: D, u": "{x: D, y: D, u: U}",
        "units: {x: FILL_IN, y: D, t": "{x: D, y: D, turbulence_intensity: '%'}",
    },
    "nakayama-airfoil": {
        "body:": "{shape: airfoil, diameter: 24 in}",
        "generator:": "body\n    inflow: {speed: 30 m/s}",
        "units:": "{x: D, y: in, u: U, v: U, uu: U^2, vv: U^2}",
    },
    "ntnu-piv": {
        "body:": "{shape: cylinder, diameter: 50 mm}",
        "columns:": "{x: x_1, y: x_2, u: U_1}",
        "units:": "{position: m, velocity: m/s}",
    },
    "tum-turbine": {"body:": "{shape: turbine, diameter: 1.1 m}", "inflow:": "{speed: 5 m/s}"},
    "ucsb-discs": {
        "body:": "{shape: disc, diameter: 50 mm}",
        "instrument:": "pitot",
        "columns:": "{y: 2, pressure: 6-}",
        "units:": "{x: D, y: 3 mm, pressure: inH2O}",
    },
    "unh-turbine": {
        "body:": "{shape: rectangle, width: 1 m, height: 1 m}",
        "units:": f"{{y: 0.5 m, z: m, u: m/s, v: m/s, w: m/s, u_rms: m/s, {STRESSES}}}",
        "at:": "{x: 1 D}",
    },
}
# These large fields are only read, as `wakeline check` does, which keeps the test quick.
READING_EDITS = {
    "chow-vortex": {
        "body:": "{shape: airfoil, diameter: 48 in}",
        "units:": "{x: in, y: in, z: in, u: 170 ft/s}",
    },
    "les-disc": {
        "body:": "{shape: disc, diameter: 1 m}",
        "units:": "{x: D, y: D, z: D, u: m/s, v: m/s, w: m/s}",
    },
    "ntnu-sheared-turbine": {
        "body:": "{shape: turbine, diameter: 210 mm}",
        "columns:": "{x: X1, y: X3, u: U1, v: U3, uu: var_u1, vv: var_u3}",
        "units:": "{position: m, velocity: m/s}",
        "axes:": "{x: x, z: y}",
    },
    "odu-vortex": {"body:": "{shape: disc, diameter: 100 mm}", "at:": "{x: 546 mm}"},
}
# As the sets' authors describe them. Chow's three kinds of table are kept apart.
CASE_COUNTS = {
    "chow-vortex": 3,
    "delft-hotwire": 3,
    "iitk-cylinder": 4,
    "isu-rake": 2,
    "mycek-tidal": 2,
    "ucsb-discs": 2,
    "unh-turbine": 5,
}


def edit_draft(folder, raw, edits):
    """Draft a campaign and edit it. Check how many lines were changed or added, and the cases."""
    path = write_draft(folder, raw)
    draft = text = path.read_text(encoding="utf-8")
    with pytest.raises(WakelineError, match="blanks to fill in"):
        load_plan(folder, raw)
    for start, value in edits.items():
        line = rf"\1{start.split(':')[0]}: {value}"
        text, count = re.subn(rf"(?m)^( +){re.escape(start)}.*", line, text)
        assert count, start
    path.write_text(text, encoding="utf-8")
    edited = sum(line not in draft.splitlines() for line in text.splitlines())
    print(f"{raw.name}: {edited} lines edited")
    assert edited <= MAX_EDITED_LINES
    plan = load_plan(folder, raw)
    assert len(plan.cases) == CASE_COUNTS.get(raw.name, 1)
    return plan


@pytest.mark.parametrize("name", EDITS)
def test_a_draft_and_six_lines_give_a_campaign(raw_files_of, tmp_path, name):
    raw = raw_files_of(name)
    edit_draft(tmp_path, raw, EDITS[name])
    stations = Tables(build_tables(run_stages(tmp_path, raw, forecasts=False))).stations
    assert stations["base_speed"].between(0.3, 45).any()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("chow-vortex", "u: column 4"),
        ("les-disc", "160801 points"),
        ("ntnu-sheared-turbine", "of 118404 vectors"),
        ("odu-vortex", "mean u 1"),
    ],
)
def test_a_draft_and_six_lines_read_a_large_field(raw_files_of, tmp_path, name, expected):
    plan = edit_draft(tmp_path, raw_files_of(name), READING_EDITS[name])
    assert expected in "\n".join(preview(plan))


def test_init_marks_its_guesses_and_never_overwrites(tmp_path):
    for x in ("2", "3p5", "5", "8"):
        (tmp_path / f"wake_x{x}D.csv").write_text(
            "y [mm],u [m/s]\n" + "".join(f"{y},{10 - np.exp(-y * y)}\n" for y in range(-5, 6))
        )
    (tmp_path / "notes.txt").write_text("It rained.\n")
    assert invoke("init", tmp_path).returncode == 0
    draft = (tmp_path / "campaign.yaml").read_text()
    assert re.search(r'files: "wake_x\{x\}D.csv"  # guessed', draft)
    assert "#   notes.txt" in draft
    assert "line 6: body:" in invoke("check", tmp_path).stderr
    again = invoke("init", tmp_path)
    assert (again.returncode, (tmp_path / "campaign.yaml").read_text()) == (1, draft)


def test_speeds_against_an_angle_are_drafted_as_a_table(tmp_path):
    for x in (3, 5, 8):
        rows = "".join(f"{angle} {1 - np.exp(-(angle**2) / 99) / x}\n" for angle in range(-20, 21))
        (tmp_path / f"sim_{x}D.dat").write_text("# dir, U/U0\n" + rows)
    draft = write_draft(tmp_path).read_text()
    for line in ("instrument: table", "sim_{x}D.dat", 'angle: "dir,"', "inflow:"):
        assert line in draft
    assert " at:" not in draft


def test_a_time_series_with_a_flow_direction_is_not_drafted_as_a_table(tmp_path):
    samples = np.random.default_rng(0).normal(8, 1, (200, 2))
    np.savetxt(tmp_path / "x3D_y10mm.csv", samples, delimiter=",", header="u,dir", comments="")
    assert "instrument: hotwire" in write_draft(tmp_path).read_text()
