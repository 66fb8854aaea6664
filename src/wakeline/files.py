"""Writing a file so that it is there whole or not at all, and telling whether it has changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import xxhash

from wakeline.errors import WakelineError

SCRATCH = ".partial-"
# Within the results folder, where jobs run. The number changes with the form of the copies.
QUICK_COPIES = Path(".snakemake/wakeline-quick-copies-1")
IS_OPEN_ELSEWHERE = "It is probably open in another program"


@contextmanager
def _explain_if_locked(path: Path) -> Iterator[None]:
    """Windows does not let a file be replaced or deleted while a program has it open."""
    try:
        yield
    except PermissionError as error:
        raise WakelineError(
            path.absolute(),
            f"cannot be replaced or deleted. {IS_OPEN_ELSEWHERE}, such as Excel or a PDF viewer: "
            "close it there and run again. If it is not open, check that you may change the file "
            "and its folder.",
        ) from error


def remove(path: Path | str) -> None:
    """Delete a file, if it is there."""
    with _explain_if_locked(Path(path)):
        Path(path).unlink(missing_ok=True)


def move(path: Path, target: Path) -> None:
    """Move a file within one file system, over any file that is at `target`."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with _explain_if_locked(path):
        path.replace(target)


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """A scratch path that becomes `path` only once it is wholly written."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    # A job that outlived a killed run may still be writing its own.
    scratch = target.with_name(f"{SCRATCH}{os.getpid()}-{target.name}")
    try:
        yield scratch
        with _explain_if_locked(target):
            scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def checksum(path: Path | str) -> str:
    """XXH3-128, as `xxhsum -H2` prints it. SHA-256 would slow the reading of raw files."""
    digest = xxhash.xxh3_128()
    with Path(path).open("rb") as file:
        while block := file.read(2**18):
            digest.update(block)
    return digest.hexdigest()
