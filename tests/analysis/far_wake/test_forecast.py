"""The forecasts of what to measure next."""

from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import synthetic_campaigns as synthetic
from scipy.stats import binom

from wakeline.analysis.far_wake.forecast import batch_intervals
from wakeline.fitting.covariance import Errors
from wakeline.fitting.power_law import fit_joint, joint_design
from wakeline.fitting.virtual_origin import OriginLaw
from wakeline.results import datasets

pytestmark = pytest.mark.usefixtures("uncalibrated_models")

PLANNING = synthetic.SETTINGS.model_copy(update={"plan": True})


def test_the_batch_solver_agrees_with_lmfit():
    x = np.array(synthetic.NINE, dtype=float)
    true = np.log([*(1.3 / (x - 0.5)), *(0.19 * (x - 0.5) ** 0.5)])
    targets = true[:, None] + 0.01 * np.random.default_rng(0).standard_normal((18, 4))
    errors = Errors.independent(np.full(18, 0.01))
    jacobian = OriginLaw(x, joint_design).jacobian(np.log(2.5), np.array([0, 1, 0, 0.5]))
    low, high = batch_intervals(x, targets, errors, jacobian)
    for i, target in enumerate(targets.T):
        law = fit_joint(x, *np.split(np.exp(target), 2), errors).parameters
        for row, name in enumerate(("alpha", "beta")):
            step = 0.1 * (law[name].high - law[name].low)  # the scan is that coarse
            assert (low[row, i], high[row, i]) == pytest.approx(law[name][1:], abs=step)


def test_rounding_does_not_change_the_simulated_errors():
    pattern = np.eye(6) + 0.5  # with five equal eigenvalues, whose vectors rounding chooses
    rounding = 1e-14 * np.cov(np.random.default_rng(0).standard_normal((6, 9)))
    plain, rounded = (Errors(p, p, 0 * p) for p in (pattern, pattern + rounding))
    assert plain.root @ plain.root.T == pytest.approx(plain.regular)
    assert rounded.root == pytest.approx(plain.root)


def alpha_width(laws):
    alpha = datasets.frame(laws, "estimate").query(
        "analysis == 'power_law' and parameter == 'alpha'"
    )
    return np.nan_to_num((alpha["high"] - alpha["low"]).item(), nan=np.inf)


@cache
def first_campaign(scenario, seed):
    """Measure and plan once for both actions. Also return the generator, to measure more."""
    x, random = np.array(scenario.x, dtype=float), np.random.default_rng(seed)
    u = synthetic.speeds(scenario, x, random)
    return u, synthetic.analyse(scenario, x, u, PLANNING)[1], random


@pytest.mark.parametrize("action", ["more_stations", "smaller_error"])
def test_following_the_advice_does_what_was_forecast(action, trial_count):
    scenario = synthetic.Scenario((3, 4, 5, 6, 7))
    x, ratios, halved, chances = np.array(scenario.x, dtype=float), [], [], []
    for seed in range(trial_count(5, long=10)):
        u, laws, random = deepcopy(first_campaign(scenario, seed))
        (advice,) = (
            datasets.frame(laws, "option")
            .query("goal == 'halve_alpha' and action == @action")
            .itertuples()
        )
        if action == "more_stations":
            new = np.array(advice.new_x_D.split(), dtype=float)
            assert new.max() <= synthetic.SETUP.reach
            then = scenario, np.r_[x, new], np.vstack([u, synthetic.speeds(scenario, new, random)])
        else:
            quieter = replace(scenario, noise=scenario.noise * advice.error_factor)
            then = quieter, x, synthetic.speeds(quieter, x, random)
        width = alpha_width(synthetic.analyse(*then)[1])
        ratios.append(width / advice.interval_forecast)
        halved.append(width <= alpha_width(laws) / 2)
        chances.append(advice.probability)
    assert np.median(ratios) == pytest.approx(1, abs=0.3)
    assert sum(halved) >= binom.ppf(0.01, len(halved), np.mean(chances))
