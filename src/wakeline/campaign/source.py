"""How a set of raw files is described, in a tunnel's instrument or in a case's source."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, WithJsonSchema

from wakeline.campaign.fields import (
    Column,
    Columns,
    Distance,
    DistanceOrAuto,
    Frequency,
    Name,
    Strict,
    error_at,
    one_of,
)
from wakeline.campaign.units import Quantity, parse_unit

AXES = ("x", "y", "z")
STRESSES = ("uu", "vv", "ww", "uv", "uw", "vw")
# Role: the kind of its unit.
ROLES = {
    **dict.fromkeys(AXES, "length"),
    **dict.fromkeys(("u", "v", "w", "u_rms", "u_se", "reference_speed"), "speed"),
    **dict.fromkeys(STRESSES, "squared speed"),
    "pressure": "pressure",
    "static": "pressure",
    "density": "density",
    "temperature": "temperature",
    "time": "time",
}
# Instrument kind: the roles that it reads.
KIND_ROLES = {
    "table": (*AXES, "u", "v", "w", "u_rms", "u_se", *STRESSES, "reference_speed"),
    "pitot": (*AXES, "pressure", "static", "density", "temperature", "time", "reference_speed"),
}

Axis = Literal["x", "y", "z"]
Role = Annotated[str, BeforeValidator(one_of(*ROLES)), WithJsonSchema({"enum": list(ROLES)})]
Kind = Annotated[
    str, BeforeValidator(one_of(*KIND_ROLES)), WithJsonSchema({"enum": list(KIND_ROLES)})
]


def _parse_units(units: Any) -> Any:
    if not isinstance(units, dict):
        return units
    parsed = {}
    for role, text in units.items():
        try:
            parsed[role] = parse_unit(text, ROLES[one_of(*ROLES)(role)])
        except ValueError as error:
            raise error_at(str(error), role) from error
    return parsed


Unit = Annotated[Quantity, WithJsonSchema({"x-kind": "unit", "type": "string"})]


class Reading(Strict):
    files: str | None = None
    """Pattern of the raw files. `{x}`, `{y}` and `{z}` capture numbers; `*` matches any run of
    characters but `/`."""
    zones: str | None = None
    """The same capture from Tecplot zone titles, such as `x/c={x}`."""
    at: dict[Axis, Distance] = Field(default_factory=dict)
    """Coordinates that are constant. A column beats a zone's title, which beats the file's name,
    which beats `at`."""
    columns: dict[Role, Columns] = Field(default_factory=dict)
    """Role: column name, or number counted from 1. A range such as `pressure: 6-` means that each
    row is one point and holds its samples. Left out, columns named like a role are taken."""
    units: Annotated[dict[Role, Unit], BeforeValidator(_parse_units)] = Field(default_factory=dict)
    """Role: unit, which may have a factor (`3 mm`, `-1 U^2`). Beats what the file states."""
    origin: dict[Axis, Distance] = Field(default_factory=dict)
    """Where the generator's axis lies in the source's coordinates. It is subtracted from them."""
    tubes: dict[Column, Distance] = Field(default_factory=dict)
    """A rake's columns, each with its offset in y from the rake's position."""
    bad_tubes: list[Column] = Field(default_factory=list)
    """Tubes known to be faulty. They are flagged and left out of the fits."""
    wind_off: str | None = None
    """Pattern of recordings without flow, laid out like the raw files. Each channel's mean is
    subtracted."""
    sample_rate: Frequency | None = None
    """Beats a `time` column. Means and their errors do not need it."""
    skip_lines: Annotated[int, Field(ge=0, strict=True)] = 0
    """Lines to pass over at the top of each delimited file, for a preamble that looks like data."""
    position_tolerance: DistanceOrAuto = Field(default="auto", validate_default=True)
    """Position readings closer together than this are one place."""


class Instrument(Reading):
    """An instrument of the facility. It may also hold any key of a source, as a default."""

    kind: Kind
    """What its files hold: samples of pressure, or values that are already averaged."""


class Source(Reading):
    """A set of raw files. Its keys override its instrument's, and maps are merged."""

    instrument: Name
    """A name from the tunnel file, or a kind: `pitot` or `table`."""
