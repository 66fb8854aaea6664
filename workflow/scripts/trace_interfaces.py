from wakeline.analysis.interface.tracing import trace_interfaces
from wakeline.datasets import load, save
from wakeline.pipeline.job import job

with job(snakemake) as arguments:
    save(trace_interfaces(load(snakemake.input[0]), *arguments), snakemake.output[0])
