"""Taking away the results that are out of date. Files that the user put there are left alone."""

import json
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from wakeline.files import QUICK_COPIES, SCRATCH, remove
from wakeline.pipeline.executor import receipts
from wakeline.pipeline.executor.checksums import Checksums
from wakeline.pipeline.executor.set_aside import SetAside
from wakeline.pipeline.jobs import Job
from wakeline.pipeline.stages import ACROSS_CASES, ANALYSIS_STAGES, OVERVIEW

JOB_LOGS = Path("logs/jobs")
_FOLDERS_BY_CASE = ("datasets", "chunks", JOB_LOGS)
_FIELDS = ("field", "field_xy", "field_xz", "field_yz")
_DATASET_NAMES = {"points", *_FIELDS, *(Path(stage.output).stem for stage in ANALYSIS_STAGES)}
# Release 0.1.0 kept no index of the figures of all cases together.
_OVERVIEW_OF_FIRST_RELEASE = ("overview", "lambda_collapse", "collapse", "trends")


def _is_our_dataset(path: Path) -> bool:
    """Tell whether Wakeline wrote this file at this place. A user's copy of it is not ours."""
    if path.stem not in _DATASET_NAMES:
        return False
    import netCDF4  # slow to load, and needed only after a case or a source was removed

    try:
        with netCDF4.Dataset(path) as dataset:
            attributes = dataset.__dict__
    except OSError:
        return False
    return "wakeline_version" in attributes and attributes.get("case") == path.parent.name


def _figure_files(results: Path, name: str) -> list[Path]:
    return [results / "figures" / f"{name}.{suffix}" for suffix in ("png", "pdf")]


def _figures_in(results: Path, index: Path) -> list[Path]:
    try:
        names = [entry["name"] for entry in json.loads(index.read_bytes())]
    except (OSError, ValueError, TypeError, KeyError):
        return []
    return [path for name in names for path in _figure_files(results, name)]


def _files_without_receipt(results: Path, known: set[Path], kept: set[Path]) -> Iterator[Path]:
    """Recognise Wakeline's files in a folder that was copied, or written by an older release."""
    yield from (results / "tables" / "truth.csv", results / ACROSS_CASES.output)
    for name in _OVERVIEW_OF_FIRST_RELEASE:
        yield from _figure_files(results, name)
    yield from results.glob("chunks/*/*/*.npz")
    for index in {results / OVERVIEW.output, *results.glob("figures/index/*.json")} - kept:
        yield from _figures_in(results, index)
        yield index
    yield from filter(_is_our_dataset, set(results.glob("datasets/*/*.nc")) - known)


def _outdated_files(results: Path, jobs: Sequence[Job], kept: set[Path]) -> list[Path]:
    # The report comes first, so that a run that is killed here leaves no old report.
    known = [results / path for job in reversed(jobs) for path in job.outputs]
    for path in (results / receipts.FOLDER).glob("*.json"):
        if receipt := receipts.read_receipt(path):
            known += [results / name for name in receipt.files]
    unrecorded = list(_files_without_receipt(results, set(known), kept))
    outdated = [path for path in dict.fromkeys(known + unrecorded) if path not in kept]
    # An index goes last, as it may be the only record of its figures.
    outdated.sort(key=lambda path: path.suffix == ".json")
    return [path for path in outdated if path.is_file() and ".." not in path.parts]


def _remove_empty_folders(top: Path) -> None:
    for folder in sorted([top, *top.glob("*/"), *top.glob("*/*/")], reverse=True):
        with suppress(OSError):  # it is not empty
            folder.rmdir()


def _tidy_quick_copies(results: Path, standing: receipts.Standing) -> None:
    """Make the folder for datasets' quick copies, and delete the copies of files that are gone."""
    (results / QUICK_COPIES).mkdir(parents=True, exist_ok=True)
    checksums = set(receipts.files_of(standing.current | standing.in_doubt).values())
    for path in list((results / QUICK_COPIES).iterdir()):
        if path.name not in checksums:
            remove(path)


def remove_outdated(
    results: Path, jobs: Sequence[Job], standing: receipts.Standing, checksums: Checksums
) -> None:
    """Take away every file of Wakeline's that is not current.

    A file is set aside if its job may find that it is still right. The others are deleted.
    """
    kept = {results / name for name in receipts.files_of(standing.current)}
    aside = SetAside(results, receipts.files_of(standing.in_doubt))
    names = {results / name: name for name in aside.files}
    for path in _outdated_files(results, jobs, kept):
        if (name := names.get(path)) and checksums.of(name) == aside.files[name]:
            aside.add(name)
        else:
            remove(path)
    aside.delete_all_others()
    _tidy_quick_copies(results, standing)
    outputs = [*standing.current, *standing.in_doubt]
    wanted = {results / receipts.receipt_path(output) for output in outputs}
    for path in set((results / receipts.FOLDER).glob("*.json")) - wanted:
        remove(path)
    for path in list(results.rglob(f"{SCRATCH}*")):
        remove(path)
    cases = {job.case for job in jobs}
    for folder in (results / JOB_LOGS).glob("*/"):
        if folder.is_dir() and folder.name not in cases:
            shutil.rmtree(folder, ignore_errors=True)
    for top in _FOLDERS_BY_CASE:
        _remove_empty_folders(results / top)
