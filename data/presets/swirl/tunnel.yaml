format: 1
name: Virtual tunnel (synthetic)
fluid: {density: 1.2 kg/m^3, kinematic_viscosity: 1.5e-5 m^2/s}
turbulence_intensity: 0.12 %
test_section: {width: 0.6 m, height: 0.6 m}
instruments:
  stereo:
    kind: piv
    axes: {x: z, y: x, z: y}
