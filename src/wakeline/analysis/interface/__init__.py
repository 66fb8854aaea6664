"""The wake's edge in cross-planes: the interface, entrainment and the fractal dimension."""
