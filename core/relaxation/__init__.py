"""The paper: the low-rank relaxation of K-means, and the Newton methods that solve it. Start at `solver`."""

from core.relaxation.solver import NoPartitionWarning, solve

__all__ = ["NoPartitionWarning", "solve"]
