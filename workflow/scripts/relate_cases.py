from wakeline.analysis.trends import relate_cases
from wakeline.datasets import load

(relations,) = job.arguments
job.save(relate_cases([load(path) for path in job.input], relations))
