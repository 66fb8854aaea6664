"""Numbers as a reader wants them."""

import math
from typing import Any, NamedTuple

import pandas as pd


def number(value: Any, digits: int = 3, missing: str = "–") -> str:
    if pd.isna(value) or math.isinf(value):
        return missing
    if 1 <= abs(value) < 1e7:
        decimals = digits - 1 - math.floor(math.log10(abs(value)))
        return fixed(round(value, decimals), max(decimals, 0))
    return (f"{value:#.{digits}g}" if value else "0").replace("-", "−")


def fixed(value: Any, decimals: int = 3) -> str:
    return "–" if pd.isna(value) else f"{value:z.{decimals}f}".replace("-", "−")


def extent(values: pd.Series, digits: int = 3) -> str:
    """From the least to the greatest, or one number if they read the same."""
    low, high = number(values.min(), digits), number(values.max(), digits)
    return low if low == high else f"{low} to {high}"


class Shown(NamedTuple):
    value: str
    interval: str = ""

    def __str__(self) -> str:
        return f"{self.value} ({self.interval})" if self.interval else self.value


def with_interval(value: float, low: float = math.nan, high: float = math.nan) -> Shown:
    """To two digits of the interval's half-width. An end that is NaN beside another is open."""
    if pd.isna(low) and pd.isna(high):
        return Shown(number(value))
    if not 0 < high - low < math.inf:
        return Shown(number(value), f"{number(low, 3, 'open')} to {number(high, 3, 'open')}")
    reach = (high - low) / 2
    if abs(value) > 0:  # neither rounded away by a wide interval, nor drawn out by a narrow one
        reach = min(max(reach, abs(value) / 1e4), 10 * abs(value))
    decimals = max(1 - math.floor(math.log10(reach)), 0)
    return Shown(fixed(value, decimals), f"{fixed(low, decimals)} to {fixed(high, decimals)}")


def estimate_shown(analysis: str, parameter: str, value: float, low: float, high: float) -> Shown:
    """For a column of 95 % intervals. A power law always has one, if only open on both sides."""
    if analysis.startswith("power_law") and parameter != "residual" and pd.isna([low, high]).all():
        return Shown(number(value), "not bounded")
    shown = with_interval(value, low, high)
    if analysis == "near_wake" and shown.interval:  # the stations on either side
        return Shown(shown.value, f"{shown.interval} (stations, not 95 %)")
    return shown
