"""Statistics of one time series."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Statistics(NamedTuple):
    mean: float
    rms: float
    standard_error: float
    independent_samples: float


def correlation_length(series: NDArray[np.float64]) -> float:
    """2 T_int over the time step: the autocorrelation summed to its first zero, on both sides."""
    size = 1 << (2 * len(series) - 1).bit_length()
    power = np.abs(np.fft.rfft(series - series.mean(), size)) ** 2
    covariance = np.fft.irfft(power, size)[: len(series)]
    if covariance[0] <= 0:
        return 1.0
    first_zero = int(np.argmax(covariance <= 0))
    return float(1 + 2 * covariance[1:first_zero].sum() / covariance[0])


def statistics(series: NDArray[np.float64]) -> Statistics:
    """Mean, rms and a standard error that counts independent samples, T / (2 T_int)."""
    if len(series) < 2:
        return Statistics(float(series[0]) if len(series) else np.nan, np.nan, np.nan, np.nan)
    rms = float(series.std(ddof=1))
    independent = len(series) / correlation_length(series)
    return Statistics(float(series.mean()), rms, rms / np.sqrt(independent), independent)
