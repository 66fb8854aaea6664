from wakeline.analysis.agreement import compare_instruments
from wakeline.analysis.survey import Survey
from wakeline.datasets import load

setup, settings = job.arguments
survey = Survey.of(map(load, job.input))
job.save(compare_instruments(survey, setup, settings))
