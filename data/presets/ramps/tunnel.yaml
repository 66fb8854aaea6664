format: 1
name: Virtual boundary-layer tunnel (synthetic)
fluid: {temperature: 20 degC, pressure: 101325 Pa}
instruments:
  camera:
    kind: piv
    axes: {x: -x, z: y}  # a vertical plane, with the flow to the left
    traversed: true
  ldv:
    kind: table
