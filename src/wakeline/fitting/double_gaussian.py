"""Two Gaussians fitted to a profile, with fall-backs for peaks that have merged."""

from dataclasses import dataclass, replace

import lmfit
import numpy as np

from wakeline.fitting.gaussian import HALF_WIDTH, Gaussian
from wakeline.fitting.intervals import Array

LEAST_POINTS = 9
_LEAST_SEPARATION = 1.0  # of the terms' mean width
_LEAST_AMPLITUDE = 0.2  # of the larger term's
_LARGEST_ERROR = 0.25  # relative standard error of an amplitude or a width


@dataclass(frozen=True)
class DoubleGaussian:
    """Terms ordered by centre. `symmetric` marks a pair that shares amplitude and width."""

    first: Gaussian
    second: Gaussian
    symmetric: bool
    outer_error: float = np.nan  # standard error of `outer_half_width`

    def __call__(self, y: Array) -> Array:
        return self.first(y) + self.second(y)

    @property
    def shape(self) -> str:
        return "symmetric_pair" if self.symmetric else "double_gaussian"

    @property
    def separation(self) -> float:
        return self.second.centre - self.first.centre

    @property
    def outer_half_width(self) -> float:
        """r* of Lingkan & Buxton (2023)."""
        return float(HALF_WIDTH * (self.first.width + self.second.width) + self.separation) / 2


def _outer_error(result: lmfit.minimizer.MinimizerResult, pair: DoubleGaussian) -> float:
    order = np.sign(result.params["centre2"].value - result.params["centre1"].value)
    by_width = HALF_WIDTH if pair.symmetric else HALF_WIDTH / 2
    slopes = {"centre1": -order / 2, "centre2": order / 2, "width1": by_width, "width2": by_width}
    gradient = np.array([slopes.get(name, 0.0) for name in result.var_names])
    return float(np.sqrt(abs(gradient @ result.covar @ gradient)))


def _fit(y: Array, values: Array, single: Gaussian, symmetric: bool) -> DoubleGaussian | None:
    suffixes = ("1", "1") if symmetric else ("1", "2")

    def shape(p: lmfit.Parameters) -> DoubleGaussian:
        terms = [
            Gaussian(p[f"amplitude{s}"].value, p[f"centre{n}"].value, abs(p[f"width{s}"].value))
            for n, s in enumerate(suffixes, 1)
        ]
        first, second = sorted(terms, key=lambda term: term.centre)
        return DoubleGaussian(first, second, symmetric)

    results = []
    for offset in (0.5, 0.9):
        start = lmfit.create_params(
            centre1=single.centre - offset * single.width,
            centre2=single.centre + offset * single.width,
            **{f"amplitude{s}": 0.8 * values.max() for s in suffixes},
            **{f"width{s}": (1.2 - offset) * single.width for s in suffixes},
        )
        with np.errstate(all="ignore"):  # a degenerate fit has a singular covariance
            results.append(lmfit.minimize(lambda p: shape(p)(y) - values, start, max_nfev=400))
    result = min(results, key=lambda r: r.chisqr)
    pair = shape(result.params)
    amplitudes = (pair.first.amplitude, pair.second.amplitude)
    determined = result.success and all(
        parameter.stderr is not None and parameter.stderr < _LARGEST_ERROR * abs(parameter.value)
        for name, parameter in result.params.items()
        if not name.startswith("centre")
    )
    distinct = (
        pair.separation > _LEAST_SEPARATION * (pair.first.width + pair.second.width) / 2
        and min(amplitudes) > _LEAST_AMPLITUDE * max(amplitudes) > 0
        and y[0] < pair.first.centre < pair.second.centre < y[-1]
    )
    return (
        replace(pair, outer_error=_outer_error(result, pair)) if determined and distinct else None
    )


def fit_double_gaussian(y: Array, values: Array, single: Gaussian | None) -> DoubleGaussian | None:
    """Two free terms; failing that a symmetric pair; None if one term is all that the data show.

    `single` is the fit of one Gaussian, if there is one, and only serves as the start.
    """
    if len(y) < LEAST_POINTS or values.max() <= 0:
        return None
    if single is None:
        core = y[values > values.max() / 2]
        if len(core) < 4:
            return None
        single = Gaussian(values.max(), core.mean(), core.std())
    return _fit(y, values, single, symmetric=False) or _fit(y, values, single, symmetric=True)


def fit_held_pair(
    y: Array, values: Array, single: Gaussian, separation: float
) -> DoubleGaussian | None:
    """A symmetric pair at a separation known from elsewhere, unless one term fits clearly better.

    Merged peaks no longer show their separation, and r* jumps by a fifth if they become one term.
    """
    if separation >= 2 * single.width:
        return None

    def shape(p: lmfit.Parameters) -> DoubleGaussian:
        amplitude, centre, width = p["amplitude"].value, p["centre"].value, abs(p["width"].value)
        first, second = (
            Gaussian(amplitude, centre + side * separation / 2, width) for side in (-1, 1)
        )
        return DoubleGaussian(first, second, symmetric=True)

    width = np.sqrt(single.width**2 - separation**2 / 4)
    start = lmfit.create_params(amplitude=0.6 * single.amplitude, centre=single.centre, width=width)
    result = lmfit.minimize(lambda p: shape(p)(y) - values, start)
    alone = np.sum((single(y) - values) ** 2)
    if not result.success or result.chisqr > alone * (1 + 7 / result.nfree):  # about 1 % by chance
        return None
    return replace(
        shape(result.params), outer_error=HALF_WIDTH * (result.params["width"].stderr or 0.0)
    )
