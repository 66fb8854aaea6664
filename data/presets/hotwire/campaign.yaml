# Synthetic data. `wakeline simulate hotwire DIR` writes the raw files and truth.csv.
format: 1
title: A disc, with a hot-wire
synthetic: true
truth: truth.csv
fluid: {temperature: 20 degC, pressure: 101325 Pa}
generators:
  disc: {shape: disc, diameter: 50 mm, thrust_coefficient: 0.8}
cases:
  disc:
    generator: disc
    inflow: {speed: 6 m/s, turbulence_intensity: 0.5 %}
    sources:
      - instrument: hotwire
        files: raw/x{x}_y{y}.bin
        binary: {type: int16, header_bytes: 16}
        columns: {voltage: 1}
        units: {x: D, y: D, voltage: 0.1 mV}
        sample_rate: 16 kHz
        low_pass: 7 kHz
        calibration:
          files: raw/calibration_before.csv
          after: raw/calibration_after.csv
          order: position
