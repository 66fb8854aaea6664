format: 1
name: Virtual tunnel (synthetic)
fluid: {temperature: 20 degC, pressure: 101325 Pa}
turbulence_intensity: 2 %
instruments:
  wire:
    kind: hotwire
    binary: {type: int16, header_bytes: 16}
    columns: {voltage: 1}
    units: {x: D, y: D, voltage: 0.1 mV}
    calibration:
      coefficients: {A: 1.4, B: 0.8, n: 0.45}
      voltage_range: [1.19 V, 2.1 V]
