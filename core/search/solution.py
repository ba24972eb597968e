"""What every stage of the search hands on."""

from dataclasses import dataclass

from core.rows.arrays import Array, Labels

IMPROVEMENT = 1 - 1e-12
"""A cost counts as lower only below this multiple of the old one, so that roundoff cannot pass for progress."""


@dataclass(frozen=True)
class Solution:
    """A partition with its means and its cost, and the work that it took to find."""

    labels: Labels
    centres: Array
    cost: float
    work: float
