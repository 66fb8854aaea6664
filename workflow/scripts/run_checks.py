from wakeline.analysis.checks import run_checks
from wakeline.datasets import load

(settings,) = job.arguments
reference = [load(path) for path in job.input.reference]
other_speeds = [load(path) for path in job.input.other_speeds]
checks = run_checks(load(job.input.profiles), settings, reference, other_speeds)
job.save(checks)
