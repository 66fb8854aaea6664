"""`wakeline check`: what each pattern matched, and how one file of each source reads."""

from collections.abc import Iterator
from dataclasses import replace

from wakeline.campaign.plan import Plan, SourcePlan
from wakeline.campaign.roles import AXES
from wakeline.campaign.settings import ReductionSettings, settings_for
from wakeline.findings import listing
from wakeline.instruments.columns import read_sheets
from wakeline.instruments.points import reduce_points


def _matches(source: SourcePlan) -> Iterator[str]:
    yield f"  {source.kind}: {source.pattern} matches {len(source.files)} file(s)"
    for axis in AXES:
        if values := sorted(
            {file.captured[axis] for file in source.files if axis in file.captured}
        ):
            yield f"    {{{axis}}}: {listing((f'{value:g}' for value in values), most=15)}"
    for files in source.calibration_files:
        yield f"    calibration: {listing(file.name for file in files.files)}"
    if source.wind_off:
        yield f"    wind-off: {listing(file.name for file in source.wind_off)}"


def _layout(source: SourcePlan) -> Iterator[str]:
    file = source.files[0]
    sheets = read_sheets(source, file, [])
    sheet = next(sheets)
    table, others = sheet.table, [(len(s.table.lines), s.table.continues) for s in sheets]
    rows = len(table.lines) + sum(count for count, _ in others)
    zones = 1 + sum(not continues for _, continues in others)
    yield (
        f"    {file.name}: {table.description}, {rows} rows of {table.width} "
        f"columns from line {table.lines[0]}" + f", in {zones} zones" * (zones > 1)
    )
    for role, indices in sheet.roles.items():
        span = f" to {table.label(indices[-1])}" if len(indices) > 1 else ""
        yield f"      {role}: {table.label(indices[0])}{span}"


def preview(plan: Plan) -> Iterator[str]:
    yield plan.heading.title + (" (synthetic data)" if plan.heading.synthetic else "")
    for name, case in plan.cases.items():
        setup = case.setup
        yield f"\n{name}: {setup.shape or 'empty tunnel'}, base flow {setup.base_flow.kind}"
        for source in case.recordings.sources:
            yield from _matches(source)
            yield from _layout(source)
            one_file = replace(case.recordings, sources=(replace(source, files=source.files[:1]),))
            points = reduce_points(one_file, settings_for(ReductionSettings, case.analysis))
            ranges = (
                f"{variable} {points[variable].min():.4g} to {points[variable].max():.4g} {unit}"
                for variable, unit in (("x", "m"), ("y", "m"), ("z", "m"), ("u", "m/s"))
            )
            yield f"      {points.sizes['point']} points: {', '.join(ranges)}"
            for severity, message in zip(
                points.severity.values, points.message.values, strict=True
            ):
                yield f"      {severity}: {message}"
    yield "\nThe campaign is valid."
