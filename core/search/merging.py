"""Fewer centres from more, by Ward's rule: the two whose merger adds the least cost go first."""

import numpy as np

from core.rows.arrays import Array
from core.runtime.budget import CALL, FLOP, ROW_VISIT, Budget
from core.search.nearest import row_blocks

_SEARCHES = 3  # About how often a centre looks for a partner.


def merging_work(n_features: int, count: int, n_clusters: int) -> float:
    return (
        (count - n_clusters) * CALL + _SEARCHES * count**2 * (ROW_VISIT + n_features * FLOP)
        if count > n_clusters
        else 0
    )


def merged_by_ward(centres: Array, masses: Array, n_clusters: int, budget: Budget) -> Array:
    """Both arrays are overwritten. Once time is up, the heaviest centres are kept.

    A merger brings no third centre nearer, so only those that had one of its two as partner need a new one.
    """
    partners, added = np.zeros(len(centres), np.intp), np.zeros(len(centres))
    heirs = lonely = np.arange(len(centres))  # A centre that is left is its own heir.
    while (surplus := len(alive := np.flatnonzero(heirs == np.arange(len(heirs)))) - n_clusters) > 0:
        others, inverses = centres[alive], 1 / masses[alive]
        norms = np.einsum("kj,kj->k", others, others)
        for block in row_blocks(len(lonely), len(alive)):
            if budget.is_late:
                return others[np.argsort(inverses, kind="stable")[:n_clusters]]
            own = np.searchsorted(alive, lonely[block])
            costs = (-2 * others[own]) @ others.T
            costs += norms
            costs += norms[own, None]
            costs /= inverses[own, None] + inverses
            costs[np.arange(len(own)), own] = np.inf
            best = costs.argmin(axis=1)
            partners[alive[own]], added[alive[own]] = alive[best], costs[np.arange(len(own)), best]

        cheapest, is_changed = (
            alive[np.argsort(added[alive], kind="stable")[: 1 + surplus // 2]],
            np.zeros(len(heirs), bool),
        )
        for dropped in cheapest:
            kept = partners[dropped]
            while heirs[kept] != kept:
                kept = heirs[kept]
            if is_changed[dropped] or kept == dropped:
                continue
            step, share = centres[dropped] - centres[kept], masses[dropped] / (masses[dropped] + masses[kept])
            if not is_changed[kept] or share * masses[kept] * (step @ step) <= added[cheapest[-1]]:
                centres[kept] += share * step
                masses[kept] += masses[dropped]
                heirs[dropped], is_changed[dropped], is_changed[kept] = kept, True, True
        lonely = alive[(heirs[alive] == alive) & (is_changed[alive] | is_changed[partners[alive]])]
    return centres[alive]
