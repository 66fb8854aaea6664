"""One plane across the stream, on a grid over D."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import ndimage

from wakeline.array_type import Array

# For each symmetry: the signs that the image gives to y and z, and so to v and w.
_IMAGES = {"mirror_y": (-1, 1), "mirror_z": (1, -1), "half_turn": (-1, -1)}
_THINNED_NODES = 90  # chosen for speed: thinning leaves under twice as many along a side


@dataclass(frozen=True)
class PlaneGrid:
    """The measured quantities of one cross-plane. y and z are over D."""

    x: float  # m
    y: Array
    z: Array
    values: dict[str, Array]  # y by z, in SI units; NaN where nothing was measured
    step: float  # the spacing of the measurements; a map of points is coarser than its grid
    from_field: bool
    damped: bool = False  # whether the instrument damps the fluctuations
    stray_points: tuple[int, ...] = ()  # the rows of points.nc that were left out of a map
    bridged_share: float = 0.0  # of the nodes with a value: those that were interpolated in holes
    _splines: dict[str, tuple[Array, Array]] = field(default_factory=dict, init=False, repr=False)

    @property
    def nodes(self) -> tuple[Array, Array]:
        y, z = np.meshgrid(self.y, self.z, indexing="ij")
        return y, z

    @property
    def thinned(self) -> tuple[slice, slice]:
        """The slices that keep about one node per measurement, for fits and statistics."""
        strides = [
            max(round(self.step / np.median(np.diff(axis))), len(axis) // _THINNED_NODES, 1)
            for axis in (self.y, self.z)
        ]
        return slice(None, None, strides[0]), slice(None, None, strides[1])

    def with_values(self, **values: Array) -> "PlaneGrid":
        """Return a copy with quantities added or replaced."""
        return replace(self, values=self.values | values)

    def at(self, name: str, y: Array, z: Array) -> Array:
        """Interpolate the quantity `name` to points over D. NaN in holes and outside the plane.

        The splines are cubic, because linear interpolation would flatten a peak.
        """
        if name not in self._splines:
            values = self.values[name]
            empty = np.isnan(values)
            if empty.any():
                nearest = ndimage.distance_transform_edt(
                    empty, return_distances=False, return_indices=True
                )
                values = np.nan_to_num(values[tuple(nearest)])
            self._splines[name] = ndimage.spline_filter(values, mode="nearest"), empty.astype(float)
        spline, empty = self._splines[name]
        index = [
            np.interp(at, axis, np.arange(len(axis))) for at, axis in ((y, self.y), (z, self.z))
        ]
        interpolated = ndimage.map_coordinates(spline, index, mode="nearest", prefilter=False)
        known = np.ones(interpolated.shape, dtype=bool)
        if empty.any():
            known = ndimage.map_coordinates(empty, index, order=1, mode="nearest") < 1e-6
        for at, axis in ((y, self.y), (z, self.z)):
            known &= (at >= axis[0] - 1e-9) & (at <= axis[-1] + 1e-9)
        return np.where(known, interpolated, np.nan)

    def on(self, y: Array, z: Array) -> "PlaneGrid":
        """Interpolate every quantity to another grid."""
        nodes = np.meshgrid(y, z, indexing="ij")
        return replace(self, y=y, z=z, values={name: self.at(name, *nodes) for name in self.values})

    def completed(self, symmetry: str) -> "PlaneGrid":
        """Fill the nodes that were not measured with the plane's image under `symmetry`."""
        signs = dict(zip("vw", _IMAGES[symmetry], strict=True))
        axes = []
        for axis, sign in zip((self.y, self.z), signs.values(), strict=True):
            extent, step = np.abs(axis).max(), np.median(np.diff(axis))
            axes.append(
                np.linspace(-extent, extent, round(2 * extent / step) + 1) if sign < 0 else axis
            )
        whole = self.on(*axes)
        values = {}
        for name, measured in whole.values.items():
            parity = np.prod([signs.get(letter, 1) for letter in name])
            image = parity * measured[:: signs["v"], :: signs["w"]]
            values[name] = np.where(np.isnan(measured), image, measured)
        return replace(whole, values=_bridge_seam(values, axes, signs, self.step))


def _bridge_seam(
    values: dict[str, Array], axes: list[Array], signs: dict[str, int], step: float
) -> dict[str, Array]:
    """Interpolate across the strip between a half plane and its image, if there is one."""
    values = {name: array.copy(order="K") for name, array in values.items()}
    for dimension, (axis, sign) in enumerate(zip(axes, signs.values(), strict=True)):
        filled = np.isfinite(values["u"]).any(axis=1 - dimension)
        seam = np.flatnonzero(~filled & (np.abs(axis) <= step))
        if sign < 0 and len(seam) and seam[0] > 0:
            for array in values.values():
                grid_lines = np.moveaxis(array, dimension, 0)
                before, after = grid_lines[seam[0] - 1], grid_lines[seam[-1] + 1]
                grid_lines[seam] = np.linspace(before, after, len(seam) + 2)[1:-1]
    return values
