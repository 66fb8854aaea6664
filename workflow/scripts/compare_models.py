from wakeline.analysis.comparison import compare_models
from wakeline.datasets import load

setup, settings = job.arguments
base_flow, profiles = load(job.input.base_flow), load(job.input.profiles)
reference = [load(path) for path in job.input.reference]
single = map(load, job.input.single)
models = compare_models(base_flow, profiles, setup, settings, reference, *single)
job.save(models)
