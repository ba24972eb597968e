"""A benchmark runs these scripts in a new process, which must import little."""
