# PRISME laboratory, Orléans, as described by Fuentes Noriega (2024), chapter 3. Open circuit.
format: 1
name: S2
turbulence_intensity: 0.34 %  # the mean on the centreline; up to 0.45 % at 5 m/s
test_section: {width: 0.5 m, height: 0.5 m, length: 2 m}
