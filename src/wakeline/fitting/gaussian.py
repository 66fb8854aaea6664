"""One Gaussian fitted to a deficit profile. The baseline is zero, never a free parameter."""

from dataclasses import dataclass

import lmfit
import numpy as np

from wakeline.fitting.intervals import Array

HALF_WIDTH = np.sqrt(2 * np.log(2))  # r½ / σ
LEAST_POINTS = 5


def gaussian(y: Array, amplitude: float, centre: float, width: float) -> Array:
    return amplitude * np.exp(-0.5 * ((y - centre) / width) ** 2)


def r_squared(measured: Array, fitted: Array) -> float:
    return float(1 - np.sum((measured - fitted) ** 2) / np.sum((measured - measured.mean()) ** 2))


@dataclass(frozen=True)
class Gaussian:
    amplitude: float
    centre: float
    width: float

    def __call__(self, y: Array) -> Array:
        return gaussian(y, self.amplitude, self.centre, self.width)

    def jacobian(self, y: Array) -> Array:
        """Derivatives by ln(amplitude), centre and ln(width)."""
        eta = (y - self.centre) / self.width
        return self(y)[:, None] * np.column_stack([np.ones_like(y), eta / self.width, eta**2])

    def covariance(self, y: Array, deficit: Array, errors: Array, base_error: float) -> Array:
        """Of ln(amplitude), centre and ln(width).

        What the points' own `errors` do not explain of the residuals is misfit, which is
        correlated from point to point. `base_error`, the relative standard error of the base
        speed, moves all points at once.
        """
        residuals = deficit - self(y)
        total = float(residuals @ residuals)
        sampling = np.nan_to_num(errors) ** 2
        misfit = max(total / (len(y) - 3) - float(sampling.mean()), 0.0)
        lag_one = np.clip(residuals[1:] @ residuals[:-1] / total, 0, 0.95) if total else 0.0
        lags = np.abs(np.subtract.outer(np.arange(len(y)), np.arange(len(y))))
        noise = np.diag(sampling) + misfit * lag_one**lags
        noise += base_error**2 * np.outer(1 - deficit, 1 - deficit)
        response = np.linalg.pinv(self.jacobian(y))
        return np.asarray(response @ noise @ response.T)


def fit_gaussian(y: Array, deficit: Array) -> Gaussian | None:
    """The unweighted fit on ascending `y`, or None if the points show no resolved wake."""
    if len(y) < LEAST_POINTS or deficit.max() <= 0 or np.ptp(deficit) < 1e-9:
        return None
    # The points above half the peak give a start that a noisy tail cannot drag away.
    core = y[deficit > deficit.max() / 2]
    start = lmfit.create_params(
        amplitude=deficit.max(),
        centre=np.median(core),
        log_width=np.log(max(core.std(), np.median(np.diff(y)) / 2) * 1.5),
    )

    def shape(p: lmfit.Parameters) -> Gaussian:
        width = np.exp(np.clip(p["log_width"].value, -30, 30))
        return Gaussian(float(p["amplitude"].value), float(p["centre"].value), float(width))

    result = lmfit.minimize(lambda p: shape(p)(y) - deficit, start, calc_covar=False)
    fit = shape(result.params)
    reach = fit.width / 4
    if not (
        result.success
        and fit.amplitude > 0
        and y[0] - reach <= fit.centre <= y[-1] + reach
        and fit.width < np.ptp(y)
        and np.sum(np.abs(y - fit.centre) < 2 * fit.width) >= 3
    ):
        return None
    # The best bump in pure noise reaches about four standard errors.
    return fit if np.linalg.norm(fit(y)) > 5 * np.sqrt(result.redchi) else None
