import os

import numpy as np
import pytest
import xarray as xr

from wakeline.files import QUICK_COPIES
from wakeline.results import datasets


def with_speeds(*speeds):
    return xr.Dataset({"u": ("point", np.array(speeds))}, attrs={"format_version": 1})


def test_a_saved_file_holds_what_xarray_would_write(tmp_path):
    variables = {
        "u": ("point", [1.5, np.nan], {"units": "m s-1"}),
        "used": ("point", [True, False]),
        "flags": ("point", ["", "σ"]),
        "count": ((), 3),
        "code": ("finding", np.array([], dtype=str)),
    }
    dataset = xr.Dataset(variables, attrs={"title": "a"})
    datasets.save(dataset, tmp_path / "ours.nc")
    dataset.to_netcdf(tmp_path / "plain.nc")
    ours, plain = (
        xr.load_dataset(tmp_path / f"{n}.nc", decode_cf=False) for n in ("ours", "plain")
    )
    xr.testing.assert_identical(ours, plain)


@pytest.fixture
def path(tmp_path, monkeypatch):
    """A dataset's path in a results folder that keeps quick copies."""
    monkeypatch.chdir(tmp_path)
    QUICK_COPIES.mkdir(parents=True)
    return tmp_path / "a.nc"


@pytest.mark.parametrize("damage", [lambda data: data[:-1] + b"?", lambda data: data[:30]])
def test_a_damaged_quick_copy_is_not_used(path, damage):
    datasets.save(with_speeds(1.0, 2.0), path)
    (copy,) = QUICK_COPIES.iterdir()
    copy.write_bytes(damage(copy.read_bytes()))
    assert datasets.load(path)["u"].values.tolist() == [1, 2]


def test_a_text_that_netcdf_cuts_short_gets_no_quick_copy(path):
    datasets.save(with_speeds(1.0).assign(flags=("point", ["a\0b"])), path)
    assert datasets.load(path)["flags"].item() == xr.load_dataset(path)["flags"].item()


def test_loading_again_shows_a_changed_file_and_not_a_callers_change(path):
    datasets.save(with_speeds(1.0, 2.0), path)
    datasets.load(path)["u"].values[0] = 9
    assert datasets.load(path)["u"].values.tolist() == [1, 2]

    before = path.stat()
    with_speeds(3.0, 4.0).to_netcdf(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert datasets.load(path)["u"].values.tolist() == [3, 4]
