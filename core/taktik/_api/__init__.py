"""`read`, `solve` and `check`: here, and only here, files and look-ups meet the solving."""
