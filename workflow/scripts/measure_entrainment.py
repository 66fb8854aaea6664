from wakeline.analysis.interface.entrainment import measure_entrainment
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    field, traces = map(load, snakemake.input)
    save(measure_entrainment(field, traces, setup, settings), snakemake.output[0])
