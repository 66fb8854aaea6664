from wakeline.datasets import save
from wakeline.instruments.piv.field import reduce_field
from wakeline.pipeline.job import job

with job(snakemake) as (recordings, settings):
    save(reduce_field(recordings, settings), snakemake.output[0])
