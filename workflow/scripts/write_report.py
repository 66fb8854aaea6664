from pathlib import Path

from wakeline.pipeline.job import job
from wakeline.report.case import load_cases
from wakeline.report.page import write_report

with job(snakemake) as (heading, truth):
    indexes = [Path(path) for path in snakemake.input.figures]
    write_report(heading, load_cases(snakemake.input.datasets), indexes, truth, Path())
