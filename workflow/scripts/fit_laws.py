from wakeline.analysis.laws import fit_laws
from wakeline.datasets import load

setup, settings = job.arguments
job.save(fit_laws(load(job.input[0]), setup, settings))
