"""A virtual PIV system: eddies for its snapshots, and its files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl
from scipy.ndimage import gaussian_filter
from scipy.special import ndtri

from wakeline.simulate.wakes import Array


def paired_eddies(
    count: int, shape: tuple[int, ...], size: float, random: np.random.Generator
) -> Array:
    """Snapshots by `shape`, correlated over `size` nodes, with no mean and unit variance.

    Each has its opposite among them, so that a few snapshots give the mean of thousands.
    """
    half = gaussian_filter(random.standard_normal((count // 2, *shape)), (0, *[size] * len(shape)))
    eddies = np.concatenate([half, -half])
    return np.asarray(random.permutation(eddies / eddies.std(axis=0, ddof=1)))


def even_normals(count: int, random: np.random.Generator) -> Array:
    """Evenly spread over the normal distribution, in random order."""
    values = ndtri((np.arange(count) + 0.5) / count)
    return np.asarray(random.permutation(values / values.std()))


def write_vectors(path: Path, header: str, columns: Mapping[str, Array], separator: str) -> None:
    """`header` must say that the data are synthetic. Without a line of names in it, it gets one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    table = pl.DataFrame({name: values.ravel() for name, values in columns.items()})
    with path.open("wb") as file:
        file.write(f"{header}\n".encode())
        table.write_csv(
            file, separator=separator, float_precision=4, include_header="DaVis" not in header
        )
