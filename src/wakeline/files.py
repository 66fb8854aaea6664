"""Writing a file so that it is there whole or not at all, and telling whether it has changed."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import xxhash

SCRATCH = ".partial-"


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """A scratch path that becomes `path` only once it is wholly written."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    # A job that outlived a killed run may still be writing its own.
    scratch = target.with_name(f"{SCRATCH}{os.getpid()}-{target.name}")
    try:
        yield scratch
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
