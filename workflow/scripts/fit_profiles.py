from wakeline.analysis.base_flow import find_base_flow
from wakeline.analysis.profiles import fit_profiles
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    points, empty = load(snakemake.input.points), map(load, snakemake.input.empty)
    base_flow = find_base_flow(points, setup, settings, *empty)
    save(base_flow, snakemake.output.base_flow)
    save(fit_profiles(points, base_flow, setup, settings), snakemake.output.profiles)
