"""All that Wakeline uses of Snakemake's private state. A test fails if Snakemake changes it."""

import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import snakemake.io
import snakemake.persistence

_READY_JOBS_PER_CORE = 4  # chosen: some choice of which job comes first, at little cost


def leads_a_real_run(workflow: Any) -> bool:
    """Tell whether this process may change the results folder as a whole.

    A dry run may not, nor may a cluster's node, which reads the workflow only to run one job.
    """
    return bool(workflow.is_main_process and not workflow.output_settings.dryrun)


def chosen_directory(workflow: Any) -> Path | None:
    """Return the folder of `--directory`, in which Snakemake works whatever the Snakefile says."""
    return Path.cwd() if workflow.overwrite_workdir else None


def ignore_file_times() -> None:
    """Keep Snakemake from running a job only because an input is newer than its output.

    The receipts decide. A result that was put back unchanged has its old time, and is current.
    """

    async def never_newer(file: Any, time: float) -> bool:
        return False

    snakemake.io._IOFile.is_newer = never_newer


def expect_no_tables_in_params() -> None:
    """Keep Snakemake from loading pandas, which it does only to see whether a param is a table."""
    persistence = snakemake.persistence.PersistenceBase
    persistence._serialize_param_pandas = persistence._serialize_param_builtin


def surround_execution(
    workflow: Any, context: Callable[[int], AbstractContextManager[None]]
) -> None:
    """Make Snakemake plan and run its jobs inside `context`, which is told the number of cores.

    The public `onstart` comes too late, after the jobs are chosen, and not at all if there are
    none. Options that only show something, such as `--dag` or `--report`, never get here.
    """
    execute = workflow.execute

    def execute_in_context(executor_plugin: Any, **arguments: Any) -> Any:
        if executor_plugin.common_settings.touch_exec:
            return execute(executor_plugin=executor_plugin, **arguments)
        is_local = executor_plugin.common_settings.local_exec
        if is_local:
            _lighten_scheduler(workflow)
        with context(workflow.cores if is_local else 1):
            return execute(executor_plugin=executor_plugin, **arguments)

    workflow.execute = execute_in_context


def _lighten_scheduler(workflow: Any) -> None:
    """Spare Snakemake's scheduler the work that only a cluster needs.

    Its limit on the rate of jobs starts a timer on each pass, and each timer causes another pass.
    Each pass looks at the inputs of all jobs that are ready, so it is shown only a few of them.
    """
    settings = workflow.scheduling_settings
    settings.max_jobs_per_timespan = None
    settings.subsample = settings.subsample or _READY_JOBS_PER_CORE * workflow.cores


def forget_killed_run(results: Path) -> None:
    """Delete Snakemake's locks and its marks of unfinished jobs, which a killed run leaves."""
    for name in ("locks", "incomplete"):
        shutil.rmtree(results / ".snakemake" / name, ignore_errors=True)
