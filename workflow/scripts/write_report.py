from pathlib import Path

from wakeline.report.case import load_campaign
from wakeline.report.publish import write_report

heading, look, truth = job.arguments
indexes = [Path(path) for path in job.input.figures]
results = load_campaign(job.input.datasets, job.input.across)
write_report(heading, look, truth, results, indexes, Path())
