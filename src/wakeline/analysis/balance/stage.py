"""The thrust coefficient from a force balance, beside the drag that the wake gives."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from wakeline.analysis.far_wake.drag import mean_drag, mean_thrust, thrust_from_pressure
from wakeline.analysis.far_wake.station_covariance import StationErrors
from wakeline.analysis.far_wake.stations import far_wake
from wakeline.campaign.plan import BalancePlan
from wakeline.files import checksum
from wakeline.fitting.intervals import Z95, Interval, around
from wakeline.instruments.force_balance.reduce import Force, read_force
from wakeline.results import datasets
from wakeline.results.estimates import Estimate
from wakeline.results.far_wake import first_row
from wakeline.results.findings import Finding

_MAX_MISMATCH = 0.1  # chosen: the relative difference of drag and thrust that is worth a warning


def _from_wake(profiles: xr.Dataset, mean: Callable[..., Estimate | None]) -> Estimate | None:
    """Take the `mean` of the drag or the thrust over the far wake, or else over all stations."""
    if (far := far_wake(profiles))["drag_coefficient"].count():
        return mean(far, StationErrors.of(profiles))
    return mean(first_row(datasets.frame(profiles, "station")))


def _thrust(balance: BalancePlan, forces: dict[str, Force]) -> tuple[float, float, float]:
    """Compute the thrust, its standard error and the support's drag, all in newtons."""
    signs = {"files": 1, "support": -1}
    # If the generator and the support share one tare, it drops out of their difference.
    if balance.records["support"] and not balance.records["support_tare"]:
        support_zero = forces["tare"]
    else:
        support_zero = forces["support_tare"]
        signs |= {"tare": -1, "support_tare": 1}
    thrust = sum(sign * forces[name].mean for name, sign in signs.items())
    scatter = np.linalg.norm([forces[name].standard_error for name in signs])
    error = np.hypot(scatter, balance.accuracy * thrust)
    return thrust, error, forces["support"].mean - support_zero.mean


def _check_records(balance: BalancePlan) -> list[Finding]:
    findings = []
    if not balance.records["tare"]:
        message = "With no `tare` record, the force balance is taken to read zero without wind."
        findings.append(Finding.of("no_tare", message))
    if not balance.records["support"]:
        message = "With no `support` record, the balance's C_T includes any drag of the support."
        findings.append(Finding.of("no_support", message))
    return findings


def _check_against_wake(coefficient: Interval, wake: Estimate | None) -> list[Finding]:
    if wake is None:
        return []
    uncertainty = np.hypot(wake.high - wake.value, coefficient.high - coefficient.value)
    if abs(wake.value - coefficient.value) > max(_MAX_MISMATCH * coefficient.value, uncertainty):
        message = (
            f"The force balance gives C_T = {coefficient.value:.3f}, but the wake gives "
            f"{wake.value:.3f}. Check the support's drag, the test section and the base speed."
        )
        return [Finding.of("drag_mismatch", message)]
    return []


def weigh(balance: BalancePlan, profiles: xr.Dataset) -> xr.Dataset:
    """Compute C_T = (T − T_support) / ½ρU²A, with each force's tare subtracted."""
    forces = {
        name: read_force(files, balance) if files else Force(0.0, 0.0)
        for name, files in balance.records.items()
    }
    findings = [finding for force in forces.values() for finding in force.findings]
    findings += _check_records(balance)
    thrust, error, support_drag = _thrust(balance, forces)
    dynamic_force = 0.5 * balance.density * profiles.inflow_speed**2 * balance.area
    # The balance reads the streamwise part of a yawed rotor's thrust.
    dynamic_force *= np.cos(np.radians(profiles.yaw_deg))
    speed_error = 2 * thrust * np.hypot(balance.speed_accuracy, profiles.inflow_speed_error)
    half_width = Z95 * (np.hypot(error, speed_error) / dynamic_force)
    coefficient = around(thrust / dynamic_force, half_width)
    estimates = [
        Estimate("balance", "force", *around(thrust, Z95 * error)),
        Estimate("balance", "thrust_coefficient", *coefficient),
    ]
    if balance.records["support"]:
        estimates.append(Estimate("balance", "support_drag", support_drag))
    if thrust <= 0:
        message = (
            f"The force balance gives a thrust of {thrust:.3g} N. If the balance reads drag as "
            "negative, write `unit: -1 N`."
        )
        findings.append(Finding.of("negative_thrust", message))
    else:
        if drag := _from_wake(profiles, mean_drag):
            estimates.append(drag._replace(analysis="balance", parameter="wake_drag_coefficient"))
        wake = thrust_from_pressure(profiles) or _from_wake(profiles, mean_thrust)
        findings += _check_against_wake(coefficient, wake)
    if not balance.accuracy:
        message = (
            "The interval of C_T leaves out the calibration error of the force balance. State "
            "the balance's `accuracy`."
        )
        findings.append(Finding.of("no_accuracy", message))
    sums = {file.name: checksum(file.path) for files in balance.records.values() for file in files}
    variables = datasets.records("estimate", Estimate, estimates) | datasets.inputs(sums)
    return datasets.build(
        "Force balance", profiles.case, profiles.synthetic, variables, findings, {}, declared={}
    )
