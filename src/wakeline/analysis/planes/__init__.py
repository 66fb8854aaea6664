"""Planes across the stream: from stereo PIV, from maps of points, and as slices of volumes."""
