from pathlib import Path

from wakeline.pipeline.job import job
from wakeline.report.case import load_campaign
from wakeline.report.page import write_report

with job(snakemake) as (heading, truth):
    indexes = [Path(path) for path in snakemake.input.figures]
    results = load_campaign(snakemake.input.datasets, snakemake.input.across)
    write_report(heading, results, indexes, truth, Path())
