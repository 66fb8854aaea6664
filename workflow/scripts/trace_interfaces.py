from wakeline.analysis.interface.tracing import trace_interfaces
from wakeline.datasets import load

job.save(trace_interfaces(load(job.input[0]), *job.arguments))
