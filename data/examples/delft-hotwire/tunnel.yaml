format: 1
name: Delft teaching tunnel
instruments:
  wire:
    kind: hotwire
    at: {x: 0.2 D}  # nominal
    origin: {y: 68 mm}
    units: {y: mm}
    calibration:
      files: Calibration_{u}
      units: {u: m/s}
      law: polynomial
