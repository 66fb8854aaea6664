format: 1
name: Virtual tunnel (synthetic)
fluid: {temperature: 20 degC, pressure: 101325 Pa}
turbulence_intensity: 0.25 %
test_section: {width: 2.4 m, height: 2.6 m, length: 6 m}
diffuser: {wall_angle: 3 deg, effective_angle: 2 deg, length: 10 m}
instruments:
  rake:
    kind: pitot
    sample_rate: 1 kHz
    tubes:
      P01: -1050 mm
      P02: -900 mm
      P03: -750 mm
      P04: -600 mm
      P05: -450 mm
      P06: -300 mm
      P07: -150 mm
      P08: 0 mm
      P09: 150 mm
      P10: 300 mm
      P11: 450 mm
      P12: 600 mm
      P13: 750 mm
      P14: 900 mm
      P15: 1050 mm
    columns: {static: P16}
    units: {pressure: Pa, x: D, y: mm}
