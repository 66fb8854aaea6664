"""What the Snakefile and its rules call: the campaign's folders, its jobs, and running one."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import BaseFileLock
from snakemake.exceptions import WorkflowError

from wakeline import bundle
from wakeline.campaign.plan import Plan
from wakeline.campaign.resolve import load_plan
from wakeline.errors import WakelineError
from wakeline.pipeline import stages, status
from wakeline.pipeline.executor import snakemake_state
from wakeline.pipeline.executor.lock import lock_for_workflow
from wakeline.pipeline.executor.supervisor import Supervisor, end_before_the_jobs
from wakeline.pipeline.jobs import Job
from wakeline.pipeline.request import results_folder, write_raw_files_if_demo
from wakeline.pipeline.streams import spell_out_missing_characters
from wakeline.results.findings import listing

_CONFIG_KEYS = ("campaign", "results", "raw", "tables_only", "unfinished_files")


def _folder(config: Mapping[str, Any], key: str) -> Path | None:
    return None if config.get(key) is None else Path(str(config[key])).expanduser()


def _switch(config: Mapping[str, Any], key: str) -> bool:
    word = str(config.get(key, False)).lower()
    if word not in ("true", "false"):
        raise WakelineError("--config", f"{key} must be true or false.")
    return word == "true"


def _load(campaign: Path, raw: Path | None, results: Path, unfinished: list[str] | None) -> Plan:
    """Load a campaign.

    `wakeline watch` lists the `unfinished` files, and gets a plan of what is measured so far.
    """
    write_raw_files_if_demo(campaign)
    if unfinished is None:
        return load_plan(campaign, raw, results)
    left_out = set(unfinished)
    plan = load_plan(campaign, raw, results, lambda f: None if f.location in left_out else f)
    if not plan.cases:
        raise WakelineError(campaign, "no case has complete files yet.")
    if left_out:
        remark = f"Still being written, and left out: {listing(Path(f).name for f in unfinished)}."
        return replace(plan, waiting=(*plan.waiting, remark))
    return plan


class Rule:
    """The values that one rule takes from the table of stages, as functions of its wildcards."""

    def __init__(self, name: str, supervisor: Supervisor) -> None:
        self._stage = next(stage for stage in stages.STAGES if stage.rule == name)
        self._supervisor = supervisor

    def job(self, wildcards: Any) -> Job:
        output = self._stage.output.format(**dict(wildcards.items()))
        if output not in self._supervisor.jobs:
            raise WorkflowError(f"{output} is not one of this campaign's results.")
        return self._supervisor.jobs[output]

    def input(self, name: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: self.job(wildcards).inputs[name][1]

    def param(self, name: str) -> Callable[[Any], Any]:
        return lambda wildcards: self.job(wildcards).params[name]

    def fingerprint(self, wildcards: Any) -> str:
        """As a param, it lets a dry run show which jobs a change affects."""
        return self._supervisor.fingerprints[self.job(wildcards).output]


class Run:
    """One run of the workflow. A fault in the campaign ends the process with one message."""

    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        spell_out_missing_characters()
        snakemake_state.ignore_file_times()
        snakemake_state.expect_no_tables_in_params()
        campaign = _folder(config, "campaign") or bundle.DEMO
        self._leads = snakemake_state.leads_a_real_run(workflow)
        self._lock: BaseFileLock | None = None
        try:
            chosen = snakemake_state.chosen_directory(workflow) or _folder(config, "results")
            self.results = results_folder(campaign, chosen)
            if unknown := set(config) - set(_CONFIG_KEYS):
                message = f"'{min(unknown)}' is not campaign, results, raw or tables_only."
                raise WakelineError("--config", message)
            tables_only = _switch(config, "tables_only")
            if self._leads:
                self._lock = lock_for_workflow(self.results)
                status.clear_errors(self.results)
            unfinished = config.get("unfinished_files")
            plan = _load(campaign, _folder(config, "raw"), self.results, unfinished)
        except WakelineError as error:
            self._end(str(error))
        except OSError as error:
            self._end(f"{error.filename}: {error.strerror}.")
        self._supervisor = Supervisor(plan, self.results, tables_only)
        self.tables = stages.table_names(plan)
        # Every output is a target. Snakemake would not make a missing file that no target names.
        self.targets = [path for job in self._supervisor.wanted for path in job.outputs]
        if self._leads:
            snakemake_state.surround_execution(workflow, self._supervising)

    @contextmanager
    def _supervising(self, cores: int) -> Iterator[None]:
        try:
            with self._supervisor.supervising(cores):
                yield
        finally:
            self._unlock()

    def _unlock(self) -> None:
        """Under `wakeline watch` the process lives on, and its next run needs the lock."""
        if self._lock:
            self._lock.release()

    def _end(self, message: str) -> None:
        if self._lock:
            try:
                end_before_the_jobs(self.results, message)
            finally:
                self._unlock()
        sys.exit(f"Error: {message}")

    def stage(self, name: str) -> Rule:
        return Rule(name, self._supervisor)

    def start_jobs(self) -> None:
        self._supervisor.start_jobs()

    def work(self, rule: str, wildcards: Any, input: Any, params: Any, log: Any) -> None:
        """Call the stage's function in a worker process, and wait for it."""
        job = self.stage(rule).job(wildcards)
        same_inputs = set(map(str, input)) == set(job.input_paths)
        if not same_inputs or set(params.keys()) != {*job.params, "fingerprint"}:
            raise WorkflowError(f"Rule {rule} differs from its entry in pipeline/stages.py.")
        if not self._supervisor.run_job(job, str(log[0])):
            raise WorkflowError("The job's message is at the end of this run.")
