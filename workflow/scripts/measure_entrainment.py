from wakeline.analysis.interface.entrainment import measure_entrainment
from wakeline.datasets import load

setup, settings = job.arguments
field, traces = map(load, job.input)
job.save(measure_entrainment(field, traces, setup, settings))
