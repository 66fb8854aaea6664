"""What a workflow script is given, and the worker process that runs one script after another.

A worker keeps its libraries loaded, which would otherwise take most of each job's time.
"""

import gc
import os
import pickle
import runpy
import sys
import traceback
from pathlib import Path
from typing import Any, NamedTuple

from wakeline import bundle
from wakeline.errors import WakelineError


class Files(list[str]):
    """A rule's input or output. Those with a name are also attributes."""

    @classmethod
    def of(cls, named: Any) -> "Files":
        files = cls(map(str, named))
        for name, own in named.items():
            setattr(files, name, str(own) if isinstance(own, str) else list(map(str, own)))
        return files


class Job(NamedTuple):
    rule: str
    input: Files
    output: Files
    arguments: tuple[Any, ...]

    def save(self, dataset: Any, path: str | None = None) -> None:
        # Here, or the workflow's own process would load xarray.
        from wakeline import datasets
        from wakeline.pipeline.provenance import with_provenance

        made_from = [name for name in self.input if name.endswith(".nc")]
        datasets.save(with_provenance(dataset, self.arguments, made_from), path or self.output[0])


def _outcome(job: Job) -> str | None:
    """What there is to tell the user, if it failed."""
    try:
        runpy.run_path(str(bundle.SCRIPTS / f"{job.rule}.py"), {"job": job})
    except WakelineError as error:
        return str(error)
    except Exception as error:
        # A library may trip over a failed write while it tidies up.
        cause: BaseException | None = error
        while cause and not isinstance(cause, OSError):
            cause = cause.__context__
        if not isinstance(cause, OSError):
            return f"a fault in Wakeline, making {job.output[0]}:\n{traceback.format_exc()}"
        return (
            f"{Path(cause.filename or job.output[0]).resolve()}: {cause.strerror or cause}. If "
            "the disk is full, make room and run again."
        )
    return None


def serve() -> None:
    """Take jobs from the workflow's own process, until that closes the pipe."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints
    gc.set_threshold(200_000)  # importing and drawing make millions of small objects
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(_outcome(pickle.load(sys.stdin.buffer)), answers)
        answers.flush()
        gc.collect()
        gc.freeze()  # what is left is the libraries, which need no second look
    os._exit(0)  # unloading them takes half a second
