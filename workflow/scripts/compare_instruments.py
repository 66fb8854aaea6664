from wakeline.analysis.agreement import compare_instruments
from wakeline.analysis.survey import Survey
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    survey = Survey.of(map(load, snakemake.input))
    save(compare_instruments(survey, setup, settings), snakemake.output[0])
