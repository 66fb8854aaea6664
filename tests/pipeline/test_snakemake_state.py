"""What snakemake_state.py relies on, tried on a small workflow of its own."""

import os

from helpers import command

SNAKEFILE = """
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from wakeline.pipeline.executor import snakemake_state

@contextmanager
def delete_the_output(cores):
    Path("out").unlink()
    yield
    print("ended on", cores)

snakemake_state.ignore_file_times()
snakemake_state.expect_no_tables_in_params()
print("leads", snakemake_state.leads_a_real_run(workflow))
print("directory", snakemake_state.chosen_directory(workflow))
if snakemake_state.leads_a_real_run(workflow):
    snakemake_state.surround_execution(workflow, delete_the_output)

onstart:
    print("limiter", workflow.scheduler.job_rate_limiter, "shown", workflow.scheduler.subsample)

onsuccess:
    print("has pandas", "pandas" in sys.modules)

rule make:
    input: "in"
    output: "out"
    params: size=1
    run:
        # Snakemake marks a job as incomplete only after it has started the job.
        deadline = time.monotonic() + 30
        while not any(Path(".snakemake/incomplete").glob("*")) and time.monotonic() < deadline:
            time.sleep(0.01)
        state = [path for path in Path(".snakemake").glob("*/*") if path.is_file()]
        Path("out").write_text(" ".join({path.parent.name for path in state}))
"""


def test_snakemake_still_works_as_we_rely_on(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    output = tmp_path / "out"
    output.write_text("old")
    os.utime(output, (1, 1))
    (tmp_path / "in").touch()

    dry = command("snakemake", "-c1", "--dry-run", cwd=tmp_path)
    assert "leads False\ndirectory None" in dry.stdout
    assert "Nothing to be done" in dry.stdout  # although the input is newer
    touched = command("snakemake", "-c1", "--touch", "--directory", tmp_path, cwd=tmp_path)
    assert f"leads True\ndirectory {tmp_path}" in touched.stdout
    assert output.read_text() == "old"

    done = command("snakemake", "-c1", "--force-use-threads", cwd=tmp_path)
    assert "ended on 1" in done.stdout, done.stderr
    assert "limiter None shown 4" in done.stdout
    assert "has pandas False" in done.stdout
    # The output was deleted before the jobs were chosen, and the job saw these two folders in use.
    assert {"locks", "incomplete"} <= set(output.read_text().split())
