"""Data sets for the experiments, and readers for files that users bring."""
