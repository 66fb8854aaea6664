from pathlib import Path

from wakeline.pipeline.job import job
from wakeline.report.case import load_cases
from wakeline.report.figures import draw_case

with job(snakemake):
    (case,) = load_cases(snakemake.input.own, snakemake.input.reference)
    draw_case(case, Path("figures"), Path(snakemake.output[0]))
