"""Wakeline's quick reader and writer, held against xarray's."""

import numpy as np
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeline.results import netcdf, quick_copies

TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=5)


def of_every_kind(texts, numbers):
    grid = np.reshape(numbers * len(texts), (len(texts), len(numbers))).astype(float)
    variables = {
        "name": ("name", np.array(texts, dtype=str), {"long_name": "Düse"}),
        "message": ("finding", np.array(texts, dtype=str)),
        "x": ("x", np.arange(len(numbers)) / 2),
        "u": (("name", "x"), grid, {"units": "m s-1"}),
        "turned": (("x", "name"), np.sign(grid).T.astype("f4")),
        "used": (("name", "x"), grid > 0),
        "count": ("x", np.arange(len(numbers))),
        "single": ((), 9.969209968386869e36),  # the library's own mark of a missing value
        "flag": ((), True),
        "word": ((), "λ"),
    }
    return xr.Dataset(variables, attrs={"format_version": 1, "case": "é", "limit": np.nan})


def assert_same(first, second):
    xr.testing.assert_identical(first, second)
    assert all(first[name].dtype == second[name].dtype for name in first.variables)


@settings(max_examples=10, phases=["generate"])  # shrinking takes long with files
@given(st.lists(TEXT, max_size=3, unique=True), st.lists(st.floats(), max_size=3))
def test_the_files_and_the_datasets_are_those_of_xarray(tmp_path_factory, texts, numbers):
    folder, dataset = tmp_path_factory.mktemp("netcdf"), of_every_kind(texts, numbers)
    ours, theirs = folder / "ours.nc", folder / "theirs.nc"
    netcdf.write(netcdf.encode(dataset), ours)
    dataset.to_netcdf(theirs, encoding={"name": {"dtype": "S1"}, "x": {"_FillValue": None}})
    assert_same(xr.load_dataset(ours, decode_cf=False), xr.load_dataset(theirs, decode_cf=False))

    quick_copies.write(netcdf.encode(dataset), folder / "copy")
    for content in (netcdf.read(ours), quick_copies.read(folder / "copy")):
        read, expected = netcdf.decode(content), xr.load_dataset(theirs)
        assert_same(read, expected)
        assert list(read.variables) == list(expected.variables)
        assert repr(read.attrs) == repr(expected.attrs)
        netcdf.write(netcdf.encode(read), folder / "again.nc")
        assert (folder / "again.nc").read_bytes() == ours.read_bytes()
