"""Profile shapes, power laws and intervals, on plain arrays. Private."""
