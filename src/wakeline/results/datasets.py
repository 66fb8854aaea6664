"""Building, saving and opening the netCDF datasets that pass between stages."""

import errno
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wakeline import __version__
from wakeline.errors import WakelineError
from wakeline.files import atomic
from wakeline.results import netcdf, quick_copies
from wakeline.results.findings import Finding
from wakeline.results.json_text import to_json
from wakeline.results.variables import VARIABLES as SHARED_VARIABLES
from wakeline.results.variables import Declarations

FORMAT_VERSION = 1
Variables = dict[str, Any]


class _Input(NamedTuple):
    input_file: str
    input_checksum: str


def along(dimension: str, columns: Mapping[str, Any] | pd.DataFrame) -> Variables:
    """Turn columns of equal length into variables along one dimension."""
    variables = {}
    for name, column in columns.items():
        values = np.asarray(column)
        variables[str(name)] = (dimension, values.astype(str) if values.dtype == object else values)
    return variables


def records(dimension: str, kind: Any, rows: Sequence[tuple[Any, ...]]) -> Variables:
    """Turn named tuples of the class `kind` into one variable for each field.

    A `float` field gives numbers and any other field gives text, even if there are no rows.
    """
    columns = {}
    for index, (name, field_type) in enumerate(kind.__annotations__.items()):
        dtype = float if field_type is float else str
        columns[name] = np.array([row[index] for row in rows], dtype=dtype)
    return along(dimension, columns)


def _attributes(name: str, declared: Declarations) -> dict[str, str]:
    """Look up the CF attributes of one variable."""
    if name not in declared:
        raise LookupError(
            f"The variable '{name}' is not declared. Give its unit and long name in the "
            "variables.py beside the stage that writes it. If an earlier stage declares it, add "
            "that stage's VARIABLES to this stage's DECLARATIONS."
        )
    units, long_name = declared[name]
    if not units:
        return {"long_name": long_name}
    return {"long_name": long_name, "units": units}


def inputs(checksums: Mapping[str, str]) -> Variables:
    """Turn the names and checksums of a dataset's input files into variables."""
    return records("input", _Input, list(checksums.items()))


def with_inputs(dataset: xr.Dataset, checksums: Mapping[str, str]) -> xr.Dataset:
    """Return the dataset with these files as its whole list of inputs."""
    described = {
        name: (dimension, values, _attributes(name, SHARED_VARIABLES))
        for name, (dimension, values) in inputs(checksums).items()
    }
    return dataset.drop_dims("input", errors="ignore").assign(described)


def without_provenance(dataset: xr.Dataset) -> xr.Dataset:
    """Return the dataset without its list of input files and its record `resolved`."""
    stripped = dataset.drop_vars(_Input._fields, errors="ignore")
    stripped.attrs = {name: value for name, value in dataset.attrs.items() if name != "resolved"}
    return stripped


def build(
    title: str,
    case: str,
    synthetic: bool,
    variables: Variables,
    findings: Iterable[Finding],
    settings: Mapping[str, Any],
    *,
    declared: Declarations,
    **attributes: str | float,
) -> xr.Dataset:
    """Build one stage's dataset, with its findings, long names, units and provenance.

    `declared` is the DECLARATIONS of the stage's variables.py. The variables that all stages share
    need not be in it. A finding that is given twice is kept once.
    """
    dataset = xr.Dataset(variables | records("finding", Finding, list(dict.fromkeys(findings))))
    known = SHARED_VARIABLES | declared
    for name, variable in dataset.variables.items():
        variable.attrs = _attributes(str(name), known)
    dataset.attrs = {
        "Conventions": "CF-1.11",
        "title": f"{title}: {case}",
        "source": "synthetic data" if synthetic else "measurement",
        "history": f"written by Wakeline {__version__}",
        "wakeline_version": __version__,
        "format_version": FORMAT_VERSION,
        "case": case,
        "synthetic": int(synthetic),
        "settings": to_json(settings),
        **attributes,
    }
    return dataset


def frame(dataset: xr.Dataset, dimension: str) -> pd.DataFrame:
    """Collect the variables whose only dimension is `dimension` into a table."""
    return pd.DataFrame(
        {name: v.values for name, v in dataset.variables.items() if v.dims == (dimension,)}
    )


def settings(dataset: xr.Dataset) -> dict[str, Any]:
    """Read the settings that the dataset was made with."""
    return dict(json.loads(dataset.attrs["settings"]))


def save(dataset: xr.Dataset, path: Path | str) -> None:
    """Write the dataset as netCDF. The file appears only when it is complete."""
    content = netcdf.encode(dataset)
    with atomic(path) as scratch:
        try:
            netcdf.write(content, scratch)
        except (RuntimeError, PermissionError) as error:  # how the library reports a full disk
            raise OSError(errno.EIO, "cannot be written", str(path)) from error
    if place := quick_copies.place_for(Path(path)):
        quick_copies.write(content, place)


def _read_own_file(path: Path) -> xr.Dataset:
    place = quick_copies.place_for(path)
    content = quick_copies.read(place) if place else None
    return netcdf.decode(content or netcdf.read(path))


def load(path: Path | str, read: Callable[[Path], xr.Dataset] = _read_own_file) -> xr.Dataset:
    """Read a whole dataset into memory, and refuse one with another format version.

    A file that another program may have saved needs xarray's own reader as `read`.
    """
    path = Path(path).resolve()
    try:
        dataset = read(path)
    except OSError as error:
        message = f"cannot be opened ({error.strerror}). Delete it and run again."
        raise WakelineError(path, message) from error
    version = dataset.attrs.get("format_version")
    if version != FORMAT_VERSION:
        raise WakelineError(
            path,
            f"has format version {version}, and this Wakeline reads {FORMAT_VERSION}. "
            "Upgrade Wakeline, or choose another results folder.",
        )
    return dataset
