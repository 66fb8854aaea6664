from wakeline.analysis.laws import fit_laws
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    save(fit_laws(load(snakemake.input[0]), setup, settings), snakemake.output[0])
