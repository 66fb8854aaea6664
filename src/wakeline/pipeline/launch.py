"""`wakeline run`: Snakemake in a process of its own, with its chatter kept in a log."""

import csv
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

from rich.console import Console
from rich.progress import Progress

from wakeline import bundle
from wakeline.pipeline.run import clear_errors, filed_errors, prepare, results_folder

_STEPS = re.compile(r"(\d+) of (\d+) steps")
_FILES_LEFT_OUT = {"damaged_snapshot", "other_grid", "vendor_statistics", "stream_not_along_x"}


def _run_quietly(command: list[str], folder: Path, log: Path) -> int:
    console = Console(stderr=True)
    with (
        log.open("w", encoding="utf-8") as file,
        Progress(console=console, transient=True, disable=not console.is_terminal) as progress,
        subprocess.Popen(
            command,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):
        task = progress.add_task("Running", total=None)
        for line in process.stdout or ():
            file.write(line)
            if steps := _STEPS.match(line):
                progress.update(task, completed=int(steps[1]), total=int(steps[2]))
            elif line.startswith("Nothing to be done"):
                print("Nothing to be done: the results are up to date.")
    return process.returncode


def _summary(results: Path) -> str:
    def rows(table: str) -> list[dict[str, str]]:
        with (results / "tables" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    lines = [f"{row['case']}: {row['question']} {row['verdict']}" for row in rows("verdicts")]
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
    synthetic = prepare(campaign, raw).heading.synthetic
    results = results_folder(campaign, results)
    log = results / "logs" / "snakemake.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    # In a file the paths stay text, which on --config they might not.
    config = results / "logs" / "config.json"
    folders = {"campaign": campaign.resolve(), "results": results, "raw": raw and raw.resolve()}
    config.write_text(json.dumps(folders, default=str), encoding="utf-8")
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(bundle.SNAKEFILE)),
        *("--configfile", str(config), "--cores", str(cores or "all")),
        *("--rerun-incomplete", "--keep-going", *extra),
    ]
    if extra:
        return subprocess.run(command, check=False).returncode
    clear_errors(results)  # Snakemake may fail before it gets to do so
    if code := _run_quietly(command, results, log):
        tail = "".join(log.read_text(encoding="utf-8").splitlines(keepends=True)[-15:])
        for message in filed_errors(results) or [f"the run failed. {log} ends:\n{tail}"]:
            print(f"Error: {message}", file=sys.stderr)
    else:
        print(("Synthetic data.\n" if synthetic else "") + _summary(results))
    return code
