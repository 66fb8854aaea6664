# See docs/clusters.md.
executor: slurm
jobs: 100
latency-wait: 60
