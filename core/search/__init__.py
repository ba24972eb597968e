"""This package finds partitions by local search. Start reading at `ladder`, and then at `interface`."""
