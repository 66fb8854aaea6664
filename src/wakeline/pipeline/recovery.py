"""Picking up after a run that was killed, with no unlocking or cleaning by hand."""

import base64
import json
import shutil
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from wakeline.files import SCRATCH


def _output_of(record: Path, folder: Path) -> str:
    """Snakemake names a record by its file's path in base 64, cut into folders if that is long."""
    parts = [part.removeprefix("@") for part in record.relative_to(folder).parts]
    return base64.urlsafe_b64decode("".join(parts)).decode()


def _is_whole(record: Path) -> bool:
    try:
        return bool(json.loads(record.read_bytes()))
    except ValueError:
        return False


def _recover(results: Path) -> None:
    state = results / ".snakemake"
    shutil.rmtree(state / "locks", ignore_errors=True)
    for folder in (state / "incomplete", state / "metadata"):
        for record in [path for path in folder.rglob("*") if path.is_file()]:
            # Without a whole record, Snakemake would not see that a file's settings have changed.
            if folder.name == "incomplete" or not _is_whole(record):
                if (output := (results / _output_of(record, folder)).resolve()).is_relative_to(
                    results
                ):
                    output.unlink(missing_ok=True)
                record.unlink()
    for scratch in list(results.rglob(f"{SCRATCH}*")):
        scratch.unlink(missing_ok=True)


@cache
def claim(results: Path) -> BaseFileLock | None:
    """Hold the results folder until this process ends, and clear up what an earlier one left.

    The system lets go of this lock when its holder dies, which is not so with Snakemake's own.
    None if a run is alive there; Snakemake will then say so.
    """
    lock = FileLock(results / ".snakemake" / "alive.lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return None
    _recover(results)
    return lock
