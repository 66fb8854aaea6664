from wakeline.analysis.balance import weigh
from wakeline.datasets import load

(balance,) = job.arguments
job.save(weigh(balance, load(job.input[0])))
