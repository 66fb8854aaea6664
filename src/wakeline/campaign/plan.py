"""A campaign once its YAML is resolved: SI numbers, matched files and merged settings.

A job reruns when the repr of its arguments changes, so fields that cannot change a result, such
as line numbers, are kept out of the repr.
"""

from dataclasses import dataclass, field
from pathlib import Path

from wakeline.campaign.anemometer import Calibration, Probe
from wakeline.campaign.campaign import BaseFlow
from wakeline.campaign.fields import ColumnRange
from wakeline.campaign.settings import Analysis
from wakeline.campaign.source import Binary
from wakeline.campaign.tunnel import Fluid
from wakeline.campaign.units import Quantity


@dataclass(frozen=True)
class RawFile:
    path: Path
    name: str  # as shown to the user
    captured: dict[str, float]
    stamp: tuple[int, int]  # size and time of change


@dataclass(frozen=True)
class SourcePlan:
    where: str = field(repr=False)
    kind: str
    signal: str  # the role that holds what was measured
    pattern: str
    files: tuple[RawFile, ...]
    nearly_matched: tuple[str, ...]
    wind_off: tuple[RawFile, ...]
    zones: str | None
    at: dict[str, float]
    origin: dict[str, float]
    columns: dict[str, str | int | ColumnRange | list[str | int]]
    units: dict[str, Quantity]
    tubes: dict[str | int, float]
    bad_tubes: tuple[str | int, ...]
    sample_rate: float | None
    skip_lines: int
    position_tolerance: float | None
    diameter: float | None
    fluid: Fluid | None
    variable: str | None
    transpose: bool
    binary: Binary | None
    low_pass: float | None
    probe: Probe
    calibration: Calibration | None = None
    calibration_files: tuple["SourcePlan", ...] = ()  # before the records, and perhaps after


@dataclass(frozen=True)
class Recordings:
    """All that is needed to reduce one case's raw files."""

    case: str
    synthetic: bool
    diameter: float | None
    sources: tuple[SourcePlan, ...]


@dataclass(frozen=True)
class Duct:
    """A test section and its diffuser, seen from a case's x = 0. Metres and radians."""

    width: float
    height: float
    diffuser_start: float
    diffuser_end: float
    wall_angle: float
    effective_angle: float | None


@dataclass(frozen=True)
class Setup:
    """All that the analyses need to know about one case."""

    case: str
    synthetic: bool
    shape: str | None
    diameter: float | None
    thrust_coefficient: float | None
    speed: float | None
    turbulence_intensity: float | None
    viscosity: float
    base_flow: BaseFlow
    base_case_shift: float  # this case's x = 0 in the frame of its base-flow case
    duct: Duct | None
    rows: tuple[float, ...]  # x/D of each generator in a column; one generator is at 0

    @property
    def planar(self) -> bool:
        return self.shape in ("cylinder", "airfoil")


@dataclass(frozen=True)
class CasePlan:
    recordings: Recordings
    setup: Setup
    analysis: Analysis
    reference: str | None
    single_wake: str | None
    other_speeds: tuple[str, ...]


@dataclass(frozen=True)
class Heading:
    """What the report says about the campaign as a whole."""

    title: str
    credit: str | None
    tunnel: str | None
    synthetic: bool


@dataclass(frozen=True)
class Plan:
    heading: Heading
    cases: dict[str, CasePlan]
    truth: RawFile | None
