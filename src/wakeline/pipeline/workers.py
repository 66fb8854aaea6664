"""Handing a rule's job to a worker, and keeping what failed jobs have to tell the user."""

import os
import pickle
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from wakeline.pipeline.job import Files, Job

_ERRORS = Path("logs/errors")
_LEAST_ROOM = 2**20  # bytes
# Jobs share the cores among themselves. Freed arrays are kept for the next file.
_ENVIRONMENT = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS"), "1"
) | {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**26)}
_idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()


def _worker() -> subprocess.Popen[bytes]:
    try:
        return _idle.get_nowait()
    except Empty:
        command = [sys.executable, "-P", "-c", "from wakeline.pipeline.job import serve; serve()"]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | _ENVIRONMENT)


def _file_error(message: str, output: Path) -> bool:
    """Whether the disk took it, and has room for more."""
    try:
        _ERRORS.mkdir(parents=True, exist_ok=True)
        (_ERRORS / f"{'-'.join(output.parts)}.txt").write_text(message, encoding="utf-8")
    except OSError:
        return False
    return shutil.disk_usage(_ERRORS).free > _LEAST_ROOM


def work(rule: str, input: Any, output: Any, params: Any) -> None:
    """Run the script that has the rule's name."""
    job, worker = (
        Job(rule, Files.of(input), Files.of(output), params.get("arguments", ())),
        _worker(),
    )
    assert worker.stdin and worker.stdout
    try:
        pickle.dump(job, worker.stdin)
        worker.stdin.flush()
        message = pickle.load(worker.stdout)
        _idle.put(worker)
    except (EOFError, OSError):
        message = f"{output[0]}: its job was ended with code {worker.wait()}. Was memory short?"
    if message:
        if not _file_error(message, Path(output[0])):
            # Snakemake hangs when it cannot log a failure. The next run clears up, as after a kill.
            print(f"Error: {message}", file=sys.stderr, flush=True)
            os._exit(1)
        from snakemake.exceptions import WorkflowError

        raise WorkflowError("Its message is at the end of this run.")


def dismiss() -> None:
    with suppress(Empty):
        while True:
            _idle.get_nowait().communicate()


def filed_errors(results: Path) -> list[str]:
    """What the jobs of the last run had to tell the user."""
    files = sorted((results / _ERRORS).glob("*.txt"))
    return list(dict.fromkeys(filter(None, (file.read_text(encoding="utf-8") for file in files))))


def clear_errors(results: Path) -> None:
    shutil.rmtree(results / _ERRORS, ignore_errors=True)
