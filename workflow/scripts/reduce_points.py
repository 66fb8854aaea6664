from wakeline.datasets import save
from wakeline.instruments.points import reduce_points
from wakeline.pipeline.job import job

with job(snakemake) as (recordings, settings):
    save(reduce_points(recordings, settings), snakemake.output[0])
