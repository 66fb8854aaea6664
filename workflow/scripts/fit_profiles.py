from wakeline.analysis.base_flow import find_base_flow
from wakeline.analysis.planes.stage import analyse_planes
from wakeline.analysis.profiles import fit_profiles
from wakeline.analysis.survey import Survey
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as (setup, settings):
    survey = Survey.of(map(load, snakemake.input.measured))
    empty = Survey.of(map(load, snakemake.input.empty)) if snakemake.input.empty else None
    planes = analyse_planes(survey, setup, settings, empty)
    save(planes, snakemake.output.planes)
    base_flow = find_base_flow(survey, setup, settings, planes, empty)
    save(base_flow, snakemake.output.base_flow)
    save(fit_profiles(survey, planes, base_flow, setup, settings), snakemake.output.profiles)
