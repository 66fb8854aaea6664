"""95 % intervals with small-sample quantiles, and straight lines that carry them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

Array = NDArray[np.float64]


class Interval(NamedTuple):
    """A value and its 95 % interval. NaN marks an open end."""

    value: float
    low: float
    high: float


def margin(scatter: float, freedom: int, known_error: float = 0.0, tests: int = 1) -> float:
    """Half-width of a 95 % interval on a quantity of unit leverage.

    The scatter of a few residuals can be small by chance, so the margin is never less than the
    error already known allows. With several `tests` the 5 % is shared among them (Bonferroni).
    """
    level = 1 - 0.025 / tests
    by_scatter = stdtrit(freedom, level) * scatter if freedom > 0 else 0.0
    return float(max(by_scatter, ndtri(level) * known_error))


def around(value: float, half_width: float) -> Interval:
    return Interval(float(value), float(value - half_width), float(value + half_width))


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def nrmse(predicted: Array, measured: Array) -> float:
    """RMSE over the measured range. NaN without a range, or if the prediction is ever undefined."""
    spread = np.ptp(measured) if len(measured) else 0.0
    return rms(predicted - measured) / spread if spread > 1e-6 else np.nan


@dataclass(frozen=True)
class Line:
    """An unweighted straight line through at least two points."""

    x: Array
    mean: float
    gradient: float
    scatter: float
    known_error: float

    @classmethod
    def fit(cls, x: Array, y: Array, errors: Array) -> "Line":
        centred = x - x.mean()
        gradient = float(centred @ y / (centred @ centred))
        residuals = y - y.mean() - gradient * centred
        scatter = float(np.sqrt(residuals @ residuals / max(len(x) - 2, 1)))
        return cls(x, float(y.mean()), gradient, scatter, rms(errors))

    def margin(self, tests: int = 1) -> float:
        return margin(self.scatter, len(self.x) - 2, self.known_error, tests)

    def leverage(self, x: float) -> float:
        return float((1 + (x - self.x.mean()) ** 2 / self.x.var()) / len(self.x))

    def at(self, x: float, tests: int = 1) -> Interval:
        value = self.mean + self.gradient * (x - self.x.mean())
        return around(value, self.margin(tests) * np.sqrt(self.leverage(x)))

    def slope(self) -> Interval:
        return around(self.gradient, self.margin() / np.sqrt(len(self.x) * self.x.var()))
