# Synthetic data. `wakeline simulate array DIR` writes the raw files and truth.csv.
format: 1
title: One disc, and a column of five
synthetic: true
truth: truth.csv
tunnel: tunnel.yaml
generators:
  disc: {shape: disc, diameter: 100 mm, thrust_coefficient: 0.72}
cases:
  single:
    generator: disc
    inflow: {speed: 7 m/s}
    sources:
      - instrument: wire
        files: raw/single/x{x}_y{y}.bin
  column:
    generator: disc
    inflow: {speed: 7 m/s}
    rows: [0 D, 4 D, 8 D, 12 D, 16 D]
    single_wake: single
    sources:
      - instrument: wire
        files: raw/column/x{x}_y{y}.bin
