import tracemalloc

import h5py
import numpy as np
import pandas as pd
import pytest
from helpers import write_campaign
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from wakeline.campaign.resolve import load_plan
from wakeline.campaign.schema.hotwire import Probe
from wakeline.errors import WakelineError
from wakeline.formats.arrays import as_table
from wakeline.formats.text_tables import text_blocks
from wakeline.instruments.hotwire.multi_wire import components
from wakeline.instruments.stage import reduce_points
from wakeline.results import datasets

NU = 1.5e-5
FLUID = {"density": "1.2 kg/m^3", "kinematic_viscosity": f"{NU} m^2/s"}
SOURCE = {"instrument": "hotwire", "files": "a*", "at": {"x": "1 m", "y": "0 m"}}
SPEEDS = SOURCE | {"units": {"u": "m/s", "y": "mm"}}
KNOWN = np.array([0, 2, 3, 4, 6, 8, 10, 13, 16, 20.0])
NOISE = np.random.default_rng(0).standard_normal(4000)


def king(speed):
    return np.sqrt(1.4 + 0.8 * speed**0.45)


def write(path, **columns):
    pd.DataFrame(columns).to_csv(path, index=False)


def calibration(folder, name="cal.csv", voltage=None, **keys):
    write(folder / name, u=KNOWN, voltage=king(KNOWN) if voltage is None else voltage)
    return {"files": name, "units": {"u": "m/s"}, **keys}


def reduce(folder, source, fluid=FLUID):
    cases = {"a": {"generator": "body", "sources": [source]}}
    case = load_plan(write_campaign(folder, cases, fluid=fluid)).cases["a"]
    return reduce_points(case.recordings["points"], case.analysis)


def point(folder, source, **options):
    result = reduce(folder, source, **options)
    (row,) = datasets.frame(result, "point").itertuples()
    return row, set(result["code"].values)


def gaussian_spectrum(count, rate, time, rms, seed=1):
    """R(τ) = exp(−π τ² / 4T²), whose integral is T, and ⟨(∂u/∂t)²⟩ = π rms² / 2T²."""
    frequency = np.fft.rfftfreq(count, 1 / rate)
    density = 4 * rms**2 * time * np.exp(-4 * np.pi * (frequency * time) ** 2)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(frequency)))
    return np.fft.irfft(np.sqrt(density * rate * count / 2) * phases * (frequency > 0))


def binary(folder, samples, rate, **keys):
    samples.astype("<f8").tofile(folder / "a.bin")
    return SPEEDS | {
        "binary": {"type": "float64"},
        "columns": {"u": 1},
        "sample_rate": f"{rate} Hz",
        **keys,
    }


@pytest.mark.parametrize(("noise", "keys"), [(0, {}), (0.01, {"low_pass": "4 kHz"})])
def test_a_known_spectrum_gives_its_variance_and_scales(tmp_path, noise, keys):
    time, rms, speed = 1e-3, 0.5, 10
    u = speed + gaussian_spectrum(2**18, 20000, time, rms)
    u += 0.1 * noise * np.random.default_rng(2).standard_normal(len(u))
    result = reduce(tmp_path, binary(tmp_path, u, 20000, **keys))
    (found,) = datasets.frame(result, "point").itertuples()
    dissipation = 15 * NU * np.pi * rms**2 / (2 * time**2 * speed**2)
    taylor = speed * time * np.sqrt(2 / np.pi)
    assert found.uu == pytest.approx(rms**2, rel=0.02)
    assert result["spectrum"].fillna(0).integrate("frequency")[0] == pytest.approx(rms**2, rel=0.02)
    assert (found.integral_scale, found.dissipation) == pytest.approx(
        (speed * time, dissipation), rel=0.02
    )
    assert (found.taylor_scale, found.taylor_reynolds) == pytest.approx(
        (taylor, rms * taylor / NU), rel=0.02
    )
    assert found.kolmogorov_scale == pytest.approx((NU**3 / dissipation) ** 0.25, rel=0.02)
    assert found.dissipation_coefficient == pytest.approx(
        dissipation * speed * time / rms**3, rel=0.03
    )
    assert (found.u_skewness, found.u_flatness) == pytest.approx((0, 3), abs=0.1)
    assert np.isnan(found.peak_frequency)
    assert found.flags == ""


@pytest.mark.parametrize("cause", ["slow", "noisy", "filtered"])
def test_dissipation_that_is_not_resolved_is_withheld(tmp_path, cause):
    white = np.random.default_rng(3).standard_normal(2**16)
    smooth = gaussian_spectrum(2**16, 20000, 1e-3, 0.5)
    u = {
        "slow": 0.2 * lfilter([1], [1, -0.9], white),
        "noisy": smooth + 0.05 * white,
        "filtered": smooth,
    }
    keys = {"low_pass": "400 Hz"} if cause == "filtered" else {}
    found, codes = point(tmp_path, binary(tmp_path, 10 + u[cause], 20000, **keys))
    assert np.isnan([found.dissipation, found.taylor_reynolds, found.dissipation_coefficient]).all()
    assert found.integral_scale > 0
    assert "dissipation_not_resolved" in codes


def test_the_low_pass_removes_a_tone_and_the_peak_is_the_other(tmp_path):
    t = np.arange(20000) / 1e4
    u = 10 + np.sin(2 * np.pi * 123 * t) + 0.3 * np.sin(2 * np.pi * 4000 * t)
    found, _ = point(tmp_path, binary(tmp_path, u, 10000, low_pass="2.5 kHz"))
    assert (found.uu, found.peak_frequency) == pytest.approx((0.5, 123), rel=0.005)


@pytest.mark.parametrize(
    ("time", "rate"),
    [
        (np.round(np.arange(4000) / 10240, 6), 10240),
        (np.round(np.arange(4000) / 10240, 3), 10240),
        (np.arange(4000.0), np.nan),  # a placeholder
        (np.arange(4000) / 1000 + (np.arange(4000) > 2000), np.nan),
    ],
)
def test_the_rate_is_from_the_whole_time_column(tmp_path, time, rate):
    write(tmp_path / "a.csv", **{"time [s]": time, "u": 10 + NOISE})
    found, codes = point(tmp_path, SPEEDS)
    assert found.sample_rate == pytest.approx(rate, rel=2e-3, nan_ok=True)
    assert ("no_sample_rate" in codes) == np.isnan(rate)
    assert found.u_se == pytest.approx(1 / np.sqrt(4000), rel=0.1)


@pytest.mark.parametrize("way", ["table", "recordings", "coefficients", "polynomial", "offset"])
def test_each_way_of_calibrating_converts_each_sample(tmp_path, way):
    u, shift = 10 + 1.5 * NOISE, 1.6 * (way == "offset")
    write(tmp_path / "a.csv", voltage=king(u) - shift)
    for speed in KNOWN:
        write(tmp_path / f"cal_{speed:g}", voltage=king(speed) + np.array([-0.01, 0.01]))
    table = calibration(tmp_path, voltage=king(KNOWN) - shift)
    given = {
        "table": table,
        "recordings": table | {"files": "cal_{u}"},
        "coefficients": {"coefficients": {"A": 1.4, "B": 0.8, "n": 0.45}},
        "polynomial": table | {"law": "polynomial"},
        "offset": table | {"voltage_offset": "1.6 V"},
    }
    found, _ = point(tmp_path, SOURCE | {"calibration": given[way]})
    exact = 2e-3 if way == "polynomial" else 1e-6  # a quartic is not King's law
    assert (found.u, found.u_rms) == pytest.approx((u.mean(), u.std(ddof=1)), rel=exact)


def test_a_warmer_stream_is_corrected_or_else_named(tmp_path):
    u = 10 + NOISE
    write(tmp_path / "a.csv", **{"voltage": king(u) * np.sqrt(195 / 200), "temperature [degC]": 25})
    source = SOURCE | {"calibration": calibration(tmp_path, temperature="20 degC")}
    found, _ = point(tmp_path, source | {"probe": {"wire_temperature": "220 degC"}})
    assert found.u == pytest.approx(u.mean(), rel=1e-6)
    assert "temperature_not_corrected" in point(tmp_path, source)[1]


@pytest.mark.parametrize("timed", [False, True])
def test_drift_between_two_calibrations_is_interpolated(tmp_path, timed):
    shares = {1: 0, 2: 0.5, 10: 1} if not timed else {1: 1, 2: 0.2, 10: 0}
    for y, share in shares.items():
        clock = {"time [s]": 600 * share + np.arange(4000) / 1e3} if timed else {}
        write(tmp_path / f"a{y}", voltage=king((10 + NOISE) / (1 + 0.05 * share)), **clock)
    calibration(tmp_path, "later.csv", king(KNOWN / 1.05))
    source = SPEEDS | {"files": "a{y}", "calibration": calibration(tmp_path, after="later.csv")}
    result = reduce(tmp_path, source)
    assert result["u"].values == pytest.approx(10 + NOISE.mean(), rel=1e-6)
    assert result["value"].values[-1] == pytest.approx(0.05)
    assert "warning" in result["severity"].values[result["code"] == "calibration_drift"]


@pytest.mark.parametrize(
    ("voltage", "law", "flag", "used"),
    [
        (king(10 + NOISE), "king", "", True),
        (np.round(king(10 + 0.03 * NOISE), 3), "king", "", True),  # a few steps of the converter
        (1e-3 * NOISE, "king", "dead", False),
        (1e-3 * NOISE, "polynomial", "dead", False),
        (np.full(4000, king(10)), "king", "dead", False),
        (king(np.minimum(10 + NOISE, 11)), "king", "clipped", False),
        (king(10 + NOISE + np.linspace(-0.25, 0.25, 4000)), "king", "drifting", True),
        (king(10 + NOISE[:30]), "king", "short_record", True),
        (king(19 + NOISE), "king", "out_of_calibration", True),
        (king(19 + NOISE), "polynomial", "out_of_calibration", False),
        (
            np.where(np.arange(4000) == 9, 0, king(10 + NOISE)),
            "polynomial",
            "out_of_calibration",
            False,
        ),
        (np.where(np.arange(4000) == 9, np.nan, king(10 + NOISE)), "king", "blank_samples", True),
    ],
)
def test_doubtful_records(tmp_path, voltage, law, flag, used):
    write(tmp_path / "a.csv", voltage=voltage, counter=1)
    found, codes = point(tmp_path, SOURCE | {"calibration": calibration(tmp_path, law=law)})
    assert (found.flags, found.used) == (flag, used)
    assert not flag or flag in codes
    assert not found.u > 20


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"columns": {"voltage": 1}}, "Voltages need one"),
        ({}, "or a `calibration` for voltages"),
        ({"calibration": {"law": "king"}}, "either `files` or `coefficients`"),
        ({"calibration": {"files": "cal.csv"}}, "has no unit"),
        ({"calibration": {"law": "polynomial", "coefficients": [1, 2]}}, "gives nonsense"),
        ({"calibration": {"files": "low.csv", "units": {"u": "m/s"}}}, "voltage_offset"),
        ({"calibration": {"files": "back.csv", "units": {"u": "m/s"}}}, "does not rise"),
    ],
)
def test_a_calibration_that_cannot_work_is_refused(tmp_path, keys, message):
    write(tmp_path / "a.csv", voltage=king(10 + NOISE))
    for name, voltage in (
        ("cal", king(KNOWN)),
        ("low", king(KNOWN) - 1.8),
        ("back", 4 - king(KNOWN)),
    ):
        calibration(tmp_path, f"{name}.csv", voltage)
    with pytest.raises(WakelineError, match=message):
        reduce(tmp_path, SOURCE | keys)


def cooled(velocity, wires, k, h):
    """The axial speed that cools each wire as much, from its direction and its normal."""

    def effective(flow, along, normal):
        binormal = np.cross(along, normal)
        return np.sqrt((flow @ normal) ** 2 + (k * flow @ along) ** 2 + (h * flow @ binormal) ** 2)

    axis = np.array([1.0, 0, 0])
    pairs = zip(wires, np.roll(wires, -1, axis=0), strict=True)
    return np.column_stack([effective(velocity, a, n) / effective(axis, a, n) for a, n in pairs])


def slanted(tilt, azimuths):
    tilt, azimuths = np.radians(tilt), np.radians(azimuths)
    return np.array(
        [[np.cos(tilt), np.sin(tilt) * np.cos(a), np.sin(tilt) * np.sin(a)] for a in azimuths]
    )


TRIPLE = slanted(54.7356103, [150, 30, 270])


@given(
    st.floats(2, 40), st.floats(-0.35, 0.35), st.floats(-0.35, 0.35), st.sampled_from([0, 90, 180])
)
def test_x_and_triple_wires_return_known_velocities(u, v, w, roll):
    probe, velocity = Probe(roll=f"{roll} deg"), u * np.array([[1, v, w]])
    wires = slanted(54.7356103, np.array([150, 30, 270]) + roll)
    found, outside = components(cooled(velocity, wires, 0.15, 1.02), probe)
    assert np.hstack([found[name] for name in "uvw"]) == pytest.approx(velocity[0], abs=1e-5)
    assert outside == 0
    name, in_plane = ("w", [1, 0, 1]) if roll == 90 else ("v", [1, 1, 0])
    found, _ = components(
        cooled(velocity * in_plane, slanted(45, [roll, roll + 180]), 0.2, 1), probe
    )
    assert found == pytest.approx({"u": u, name: u * {"v": v, "w": w}[name]}, abs=1e-5)


def test_a_triple_wire_gives_the_stresses_and_counts_what_is_outside_its_cone(tmp_path):
    stresses = [[1, -0.3, 0.1], [-0.3, 0.5, 0], [0.1, 0, 0.4]]
    velocity = np.random.default_rng(4).multivariate_normal([10, 0.5, -0.2], stresses, 4000)
    velocity[:8] = [10, 0, -6.5]
    write(
        tmp_path / "a.csv",
        **dict(zip("ABC", king(cooled(velocity, TRIPLE, 0.15, 1.02)).T, strict=True)),
    )
    columns = {"voltage": ["A", "B", "C"]}
    write(tmp_path / "cal.csv", u=KNOWN, A=king(KNOWN), B=king(KNOWN), C=king(KNOWN))
    given = {"files": "cal.csv", "columns": columns, "units": {"u": "m/s"}}
    found, codes = point(tmp_path, SOURCE | {"columns": columns, "calibration": given})
    assert (found.u, found.v, found.w) == pytest.approx(velocity.mean(axis=0), rel=1e-5)
    expected = np.cov(velocity.T)[np.triu_indices(3)]
    assert (found.uu, found.uv, found.uw, found.vv, found.vw, found.ww) == pytest.approx(
        expected, abs=1e-5
    )
    assert found.outside_cone_share == 8 / 4000
    assert "outside_cone" in codes


def traverse(folder, layout, count):
    folder.mkdir()
    y = np.arange(count)
    samples = np.round(10 + 0.01 * y[:, None] + np.resize(NOISE, 10000), 3)
    if layout == "files":
        for i in y:
            write(folder / f"a{i}", u=samples[i])
        return SPEEDS | {"files": "a{y}"}
    if layout == "down":
        write(folder / "a", y=np.repeat(y, 10000), u=samples.ravel())
        return SPEEDS | {"columns": {"y": "y", "u": "u"}}
    if layout == "along":
        np.savetxt(folder / "a", np.column_stack([y, samples]), "%g")
        return SPEEDS | {"columns": {"y": 1, "u": "2-"}}
    with h5py.File(folder / "a", "w") as file:
        file.update({"y": y, "u": samples})
    return SPEEDS


@pytest.mark.parametrize("layout", ["files", "down", "along", "hdf5"])
def test_memory_does_not_grow_with_the_traverse(tmp_path, monkeypatch, layout):
    monkeypatch.setattr(text_blocks, "BLOCK_BYTES", 50_000)
    monkeypatch.setattr(as_table, "VALUES_IN_A_PART", 15_000)
    peaks = []
    for count in (2, 12, 48):  # the first run only loads the libraries
        source = traverse(tmp_path / str(count), layout, count) | {"sample_rate": "1 kHz"}
        tracemalloc.start()
        result = reduce(tmp_path / str(count), source)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert result["samples"].values.tolist() == [10000] * 48
    assert np.diff(result["u"]) == pytest.approx(0.01)
    assert peaks[2] - peaks[1] < 36 * 10000 * 8 / 10  # a tenth of the further samples
