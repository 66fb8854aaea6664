"""The thrust coefficient that the models are given."""

import numpy as np

from wakeline.analysis.reference import FarWake
from wakeline.analysis.stations import LEVEL
from wakeline.campaign.plan import Setup
from wakeline.estimates import Estimate
from wakeline.findings import Finding, info, warning
from wakeline.fitting.intervals import around, margin


def find_thrust(wake: FarWake, setup: Setup, findings: list[Finding]) -> Estimate | None:
    """As stated, else the mean drag of `wake`, which must have no pressure gradient."""
    if setup.thrust_coefficient:
        return Estimate("thrust", "thrust_coefficient", setup.thrust_coefficient)
    drag = wake.stations["drag_coefficient"].dropna()
    if drag.empty or abs(wake.stations["speed_gradient"].mean()) > LEVEL:
        cause = "gives no drag" if drag.empty else "lies in a pressure gradient"
        message = (
            "The models that need `thrust_coefficient` are skipped: it is not stated, and the far "
            f"wake of '{wake.case}' {cause}."
        )
        findings.append(warning("no_thrust", message))
        return None
    message = (
        f"`thrust_coefficient` is not stated. It is taken as {drag.mean():.3f}, the mean drag of "
        f"the far wake of '{wake.case}'."
    )
    findings.append(info("thrust_from_momentum", message))
    reach = margin(drag.sem(), len(drag) - 1) if len(drag) > 1 else np.nan
    return Estimate("thrust", "thrust_coefficient", *around(drag.mean(), reach))
