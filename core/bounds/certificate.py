"""What `certify` returns."""

import math
from dataclasses import dataclass, field

from core.rows.arrays import Array, Labels

TOLERANCE = 1e-9
"""A partition is called optimal if no other can cost less by more than this share."""

WEAK_GAP = 0.01
"""A larger gap comes with advice on how to tighten the bound."""


@dataclass(frozen=True)
class Certificate:
    """A partition's cost, and a cost that no partition into as many clusters can go below.

    Attributes
    ----------
    cost : float
        The weighted sum of squared distances from the rows to their clusters' means.
    lower_bound : float
        At most the optimal cost; roundoff has been subtracted.
    gap : float
        1 − lower_bound/cost, and 0 where the cost is 0.
    prices : ndarray of shape (n,), or None
        A price for each row, if the bound is the price bound. `certify(X, labels, prices=prices)` checks it again.
    better_labels : ndarray of shape (n,), or None
        A cheaper partition into as many clusters, if one turned up. The bound holds for it too.
    """

    cost: float
    lower_bound: float
    gap: float
    prices: Array | None = field(default=None, repr=False, compare=False)
    better_labels: Labels | None = field(default=None, repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Whether the gap is at most 1e-9. False does not mean that a better partition exists."""
        return self.gap <= TOLERANCE


def in_words(proof: Certificate) -> str:
    """The gap is rounded up, so that the claim stays true."""
    return "proved optimal" if proof.optimal else f"within {math.ceil(1e6 * proof.gap) / 1e4:g}% of the optimum"
