"""The frame around each workflow script."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wakeline.errors import WakelineError

ERRORS = Path("logs/errors")


@contextmanager
def job(snakemake: Any) -> Iterator[tuple[Any, ...]]:
    """Give the rule's arguments. A user's error is filed, to be shown once when the run ends."""
    gc.freeze()  # the collector need not scan the imported libraries again, now or at exit
    gc.set_threshold(100_000)  # drawing makes millions of small objects
    try:
        yield snakemake.params.get("arguments", ())
    except OSError as error:
        message = (
            f"{error.filename or snakemake.output[0]}: cannot be written: {error.strerror}. If "
            "the disk is full, make room and run again."
        )
        print(f"Error: {message}", file=sys.stderr)  # the disk may have no room to file it
        sys.exit(1)
    except WakelineError as error:
        ERRORS.mkdir(parents=True, exist_ok=True)
        name = "-".join([snakemake.rule, *snakemake.wildcards])
        (ERRORS / f"{name}.txt").write_text(str(error), encoding="utf-8")
        sys.exit(1)
