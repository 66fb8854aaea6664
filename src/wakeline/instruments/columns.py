"""A raw table seen through its source's description: roles, units and coordinates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wakeline.campaign import patterns
from wakeline.campaign.fields import ColumnRange
from wakeline.campaign.plan import RawFile, SourcePlan
from wakeline.campaign.source import AXES, KIND_ROLES, ROLES
from wakeline.campaign.units import KINDS, Quantity, parse_unit
from wakeline.errors import WakelineError
from wakeline.findings import Finding, listing, warning
from wakeline.formats import read_tables
from wakeline.formats.table import Table

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Sheet:
    """One table of one raw file, which gives its roles in SI units."""

    source: SourcePlan
    file: RawFile
    table: Table
    captured: dict[str, float]
    roles: dict[str, list[int]]

    @property
    def samples_along_rows(self) -> bool:
        return isinstance(self.source.columns.get("pressure"), ColumnRange)

    @property
    def read_axes(self) -> str:
        """The axes that come from columns, and so may jitter."""
        return "".join(axis for axis in AXES if axis in self.roles)

    def unit(self, role: str, index: int) -> Quantity:
        stated = self.table.unit(index)
        if role in self.source.units:
            return self.source.units[role]
        if role == "static" and "pressure" in self.source.units and not stated:
            return self.source.units["pressure"]
        if role == "pressure" and self.samples_along_rows:
            stated = self.table.unit(self.roles[role][0])
        column = f"{self.table.label(index)} of {self.file.name}"
        fix = f"Add its unit, as in `units: {{{role}: {KINDS[ROLES[role]][1]}}}`."
        if not stated:
            raise WakelineError(self.source.where, f"{column} has no unit. {fix}")
        try:
            return parse_unit(stated, ROLES[role]).absolute(self.source.diameter, None)
        except ValueError as error:
            raise WakelineError(
                self.source.where, f"{column} states '{stated}', not a unit of {role}. {fix}"
            ) from error

    def block(self, role: str) -> Array:
        """Rows by the role's columns."""
        units = [self.unit(role, index) for index in self.roles[role]]
        values = self.table.numbers(self.roles[role])
        return values * np.array([u.factor for u in units]) + np.array([u.offset for u in units])

    def column(self, role: str) -> Array:
        return self.block(role)[:, 0]

    def reference_speed(self) -> Array:
        if "reference_speed" not in self.roles:
            return np.full(len(self.table.rows), np.nan)
        speed = self.column("reference_speed")
        self.require(speed > 0, "has no positive reference speed")
        return speed

    def coordinates(self) -> Array:
        """Rows by x, y and z, from the generator's axis."""
        source = self.source
        known = {*self.roles, *self.captured, *source.at}
        for axis, met in (("x", "x" in known), ("y", known & {"y", "z"} or source.tubes)):
            if not met:
                raise WakelineError(
                    source.where,
                    f"nothing gives {axis} for {self.file.name}. Name its column in `columns`, "
                    f"capture {{{axis}}} in `files`, or add `at: {{{axis}: ...}}`.",
                )
        places = np.zeros((len(self.table.rows), 3))
        for i, axis in enumerate(AXES):
            if axis in self.roles:
                places[:, i] = self.column(axis)
            elif axis in self.captured:
                places[:, i] = self.captured[axis] * source.units[axis].factor
            else:
                places[:, i] = source.at.get(axis, 0.0)
            places[:, i] -= source.origin.get(axis, 0.0)
        self.require(np.isfinite(places.sum(axis=1)), "has no position")
        return places

    def require(self, good: NDArray[np.bool_], problem: str) -> None:
        if not good.all():
            line = self.table.lines[np.argmin(good)]
            raise WakelineError(f"{self.file.path}:{line}", f"{problem}. Mend or remove the line.")


def _indices(table: Table, column: str | int | ColumnRange) -> list[int]:
    if isinstance(column, ColumnRange):
        return list(range(table.index(column.first), table.index(column.last or table.width) + 1))
    return [table.index(column)]


def _roles(source: SourcePlan, table: Table, captured: dict[str, float]) -> dict[str, list[int]]:
    roles = {role: _indices(table, column) for role, column in source.columns.items()}
    if source.tubes:
        roles["pressure"] = [table.index(tube) for tube in source.tubes]
    signal = "pressure" if source.kind == "pitot" else "u"
    taken = {index for indices in roles.values() for index in indices}
    for role in KIND_ROLES[source.kind]:
        # Beside an explicit `columns`, a name only supplies what nothing else does.
        lacking = role == signal or (role in AXES and role not in {*captured, *source.at})
        if role in roles or (source.columns and not lacking) or not table.find(role):
            continue
        index = table.index(role)
        clock = role == "time" and not (table.unit(index) or role in source.units)
        if index not in taken and not clock:
            roles[role] = [index]
    if signal not in roles:
        has = f"Its columns are {listing(table.headings)}" if table.headings else "It has no header"
        raise WakelineError(
            source.where,
            f"nothing says which column of {table.path.name} is {signal}. {has}. "
            f"Add `columns: {{{signal}: NAME or NUMBER}}`.",
        )
    return roles


def read_sheets(
    source: SourcePlan, file: RawFile, findings: list[Finding], use_zones: bool = True
) -> Iterator[Sheet]:
    tables = read_tables(file.path, source.skip_lines)
    pattern = source.zones if use_zones else None
    zones = [patterns.capture(pattern, t.zone or "") if pattern else {} for t in tables]
    skipped = [repr(t.zone) for t, zone in zip(tables, zones, strict=True) if zone is None]
    if len(skipped) == len(tables):
        has = "It has none" if tables[0].zone is None else f"Its zones are {listing(skipped)}"
        raise WakelineError(source.where, f"no zone of {file.name} matches '{pattern}'. {has}.")
    if skipped:
        message = f"Zones that do not match '{pattern}' were left out: {listing(skipped)}."
        findings.append(warning("zone_not_matched", message, file.name))
    for table, zone in zip(tables, zones, strict=True):
        if zone is None:
            continue
        captured = file.captured | zone
        sheet = Sheet(source, file, table, captured, _roles(source, table, captured))
        if use_zones and len(tables) > 1 and not pattern and not {"x", "z"} & set(sheet.roles):
            raise WakelineError(
                source.where,
                f"the {len(tables)} zones of {file.name} would all fall on one station. Capture "
                f"their positions from their titles, such as '{table.zone}', with `zones`.",
            )
        if not sheet.samples_along_rows:
            table.require_equal_rows()
        findings.extend(finding._replace(file=file.name) for finding in table.findings)
        yield sheet
