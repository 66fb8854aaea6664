"""Copies of small datasets in a form that is quick to read.

The netCDF library takes about a millisecond for each variable, and several jobs read each dataset.
A copy is named after the checksum of its netCDF file, so it is never out of date. Copies are kept
only where a run has made their folder, and one that is missing or damaged is simply not used.

A copy is its own checksum, one line of JSON, and then the bytes of the arrays. A pickle would be
shorter to write, but would let a results folder from someone else run code.
"""

import json
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from xxhash import xxh3_128_digest

from wakeline.errors import WakelineError
from wakeline.files import QUICK_COPIES, atomic, checksum
from wakeline.results.netcdf import FileContent, StoredVariable

_MAX_BYTES = 10e6  # chosen: a larger file's time goes to its numbers, and a copy would gain little
_CHECKSUM_BYTES = 16
_ZERO_CHARACTER = b"\\u0000"  # in JSON


def place_for(path: Path) -> Path | None:
    """Name the copy of a netCDF file, or give None if the file is to have no copy."""
    if QUICK_COPIES.is_dir() and path.stat().st_size <= _MAX_BYTES:
        return QUICK_COPIES / checksum(path)
    return None


def _pack(value: Any, arrays: BytesIO) -> Any:
    """Describe a text or an array for JSON. The numbers of an array are added to `arrays`."""
    if isinstance(value, str):
        return value
    array = np.asarray(value)
    if array.dtype.kind in "UO":
        return "str", array.shape, array.tolist()
    arrays.write(array.tobytes())
    return array.dtype.str, array.shape, array.nbytes


def _unpack(described: Any, arrays: BytesIO) -> Any:
    if isinstance(described, str):
        return described
    dtype, shape, texts_or_size = described
    if dtype == "str":
        return np.array(texts_or_size, dtype=str).reshape(shape)
    return np.frombuffer(arrays.read(texts_or_size), dtype).reshape(shape).copy()


def _pack_attributes(attributes: dict[str, Any], arrays: BytesIO) -> dict[str, Any]:
    return {name: _pack(value, arrays) for name, value in attributes.items()}


def _unpack_attributes(described: dict[str, Any], arrays: BytesIO) -> dict[str, Any]:
    values = {name: _unpack(own, arrays) for name, own in described.items()}
    return {name: own if isinstance(own, str) else own[()] for name, own in values.items()}


def write(content: FileContent, place: Path) -> None:
    """Keep a copy, if that is possible."""
    arrays = BytesIO()
    attributes = _pack_attributes(content.attributes, arrays)
    variables = {
        name: (own.dimensions, _pack(own.values, arrays), _pack_attributes(own.attributes, arrays))
        for name, own in content.variables.items()
    }
    line = json.dumps([attributes, variables]).encode()
    if _ZERO_CHARACTER in line:
        return  # netCDF ends a text there, so the copy would differ from the file
    whole = line + b"\n" + arrays.getvalue()
    with suppress(OSError, WakelineError), atomic(place) as scratch:
        scratch.write_bytes(xxh3_128_digest(whole) + whole)


def read(place: Path) -> FileContent | None:
    """Read a copy, if it is there and is whole."""
    try:
        stored = place.read_bytes()
    except OSError:
        return None
    known, whole = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if xxh3_128_digest(whole) != known:
        return None
    arrays = BytesIO(whole)
    described_attributes, described_variables = json.loads(arrays.readline())
    attributes = _unpack_attributes(described_attributes, arrays)
    variables = {
        name: StoredVariable(
            tuple(dimensions), _unpack(values, arrays), _unpack_attributes(own, arrays)
        )
        for name, (dimensions, values, own) in described_variables.items()
    }
    return FileContent(attributes, variables)
