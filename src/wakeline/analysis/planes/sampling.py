"""The sampling errors of a PIV cross-plane's ring means.

All nodes share their snapshots, and one eddy covers many nodes, so their errors do not average out
as independent errors would. The error of a mean of snapshots has the same pattern in space as the
fluctuation of one snapshot. Each snapshot, scaled to the standard errors, is therefore one possible
error of the mean field.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from wakeline.analysis.planes.locate_wake import LocatedWake
from wakeline.analysis.planes.plane_grid import PlaneGrid
from wakeline.analysis.planes.polar import Polar, polar_places
from wakeline.analysis.survey.meander import sampled_stations
from wakeline.analysis.survey.survey import SAME_STATION, Survey, lateral_axis
from wakeline.array_type import Array

_MAX_SNAPSHOTS = 100  # chosen for speed: so many give a standard error to 7 %
_MIN_SNAPSHOTS = 10  # chosen: with fewer, a standard error is uncertain by a quarter or more
# The integral length of the eddies where no snapshots show it, in σ. Chosen: the eddies that hold
# most of a wake's energy are a little smaller than its width.
ASSUMED_EDDY_LENGTH = 0.7
_ASSUMED_NODES = np.linspace(-7, 7, 57)  # in σ; wider than the rings, and finer than the eddies


class Eddies(NamedTuple):
    """Fluctuations of the streamwise velocity at some nodes of a cross-plane."""

    places: Array  # nodes by y/D and z/D
    fluctuations: Array  # snapshots by nodes, in any unit


class RingErrors(NamedTuple):
    """Possible errors of the ring means, as snapshots by rings. Speeds are over the base speed."""

    deficit: Array
    swirl: Array
    level: float  # the part of the base speed's relative error that `deficit` includes

    def repeats(self, polar: Polar) -> list[Polar]:
        """List the ring means that repeats of the measurement could give."""
        deficits, swirls = polar.mean("deficit") + self.deficit, polar.mean("w") + self.swirl
        return [
            Polar(polar.r, {"deficit": deficit[:, None], "w": swirl[:, None]}, polar.min_cover)
            for deficit, swirl in zip(deficits, swirls, strict=True)
        ]


def measured_eddies(survey: Survey, x: float) -> Eddies | None:
    """Gather the snapshots that were kept at x/D = `x`, from every field of view.

    Snapshots with many lost vectors are kept too, because the mean has the same gaps.
    """
    for field in survey.fields:
        if lateral_axis(field) is not None:
            continue
        if "sample_x" not in field or not _is_at(field["sample_x"].values / field.diameter, x):
            continue
        views = [
            (places[["y", "z"]].to_numpy(), fluctuations)
            for places, fluctuations in sampled_stations(field, least_valid_share=0.0)
            if _is_at(places["x"].to_numpy(), x) and len(fluctuations) >= _MIN_SNAPSHOTS
        ]
        if views:
            count = min(_MAX_SNAPSHOTS, *(len(u) for _, u in views))
            spread_out = [u[np.arange(count) * len(u) // count] for _, u in views]
            return Eddies(np.vstack([places for places, _ in views]), np.hstack(spread_out))
    return None


def _is_at(positions: Array, x: float) -> bool:
    return bool((np.abs(positions - x) <= SAME_STATION).any())


@cache
def _random_fields() -> Array:
    """Draw smooth random fields whose integral length is `ASSUMED_EDDY_LENGTH`."""
    count, step = len(_ASSUMED_NODES), _ASSUMED_NODES[1] - _ASSUMED_NODES[0]
    white = np.random.default_rng(0).standard_normal((_MAX_SNAPSHOTS, count, count))
    blur = ASSUMED_EDDY_LENGTH / np.sqrt(np.pi) / step
    smooth = ndimage.gaussian_filter(white, (0, blur, blur), mode="wrap")
    return np.asarray(smooth.reshape(_MAX_SNAPSHOTS, -1))


def _assumed_eddies(found: LocatedWake) -> Eddies:
    """Lay the same random fields over any wake."""
    nodes = np.stack(np.meshgrid(_ASSUMED_NODES, _ASSUMED_NODES), axis=-1).reshape(-1, 2)
    return Eddies(found.centre + found.fit.width * nodes, _random_fields())


def _standardised(fluctuations: Array) -> Array:
    """Give each node a mean of zero and a variance of one. A missing vector counts as zero."""
    known = np.nan_to_num(fluctuations)
    known = known - known.mean(axis=0)
    spread = known.std(axis=0, ddof=1)
    return np.asarray(known / np.where(spread > 0, spread, np.inf))


def _ring_weights(nodes: Array, y: Array, z: Array, factors: list[Array]) -> list[Array]:
    """Build the matrices, nodes by rings, that average values times a factor over each ring.

    A place on a ring takes its nearest node. Places with no node nearby, such as those that a
    symmetry fills in, are left out.
    """
    tree = KDTree(nodes)
    spacing = np.median(tree.query(nodes, k=[4])[0])  # the longer side of a grid's cell
    distance, nearest = tree.query(np.stack([y, z], axis=-1))
    rings = np.broadcast_to(np.arange(len(y))[:, None], y.shape)
    matrices = []
    for factor in factors:
        used = (distance <= spacing) & np.isfinite(factor)
        shares = factor / np.maximum(used.sum(axis=1, keepdims=True), 1)
        matrix = np.zeros((len(nodes), len(y)))
        np.add.at(matrix, (nearest[used], rings[used]), shares[used])
        matrices.append(matrix)
    return matrices


def has_sampling_errors(section: PlaneGrid) -> bool:
    """Tell whether the plane is a field with standard errors."""
    return section.from_field and "u_se" in section.values


def ring_errors(
    section: PlaneGrid,
    found: LocatedWake,
    polar: Polar,
    eddies: Eddies | None,
    outside_widths: float,
    level_is_measured: bool,
) -> RingErrors | None:
    """Compute possible errors of the ring means. Only a field with standard errors has any.

    If the base speed's level is measured beyond `outside_widths` σ, a change of the whole stream
    does not change the deficit. Only u is kept of the snapshots, so v and w take its patterns.
    """
    if not has_sampling_errors(section):
        return None
    nodes, fluctuations = eddies or _assumed_eddies(found)
    y, z = nodes.T
    size = section.at("u_se", y, z) / np.nanmedian(section.values["base"])
    errors = _standardised(fluctuations) * np.nan_to_num(size)
    outside = found.outside(y, z, outside_widths) & np.isfinite(size)
    level = errors[:, outside].mean(axis=1) if outside.any() else np.zeros(len(errors))
    without_level = errors - np.outer(level, 1 - found.fit.at(y, z))

    _, angles, places = polar_places(found)
    is_measured = np.where(np.isfinite(polar.values["measured_u_se"]), 1.0, np.nan)
    factors = [is_measured, -np.sin(angles) * is_measured, np.cos(angles) * is_measured]
    of_u, of_v, of_w = _ring_weights(nodes, *places, factors)
    # Other snapshots stand for v and w, so that the three components have independent errors.
    shift = len(errors) // 3
    v = np.roll(without_level, shift, axis=0) * _rms_over_that_of_u(section, "vv", y, z)
    w = np.roll(without_level, 2 * shift, axis=0) * _rms_over_that_of_u(section, "ww", y, z)
    swirl = v @ of_v + w @ of_w
    if level_is_measured:
        return RingErrors(-without_level @ of_u, swirl, float(level.std()))
    return RingErrors(-errors @ of_u, swirl, 0.0)


def _rms_over_that_of_u(section: PlaneGrid, variance: str, y: Array, z: Array) -> Array:
    """Compare a component's rms with that of u. The ratio is 1 where it is not known."""
    if not {variance, "uu"} <= section.values.keys():
        return np.ones(len(y))
    uu = section.at("uu", y, z)
    ratio = np.abs(section.at(variance, y, z)) / np.where(uu > 0, uu, np.nan)
    return np.sqrt(np.nan_to_num(ratio, nan=1.0))


def gaussian_errors(errors: RingErrors, polar: Polar, found: LocatedWake) -> dict[str, float]:
    """Carry the ring errors into C and σ of the Gaussian that is fitted to the ring means."""
    seen = np.logical_and.accumulate(np.isfinite(polar.mean("deficit")))
    eta = polar.r[seen] / found.fit.width
    bell = found.fit.amplitude * np.exp(-(eta**2) / 2)
    response = np.linalg.pinv(np.column_stack([bell, bell * eta**2]))
    log_deficit, log_width = response @ errors.deficit[:, seen].T
    covariance = np.cov(log_deficit, log_width)
    return {
        "log_deficit_variance": covariance[0, 0],
        "log_width_variance": covariance[1, 1],
        "log_deficit_width_covariance": covariance[0, 1],
    }
