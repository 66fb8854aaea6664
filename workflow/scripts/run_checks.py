from wakeline.analysis.checks import run_checks
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (settings,):
    reference = [load(path) for path in snakemake.input.reference]
    other_speeds = [load(path) for path in snakemake.input.other_speeds]
    checks = run_checks(load(snakemake.input.profiles), settings, reference, other_speeds)
    save(checks, snakemake.output[0])
