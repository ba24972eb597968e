"""A certificate of doubles is turned into one of the numbers that they were converted from.

The root of a cost is a seminorm of the rows. So adding what was lost moves it by at most the root of the loss's own
cost, and that is at most the root of the loss's scatter, whatever the partition.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from core.bounds.certificate import Certificate
from core.rows.arrays import Array, Labels
from core.rows.partition import COST_ERROR, partition_of

_LARGEST_LOSS = 1e-4  # Of the cost's root. Beyond it, even the cost that we would report is too uncertain.


def allowing_for_loss(
    proof: Certificate, lost: Any, labels: Labels, weights: Array, advice: str, more: float = 0.0
) -> Certificate:
    """`lost` is what the rows lack, in any of their columns. `more` is at least the weighted norm of any other loss."""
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
