"""One series of snapshots, averaged in one pass. It is read again only to leave intruders out."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from wakeline.campaign.plan import RawFile, SourcePlan
from wakeline.campaign.roles import COMPONENTS
from wakeline.campaign.settings import FieldSettings
from wakeline.errors import WakelineError
from wakeline.findings import Finding, info, listing, warning
from wakeline.instruments.piv import intruders
from wakeline.instruments.piv.frames import DescriptionError
from wakeline.instruments.piv.grid import Grid
from wakeline.instruments.piv.history import History
from wakeline.instruments.piv.intruders import Mark
from wakeline.instruments.piv.moments import Moments
from wakeline.instruments.piv.outliers import find_outliers
from wakeline.instruments.piv.snapshots import Snapshot, SnapshotReader
from wakeline.instruments.piv.view import View

_MOST_STRAYS = 0.25  # of a series; more are a mistake in its description
_CORRELATED = 0.3
_LEAST_FOR_CORRELATION = 16
Key = tuple[str, int]  # a file's name, and a frame's place in it


def clean(snapshot: Snapshot, threshold: float | None) -> tuple[Snapshot, int]:
    """Only its components, without their outliers, and how many those were."""
    values = {name: snapshot.values[name] for name in COMPONENTS if name in snapshot.values}
    if threshold is None:
        return snapshot._replace(values=values), 0
    outliers = find_outliers(values, threshold)
    values = {name: np.where(outliers, np.nan, array) for name, array in values.items()}
    return snapshot._replace(values=values), int(outliers.sum())


@dataclass
class _Pass:
    """The moments of the snapshots that are like the first, and a mark for each that was read."""

    reader: SnapshotReader
    files: Sequence[RawFile]
    settings: FieldSettings
    only: Collection[Key] | None = None
    marks: list[Mark] = field(default_factory=list)
    layouts: list[tuple[Grid, tuple[str, ...]]] = field(default_factory=list)
    damaged: dict[str, WakelineError] = field(default_factory=dict)
    reference_speeds: list[float] = field(default_factory=list)
    outliers: int = 0

    def _snapshots(self) -> Iterator[tuple[Key, Snapshot]]:
        allowed = max(int(_MOST_STRAYS * len(self.files)), 1) * (len(self.files) > 1)
        for file in self.files:
            try:
                for frame, snapshot in enumerate(self.reader.read(file)):
                    if self.only is None or (file.name, frame) in self.only:
                        yield (file.name, frame), snapshot
            except WakelineError as error:
                self.damaged[file.name] = error
                if isinstance(error, DescriptionError) and not self.marks:
                    raise
                if len(self.damaged) > allowed:
                    raise next(iter(self.damaged.values())) from None

    def _layout(self, snapshot: Snapshot) -> int:
        components = tuple(snapshot.values)
        for i, (grid, known) in enumerate(self.layouts):
            if known == components and grid.matches(snapshot.grid):
                return i
        self.layouts.append((snapshot.grid, components))
        return len(self.layouts) - 1

    def run(self) -> "_Pass":
        for key, raw in self._snapshots():
            snapshot, outliers = clean(raw, self.settings.outlier_threshold)
            if not self.marks:
                self.moments = Moments(snapshot.values, snapshot.grid.shape)
                self.history = History(snapshot.grid, len(self.files))
                self.description = snapshot.description
            self.marks.append(Mark.of(*key, self._layout(snapshot), snapshot))
            if self.marks[-1].layout == 0:
                self.moments.add(snapshot.values)
                self.outliers += outliers
                self.reference_speeds += filter(None, [snapshot.reference_speed])
                if "u" in snapshot.values:
                    self.history.add(snapshot.values["u"], self.moments)
        return self

    def keeping(self, marks: Sequence[Mark]) -> "_Pass":
        """Itself, if these are the frames that it averaged, or else a pass over them."""
        keys = {mark[:2] for mark in marks}
        if keys == {mark[:2] for mark in self.marks if mark.layout == 0}:
            return self
        names = {mark.file for mark in marks}
        files = [file for file in self.files if file.name in names]
        return _Pass(self.reader, files, self.settings, keys).run()

    def distance(self, mark: Mark) -> float:
        file = next(file for file in self.files if file.name == mark.file)
        snapshot = next(islice(self.reader.read(file), mark.frame, None))
        name, statistics = self.layouts[0][1][0], self.moments.statistics()
        squares, variance = (snapshot.values[name] - statistics[name]) ** 2, statistics[2 * name]
        known = np.isfinite(squares + variance)
        usual = variance[known].sum()
        return float(np.sqrt(squares[known].sum() / usual)) if usual else np.inf


def _names(marks: Sequence[Mark]) -> str:
    return listing(m.file + f" (frame {m.frame + 1})" * bool(m.frame) for m in marks)


def _on_one_grid(first: _Pass, source: SourcePlan, findings: list[Finding]) -> list[Mark]:
    for name, error in first.damaged.items():
        line = error.where.rpartition(":")[2]
        place = f"at line {line}, " * line.isdigit()
        message = f"This file was left out of the average: {place}it {error.message}"
        findings.append(warning("damaged_snapshot", message.replace(" it '", " '"), name))
    marks = [mark for mark in first.marks if mark.file not in first.damaged]
    usual = Counter(mark.layout for mark in marks).most_common(1)[0][0]
    grid, components = first.layouts[usual]
    if strays := [mark for mark in marks if mark.layout != usual]:
        other, others = first.layouts[strays[0].layout]
        differs = f"{other} with {' '.join(others)}, against {grid} with {' '.join(components)}"
        if len(strays) > max(_MOST_STRAYS * len(marks), len(marks) > 2):
            raise WakelineError(
                source.where,
                f"'{source.pattern}' matches snapshots on different grids: {strays[0].file} has "
                f"{differs}. Give each field of view a source of its own.",
            )
        message = (
            f"Snapshots on another grid were left out of the average: {_names(strays)}. The first "
            f"has {differs}."
        )
        findings.append(warning("other_grid", message, strays[0].file))
    return [mark for mark in marks if mark.layout == usual]


def _statistics_left_out(names: str, file: str) -> Finding:
    message = (
        f"These look like a vendor's mean or standard deviation, and were left out of the "
        f"average: {names}. Narrow `files`."
    )
    return warning("vendor_statistics", message, file)


def _without_intruders(
    first: _Pass, marks: list[Mark], source: SourcePlan, findings: list[Finding]
) -> _Pass:
    odd = intruders.at_another_level(marks)
    tally = first.keeping([mark for mark in marks if mark not in odd] or marks)
    means = intruders.means_among(marks, odd, tally.distance)
    kept = [mark for mark in marks if mark not in odd and mark not in means]
    if len(odd) + len(means) > intruders.MOST_STATISTICS + _MOST_STRAYS * len(marks) or not kept:
        raise WakelineError(
            source.where,
            f"'{source.pattern}' matches fields that are not snapshots of one stream: "
            f"{_names(means + odd)}. For a vendor's average, name the mean in `files` and the "
            "standard deviation in `deviation`.",
        )
    if statistics := means + [mark for mark in odd if mark.unsigned and means]:
        findings.append(_statistics_left_out(_names(statistics), statistics[0].file))
    if others := [mark for mark in odd if mark not in statistics]:
        message = (
            "These snapshots are far slower or faster than the rest, or run the other way, and "
            f"were left out of the average: {_names(others)}."
        )
        findings.append(warning("odd_snapshot", message, others[0].file))
    return tally.keeping(kept)


def average(
    name: str,
    source: SourcePlan,
    files: Sequence[RawFile],
    settings: FieldSettings,
    findings: list[Finding],
) -> View:
    if named := intruders.named_as_statistics(files):
        findings.append(_statistics_left_out(listing(f.name for f in named), named[0].name))
    files = [file for file in files if file not in named]
    first = _Pass(SnapshotReader(source, findings), files, settings).run()
    tally = _without_intruders(first, _on_one_grid(first, source, findings), source, findings)
    averaged = [mark[:2] for mark in tally.marks if mark.layout == 0]
    moments, history, speeds = tally.moments, tally.history, tally.reference_speeds
    values, speed = moments.statistics(), float(np.mean(speeds)) if speeds else None
    view = View(
        name, source.instrument, tally.description, history.grid, values, len(averaged), speed
    )
    view.frames = averaged
    if settings.outlier_threshold:
        share = tally.outliers / max(tally.outliers + moments.count.sum(), 1)
        message = (
            f"The median test removed {tally.outliers} vectors, {100 * share:.2g} % of the valid "
            "ones."
        )
        findings.append(info("outliers_removed", message, name))
    if len(averaged) == 1:
        view.values = {key: values[key] for key in (*moments.means, "count")}
        message = (
            "This lone field is taken as a mean. It has no turbulence and no standard error, "
            "unless `deviation` and `snapshots` give them."
        )
        findings.append(info("one_field", message, name))
    elif history.snapshots:
        view.convergence, view.sample = history.convergence(name, moments), history.sample()
        correlation = history.correlation(moments)
        if len(averaged) >= _LEAST_FOR_CORRELATION and correlation > _CORRELATED:
            view.independent_share = max((1 - correlation) / (1 + correlation), 1 / len(averaged))
            message = (
                f"Successive snapshots correlate by {correlation:.2f}, so the standard errors "
                f"count {view.independent_share * len(averaged):.0f} independent ones of "
                f"{len(averaged)}."
            )
            findings.append(info("snapshots_correlated", message, name))
    return view
