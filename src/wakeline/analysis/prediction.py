"""One model's answer for a case, in the form that is scored."""

from typing import NamedTuple

from wakeline.models.wake import Wake


class Prediction(NamedTuple):
    model: str
    mode: str
    top_hat: bool
    curve: Wake  # on the case's grid of x, which holds every far-wake station
    held_out: Wake | None = None  # at each station, from a calibration that left it out
