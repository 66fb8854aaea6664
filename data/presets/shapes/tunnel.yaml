format: 1
name: Virtual open jet (synthetic)
fluid: {temperature: 20 degC, pressure: 101325 Pa}
turbulence_intensity: 1 %
instruments:
  tracks:
    kind: piv
    bins: {size: 30 mm, overlap: 50 %}
