"""`wakeline run`: Snakemake in a process of its own, with its chatter kept in a log."""

import csv
import errno
import json
import os
import re
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from wakeline import bundle
from wakeline.errors import WakelineError
from wakeline.pipeline.workers import clear_errors, filed_errors

_STEPS = re.compile(r"(\d+) of (\d+) steps")
_FILES_LEFT_OUT = {"damaged_snapshot", "other_grid", "vendor_statistics", "stream_not_along_x"}


def results_folder(campaign: Path, results: Path | None) -> Path:
    """Snakemake cannot work in a folder with braces in its path."""
    name = campaign.resolve().name.replace("{", "(").replace("}", ")")
    folder = (results or Path("results") / name).resolve()
    if "{" in str(folder):
        raise WakelineError(folder, "has braces in its path. Choose a results folder without them.")
    return folder


def _run_quietly(command: list[str], folder: Path, log: Path) -> tuple[int, str]:
    """The exit code, and all that was said."""
    console, lines = Console(stderr=True), []
    with (
        log.open("wb", buffering=0) as file,
        Progress(
            console=console,
            speed_estimate_period=300,
            transient=True,
            disable=not console.is_terminal,
        ) as progress,
        subprocess.Popen(
            command,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        task = progress.add_task("Running", total=None)  # with an estimate of the time left
        for line in process.stdout or ():
            lines.append(line)
            with suppress(OSError):  # on a full disk the jobs will say so
                file.write(line.encode())
            if steps := _STEPS.match(line):
                progress.update(task, completed=int(steps[1]), total=int(steps[2]))
            elif line.startswith("Nothing to be done"):
                print("Nothing to be done: the results are up to date.")
    return process.returncode, "".join(lines)


def _summary(results: Path) -> str:
    def rows(table: str) -> list[dict[str, str]]:
        with (results / "tables" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    lines = ["Synthetic data."] * any(row["synthetic"] == "True" for row in rows("stations"))
    lines += [f"{row['case']}: {row['question']} {row['verdict']}" for row in rows("verdicts")]
    lines += [
        f"Warning: {row['case']}: {row['file']}: {row['message']}"
        for row in rows("findings")
        if row["code"] in _FILES_LEFT_OUT
    ][:10]
    count = Counter(row["severity"] for row in rows("findings"))
    lines.append(f"Findings: {count['warning']} warning(s), {count['info']} note(s)")
    return "\n".join([*lines, f"Report: {results / 'report.html'}"])


def launch(
    campaign: Path, results: Path | None, raw: Path | None, cores: int | None, extra: list[str]
) -> int:
    """Run the workflow and return its exit code. With `extra` arguments, Snakemake speaks."""
    if not (campaign / "campaign.yaml").is_file():
        raise WakelineError(campaign, "is not a folder with a campaign.yaml in it.")
    results = results_folder(campaign, results)
    log = results / "logs" / "snakemake.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    # In a file the paths stay text, which on --config they might not.
    config = results / "logs" / "config.json"
    folders = {"campaign": campaign.resolve(), "results": results, "raw": raw and raw.resolve()}
    config.write_text(json.dumps(folders, default=str), encoding="utf-8")
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(bundle.SNAKEFILE)),
        *("--configfile", str(config), "--cores", str(cores or "all"), *extra),
    ]
    if ("--profile", "slurm") in pairwise(command):
        command[command.index("--profile") + 1] = str(bundle.SLURM_PROFILE)
    if extra:
        return subprocess.run(command, check=False).returncode
    clear_errors(results)  # Snakemake may fail before it gets to do so
    code, said = _run_quietly(command, results, log)
    if code:
        tail = "".join(said.splitlines(keepends=True)[-15:])
        # A fault in the YAML ends the workflow before its first job.
        unfiled = re.findall(r"(?ms)^Error: (.*?)\n(?! )", said)
        if not unfiled and os.strerror(errno.ENOSPC) in said:
            unfiled = [f"{results}: the disk is full. Make room and run again."]
        for message in filed_errors(results) or unfiled or [f"the run failed. {log} ends:\n{tail}"]:
            print(f"Error: {message}", file=sys.stderr)
    else:
        print(_summary(results))
    return code
