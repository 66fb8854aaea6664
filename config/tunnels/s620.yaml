# ISAE-ENSMA, Poitiers, as described by van der Deijl et al. (2025), section 3.
format: 1
name: S620
turbulence_intensity: 0.25 %
test_section: {width: 2.4 m, height: 2.6 m, length: 6 m}
diffuser: {wall_angle: 3 deg, length: 10 m}  # the measured speeds follow about 2 deg
instruments:
  # Fifteen tubes 150 mm apart and one static probe. The paper does not name their channels, so a
  # source adds `tubes`, `columns` and `units`.
  rake: {kind: pitot, sample_rate: 1 kHz}
