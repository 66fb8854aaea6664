from wakeline.analysis.balance import weigh
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (balance,):
    save(weigh(balance, load(snakemake.input[0])), snakemake.output[0])
