# Synthetic data. `wakeline simulate swirl DIR` writes the raw files and truth.csv.
format: 1
title: A swirling disc, in stereo cross-planes
synthetic: true
truth: truth.csv
tunnel: tunnel.yaml
generators:
  disc: {shape: disc, diameter: 100 mm}
cases:
  swirling:
    generator: disc
    inflow: {speed: 20 m/s}
    sources:
      - instrument: stereo
        files: raw/x{x}D.nc
        units: {x: D}
    balance:
      files: raw/balance_disc.csv
      support: raw/balance_mast.csv
      tare: raw/balance_tare.csv
      accuracy: 1 %
      speed_accuracy: 0.3 %
