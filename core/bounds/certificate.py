"""A certificate is the result of `certify`: a cost, with a lower bound on the optimal cost."""

import math
import sys
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.partition import COST_ERROR, partition_of
from core.rows.source import CHANGED_ROWS

TOLERANCE = 1e-9
"""A partition is called optimal if no other can cost less by more than this share."""

WEAK_GAP = 0.01
"""A larger gap comes with advice on how to tighten the bound."""

_LARGEST_LOSS = 1e-4  # Of the cost's root. Beyond it, even the cost that we would report is too uncertain.


@dataclass(frozen=True)
class Certificate:
    """A `Certificate` holds the cost of a partition, and a lower bound on every partition into as many clusters.

    Attributes
    ----------
    cost : float
        This is the weighted sum of squared distances from the rows to the means of their clusters.
    lower_bound : float
        The optimal cost is at least this large. An allowance for roundoff has already been subtracted.
    gap : float
        A better partition could save at most this fraction of the cost. It equals `1 − lower_bound / cost`, and is 0 if
        the cost is 0.
    prices : ndarray of shape (n,), or None
        Prices are dual variables, one for each row, from which a lower bound can be proved. They are given only if
        `lower_bound` came from them, and `certify(X, labels, prices=prices)` then checks the bound again.
    better_labels : ndarray of shape (n,), or None
        These labels give a cheaper partition into as many clusters, if one was found along the way. The bound holds for
        that partition too.
    converged : bool
        This is true if the bound is known to have stopped rising. What is left of the gap is then the relaxation's own
        or the partition's, and more `effort` would not raise the bound by much.
    """

    cost: float
    lower_bound: float
    gap: float
    prices: Array | None = field(default=None, repr=False, compare=False)
    better_labels: Labels | None = field(default=None, repr=False, compare=False)
    converged: bool = field(default=False, repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Tell whether the partition is proved optimal, which means that the gap is at most 1e-9.

        False does not mean that a better partition exists.
        """
        return self.gap <= TOLERANCE


def certificate_of(cost: float, share: float, is_exact: bool) -> Certificate:
    """Make a certificate from the proved share of a computed cost. `is_exact` says that the true cost is zero."""
    if share > 1 + TOLERANCE:  # No rounding explains that, so the cost and the bound are not of the same rows.
        raise ValueError(f"A lower bound came out above the cost. {CHANGED_ROWS}")
    share = min(max(share, 0.0), 1.0) * (1 - COST_ERROR)
    lower_bound = cost * share if cost * share >= sys.float_info.min else 0.0  # Below it, it may have been rounded up.
    gap = 0.0 if is_exact else 1 - share
    return Certificate(cost, lower_bound, gap, converged=gap <= TOLERANCE)


def allowing_for_loss(
    proof: Certificate, lost: Any, labels: Labels, weights: Array, advice: str, more: float = 0.0
) -> Certificate:
    """Turn a certificate of doubles into one of the numbers that they were converted from.

    `lost` is what the rows lack, in any of their columns, and `more` is at least the weighted norm of any other loss.
    The root of a cost is a seminorm of the rows. So adding what was lost moves it by at most the root of the loss's own
    cost, and that is at most the root of the loss's scatter, whatever the partition.
    """
    own = overall = more
    if lost is not None:
        own, overall = (more + _root_of_cost(lost, clusters, weights) for clusters in (labels, np.zeros_like(labels)))
    if own > _LARGEST_LOSS * np.sqrt(proof.cost) or (own and not proof.cost):
        raise ValueError(advice)
    if not (proof.cost and overall):
        return proof
    lowest = max(np.sqrt(proof.lower_bound) - overall, 0.0) * (1 - COST_ERROR)
    gap = 1 - (lowest / (np.sqrt(proof.cost) + own)) ** 2
    return replace(proof, lower_bound=float(lowest**2), gap=float(gap))


def _root_of_cost(lost: Any, labels: Labels, weights: Array) -> float:
    partition, _, weight_unit = partition_of(lost, labels, weights)
    if partition.is_exact:
        return 0.0
    return float(np.sqrt(max(partition.plain_cost(weight_unit), np.finfo(float).tiny))) * (1 + COST_ERROR)


def in_words(proof: Certificate) -> str:
    """Describe a certificate in words. The gap is rounded up, so that the claim stays true."""
    return "proved optimal" if proof.optimal else f"within {math.ceil(1e6 * proof.gap) / 1e4:g}% of the optimum"
