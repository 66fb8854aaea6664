from wakeline.analysis.comparison import compare_models
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    base_flow, profiles = load(snakemake.input.base_flow), load(snakemake.input.profiles)
    reference = [load(path) for path in snakemake.input.reference]
    single = map(load, snakemake.input.single)
    models = compare_models(base_flow, profiles, setup, settings, reference, *single)
    save(models, snakemake.output[0])
