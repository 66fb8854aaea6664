from wakeline.analysis.trends import relate_cases
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (relations,):
    save(relate_cases([load(path) for path in snakemake.input], relations), snakemake.output[0])
