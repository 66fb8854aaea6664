"""Writing a file so that it is there whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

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
