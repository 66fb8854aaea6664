"""Merging a source with its instrument, and finding its files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from wakeline.campaign import patterns
from wakeline.campaign.fields import ColumnRange
from wakeline.campaign.plan import RawFile, SourcePlan
from wakeline.campaign.source import KIND_ROLES, Instrument, Reading, Source
from wakeline.campaign.tunnel import Fluid
from wakeline.campaign.units import Quantity
from wakeline.errors import WakelineError, suggest
from wakeline.findings import listing

Where = Callable[..., str]


def raw_file(path: Path, root: Path, captured: dict[str, float] | None = None) -> RawFile:
    try:
        status = path.stat()
    except OSError as error:
        raise WakelineError(path, f"cannot be read: {error.strerror}.") from error
    return RawFile(path, _shown(path, root), captured or {}, (status.st_size, status.st_mtime_ns))


def _shown(path: Path, root: Path) -> str:
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()


def _match(pattern: str, root: Path, where: str) -> tuple[tuple[RawFile, ...], tuple[str, ...]]:
    try:
        matches, near = patterns.find_files(pattern, root)
        if not matches:
            folder = patterns.nearest_folder(pattern, root)
            held = listing((entry.name for entry in sorted(folder.iterdir())), most=6) or "nothing"
            raise WakelineError(
                where,
                f"no file matches '{pattern}'. The folder {folder} holds {held}. Correct the "
                "pattern, or set `raw` to the folder where it starts.",
            )
    except OSError as error:
        raise WakelineError(where, f"cannot list {error.filename}: {error.strerror}.") from error
    files = tuple(raw_file(match.path, root, match.captured) for match in matches)
    return files, tuple(_shown(path, root) for path in near)


def _merge(source: Source, instruments: dict[str, Instrument], where: Where) -> Instrument:
    if source.instrument in instruments:
        instrument = instruments[source.instrument]
    elif source.instrument in KIND_ROLES:
        instrument = Instrument(kind=source.instrument)
    else:
        advice = suggest(source.instrument, [*instruments, *KIND_ROLES])
        raise WakelineError(where("instrument"), f"'{source.instrument}' is not known. {advice}")
    own: dict[str, Any] = {}
    for key in source.model_fields_set & set(Reading.model_fields):
        value = getattr(source, key)
        own[key] = getattr(instrument, key) | value if isinstance(value, dict) else value
    return instrument.model_copy(update=own)


def _check_keys(merged: Instrument, where: Where) -> None:
    for role, column in merged.columns.items():
        if role not in KIND_ROLES[merged.kind]:
            roles = " ".join(KIND_ROLES[merged.kind])
            message = f"a {merged.kind} source has no use for this role. It reads: {roles}."
            raise WakelineError(where("columns", role), message)
        if isinstance(column, ColumnRange) and role != "pressure":
            raise WakelineError(where("columns", role), "only `pressure` takes a range of columns.")
    for key in ("tubes", "wind_off"):
        if getattr(merged, key) and merged.kind != "pitot":
            raise WakelineError(where(key), "only a pitot source takes this key.")
    if merged.tubes and "pressure" in merged.columns:
        message = "a rake's pressures are named by `tubes`. Remove one of the two."
        raise WakelineError(where("columns", "pressure"), message)
    for tube in merged.bad_tubes:
        if tube not in merged.tubes:
            advice = suggest(tube, map(str, merged.tubes))
            raise WakelineError(where("bad_tubes"), f"'{tube}' is not one of `tubes`. {advice}")
    for axis in sorted(patterns.captured_axes(f"{merged.files} {merged.zones}")):
        if axis not in merged.units and axis not in merged.columns:
            message = f"{{{axis}}} has no unit. Add it, as in `units: {{{axis}: mm}}`."
            raise WakelineError(where("units", axis), message)


def resolve_source(
    source: Source,
    instruments: dict[str, Instrument],
    root: Path,
    diameter: float | None,
    speed: float | None,
    fluid: Fluid | None,
    where: Where,
) -> SourcePlan:
    """`where` gives the place in the YAML of a key below this source."""
    merged = _merge(source, instruments, where)
    if not merged.files:
        raise WakelineError(where("files"), "is missing. Add the pattern of the raw files.")
    _check_keys(merged, where)

    def absolute(quantity: Quantity, *keys: str | int) -> Quantity:
        try:
            return quantity.absolute(diameter, speed)
        except ValueError as error:
            raise WakelineError(where(*keys), str(error)) from error

    def lengths(key: str) -> dict[Any, float]:
        return {name: absolute(q, key, name).si() for name, q in getattr(merged, key).items()}

    files, nearly_matched = _match(merged.files, root, where("files"))
    wind_off = _match(merged.wind_off, root, where("wind_off"))[0] if merged.wind_off else ()
    if both := {file.name for file in files} & {file.name for file in wind_off}:
        message = f"{min(both)} also matches `files`. Narrow one of the two patterns."
        raise WakelineError(where("wind_off"), message)
    tolerance = merged.position_tolerance
    return SourcePlan(
        where=where(),
        kind=merged.kind,
        pattern=merged.files,
        files=files,
        nearly_matched=tuple(n for n in nearly_matched if n not in {f.name for f in wind_off}),
        wind_off=wind_off,
        zones=merged.zones,
        at=lengths("at"),
        origin=lengths("origin"),
        columns=dict(merged.columns),
        units={role: absolute(unit, "units", role) for role, unit in merged.units.items()},
        tubes=lengths("tubes"),
        bad_tubes=tuple(merged.bad_tubes),
        sample_rate=merged.sample_rate,
        skip_lines=merged.skip_lines,
        position_tolerance=absolute(tolerance, "position_tolerance").si() if tolerance else None,
        diameter=diameter,
        fluid=fluid,
    )
