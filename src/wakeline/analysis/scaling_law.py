"""Which theory of dissipation, if any, gives the wake's exponents?"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from wakeline.analysis.growth import comparable_half_widths
from wakeline.analysis.stations import LEVEL
from wakeline.campaign.settings import LawSettings
from wakeline.datasets import Variables
from wakeline.estimates import Estimate, Verdict
from wakeline.fitting.intervals import Array, Line, nrmse, rms
from wakeline.fitting.power_law import PowerLaw, fit_prefactors, power_law

QUESTION = "scaling_law"
# The deficit goes as x^−α, and the width as x^β.
_AXISYMMETRIC = {"equilibrium": (2 / 3, 1 / 3), "square_root": (1.0, 0.5), "linear": (2.0, 1.0)}
_PLANAR = {"equilibrium": (0.5, 0.5)}
_QUANTITIES = ("deficit", "width_D", "ti_half_width_D")


class Entry(NamedTuple):
    residual: float
    fits: bool
    origin: float
    errors: list[float]  # NRMSE of each quantity
    curves: Array  # quantities by grid


def _enter(
    far: pd.DataFrame, exponents: tuple[float, float], free: PowerLaw, grid: Array, trifle: float
) -> Entry:
    x, powers = far["x_D"].to_numpy(), [-exponents[0], exponents[1]]
    measured = [far[name].to_numpy() for name in _QUANTITIES[:2]]
    origin, fitted = fit_prefactors(x, measured, powers)
    residual, freedom = rms(np.log(fitted) - np.log(measured)), 2 * len(x) - 5
    worse = max(residual**2 / max(free.residual, 1e-12) ** 2 - 1, 0) * freedom / 2
    errors = [nrmse(law, values) for law, values in zip(fitted, measured, strict=True)]
    curves = np.full((len(_QUANTITIES), len(grid)), np.nan)
    for i, power in enumerate(powers):
        curves[i] = power_law(grid, fitted[i][0] / (x[0] - origin) ** power, power, origin)
    # r* includes the distance between the peaks, so it has an origin of its own, and no vote.
    if len(alike := comparable_half_widths(far)) >= 3:
        at, outer = alike["x_D"].to_numpy(), alike["ti_half_width_D"].to_numpy()
        start, (law,) = fit_prefactors(at, [outer], powers[1:])
        errors.append(nrmse(law, outer))
        span = (grid >= at[0]) & (grid <= at[-1])
        curves[2, span] = power_law(
            grid[span], law[0] / (at[0] - start) ** powers[1], powers[1], start
        )
    fits = residual < trifle or fdtrc(2, freedom, worse) > 0.05
    return Entry(residual, bool(fits), origin, [*errors, np.nan][:3], curves)


def _verdict(
    laws: dict[str, tuple[float, float]],
    entries: dict[str, Entry],
    free: PowerLaw,
    tolerance: float,
) -> tuple[str, str]:
    fitting = [name for name, entry in entries.items() if entry.fits]
    if not fitting:
        return "none", "Each law is significantly worse."
    if len(fitting) > 1:
        return "inconclusive", f"More than one law fits: {', '.join(fitting)}."
    pinned = all(
        interval.low >= (1 - tolerance) * exponent and interval.high <= (1 + tolerance) * exponent
        for interval, exponent in zip(
            (free.parameters[p] for p in ("alpha", "beta")), laws[fitting[0]], strict=True
        )
    )
    within = f"within {100 * tolerance:g} % of it"
    if pinned:
        return fitting[
            0
        ], f"Only {fitting[0]} fits, and the free exponents' intervals are {within}."
    return (
        "inconclusive",
        f"Only {fitting[0]} fits, but the free exponents' intervals are not {within}.",
    )


def _dissipation(far: pd.DataFrame) -> list[Estimate]:
    """C_ε goes as Re_λ^0 in equilibrium, and as Re_λ^−1 under the square-root law."""
    reynolds, coefficient = np.log(
        far[["taylor_reynolds", "dissipation_coefficient"]].dropna().to_numpy().T
    )
    if len(reynolds) < 3 or np.ptp(reynolds) == 0:
        return []
    slope = Line.fit(reynolds, coefficient, np.zeros(len(reynolds))).slope()
    return [Estimate("dissipation", "exponent", *slope)]


def contest(
    far: pd.DataFrame, free: PowerLaw, grid: Array, planar: bool, settings: LawSettings
) -> tuple[Verdict, Variables, list[Estimate]]:
    """`free` is the joint power law of the same stations."""
    laws = _PLANAR if planar else _AXISYMMETRIC
    entries = {
        name: _enter(far, law, free, grid, settings.scaling_residual) for name, law in laws.items()
    }
    verdict, reason = _verdict(laws, entries, free, settings.scaling_tolerance)
    residuals = ", ".join(f"{name} {100 * e.residual:.2g} %" for name, e in entries.items())
    detail = f"The rms residuals are: free {100 * free.residual:.2g} %, {residuals}. {reason}"
    if abs(far["speed_gradient"].mean()) > LEVEL:
        detail += " The laws are for a wake without a pressure gradient, and this one has one."
    residual, fits, origin, errors, curves = map(np.array, zip(*entries.values(), strict=True))
    variables: Variables = {
        "law": np.array(list(laws)),
        "residual": ("law", residual),
        "fits": ("law", fits),
        "x0_D": ("law", origin),
    }
    for i, name in enumerate(_QUANTITIES):
        variables[f"nrmse_{name.removesuffix('_D')}"] = ("law", errors[:, i])
        variables[f"scaling_{name}"] = (("law", "curve"), curves[:, i])
    return Verdict(QUESTION, verdict, detail), variables, _dissipation(far)
