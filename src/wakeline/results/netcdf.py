"""Wakeline's own datasets to and from netCDF, stored as xarray stores them.

xarray takes about 1 ms to read a variable and 3 ms to write one, however small. A case has some
hundreds of variables, so that was three quarters of the time of a small case. These functions
know only what the stages write: numbers, booleans and text, with nothing packed or masked.
"""

from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np
import xarray as xr


class StoredVariable(NamedTuple):
    dimensions: tuple[str, ...]
    values: np.ndarray
    attributes: dict[str, Any]


class FileContent(NamedTuple):
    """A dataset in the form that it has in a file."""

    attributes: dict[str, Any]
    variables: dict[str, StoredVariable]


def _as_characters(texts: np.ndarray) -> np.ndarray:
    encoded = np.array([str(text).encode() for text in texts], dtype=bytes)
    return encoded.view("S1").reshape(len(texts), encoded.itemsize)


def _encode_variable(name: str, variable: xr.Variable) -> StoredVariable:
    values, attributes = variable.values, dict(variable.attrs)
    dimensions = tuple(map(str, variable.dims))
    # The CF conventions want a coordinate's text as characters.
    if values.dtype.kind in "UO" and dimensions == (name,):
        values = _as_characters(values)
        dimensions += (f"string{values.shape[1]}",)
        attributes["_Encoding"] = "utf-8"
    elif values.dtype == bool:
        values = values.astype("i1")
        attributes["dtype"] = "bool"
    return StoredVariable(dimensions, values, attributes)


def encode(dataset: xr.Dataset) -> FileContent:
    """Give a dataset the form that it has in a file."""
    # In the order of `decode`, so that a file which is read and written again keeps its bytes.
    names = map(str, [*dataset.data_vars, *dataset.coords])
    variables = {name: _encode_variable(name, dataset.variables[name]) for name in names}
    return FileContent(dict(dataset.attrs), variables)


def _decode_variable(stored: StoredVariable) -> xr.Variable:
    dimensions, values, attributes = stored.dimensions, stored.values, dict(stored.attributes)
    if attributes.pop("dtype", None) == "bool":
        values = values.astype(bool)
    elif encoding := attributes.pop("_Encoding", None):
        texts = [row.tobytes().rstrip(b"\0").decode(encoding) for row in values]
        values, dimensions = np.array(texts, dtype=object), dimensions[:1]
    return xr.Variable(dimensions, values, attributes, fastpath=True)


def decode(content: FileContent) -> xr.Dataset:
    """Make the dataset that xarray would read from a file with this content."""
    variables = {name: _decode_variable(stored) for name, stored in content.variables.items()}
    # Like xarray, list the coordinates last.
    names = [name for name, variable in variables.items() if variable.dims == (name,)]
    coordinates = {name: variables.pop(name) for name in names}
    return xr.Dataset(variables, coordinates, content.attributes)


def _define(file: netCDF4.Dataset, name: str, stored: StoredVariable) -> Any:
    """Add an empty variable to the file."""
    dtype = stored.values.dtype
    # The CF conventions allow no missing values in a coordinate.
    fill_value = np.nan if dtype.kind == "f" and stored.dimensions != (name,) else None
    kind: Any = str if dtype.kind in "UO" else dtype
    variable = file.createVariable(name, kind, stored.dimensions, fill_value=fill_value)
    variable.setncatts(stored.attributes)
    return variable


def write(content: FileContent, path: Path) -> None:
    sizes: dict[str, int] = {}
    for stored in content.variables.values():
        sizes.update(zip(stored.dimensions, stored.values.shape, strict=True))
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(content.attributes)
        for dimension in sorted(sizes):
            file.createDimension(dimension, sizes[dimension])
        # All are defined before any is filled, or the library would rewrite its index each time.
        defined = [(_define(file, name, own), own) for name, own in content.variables.items()]
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        for variable, stored in defined:
            if stored.values.size:
                variable[...] = stored.values


def _read_variable(variable: Any, sizes: dict[str, int]) -> StoredVariable:
    attributes = variable.__dict__
    attributes.pop("_FillValue", None)
    shape = [sizes[dimension] for dimension in variable.dimensions]
    values = np.asarray(variable[...]) if all(shape) else np.empty(shape, variable.dtype)
    values = values.astype(variable.dtype, copy=False)
    return StoredVariable(variable.dimensions, values, attributes)


def read(path: Path) -> FileContent:
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        file.set_auto_chartostring(False)
        sizes = {name: len(dimension) for name, dimension in file.dimensions.items()}
        variables = {name: _read_variable(own, sizes) for name, own in file.variables.items()}
        return FileContent(file.__dict__, variables)
