"""These modules hold what several benchmarks have in common."""
