# Synthetic data. `wakeline simulate shapes DIR` writes the raw files and truth.csv.
format: 1
title: Three porous plates, from particle tracks
synthetic: true
truth: truth.csv
tunnel: tunnel.yaml
generators:
  disc: {shape: disc, diameter: 20 cm}
  square: {shape: rectangle, width: 20 cm, height: 20 cm}
  rectangle: {shape: rectangle, width: 10 cm, height: 30 cm}
cases:
  disc:
    generator: disc
    sources: [{instrument: tracks, files: raw/disc/*.csv}]
  square:
    generator: square
    sources: [{instrument: tracks, files: raw/square/*.csv}]
  rectangle:
    generator: rectangle
    sources: [{instrument: tracks, files: raw/rectangle/*.csv}]
analysis:
  convergence_tolerance: 2 %
