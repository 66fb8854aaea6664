from wakeline.analysis.base_flow import find_base_flow
from wakeline.analysis.planes.stage import analyse_planes
from wakeline.analysis.profiles import fit_profiles
from wakeline.analysis.survey import Survey
from wakeline.datasets import load

setup, settings = job.arguments
survey = Survey.of(map(load, job.input.measured))
empty = Survey.of(map(load, job.input.empty)) if job.input.empty else None
planes = analyse_planes(survey, setup, settings, empty)
job.save(planes, job.output.planes)
base_flow = find_base_flow(survey, setup, settings, planes, empty)
job.save(base_flow, job.output.base_flow)
job.save(fit_profiles(survey, planes, base_flow, setup, settings), job.output.profiles)
