# Imperial College London, as described by Lingkan & Buxton (2023). Closed loop.
format: 1
name: T1
turbulence_intensity: 0.5 %  # approximate, at 10 m/s
test_section: {width: 0.914 m, height: 0.914 m, length: 5 m}
