"""Ward's rule reduces the number of centres, by first merging the two whose merger adds the least cost."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, row_blocks


def cheapest_union(centres: Array, masses: Array) -> tuple[int, int, float]:
    """Return the two groups whose merger adds the least cost, and what it adds."""
    added = cdist(centres, centres, "sqeuclidean") * np.multiply.outer(masses, masses) / np.add.outer(masses, masses)
    added.flat[:: len(added) + 1] = np.inf
    first, second = sorted(divmod(int(added.argmin()), len(added)))
    return first, second, float(added[first, second])


def merged_by_ward(centres: Array, masses: Array, n_clusters: int, is_late: Callable[[], bool] = bool) -> Array:
    """Return the centres that are left after the mergers. Once time is up, the heaviest centres are kept.

    A merger brings no third centre nearer, so only those that had one of its two as partner need a new one.
    """
    centres, masses = centres.copy(), masses.copy()
    partners, added = np.zeros(len(centres), np.intp), np.zeros(len(centres))
    heirs = lonely = np.arange(len(centres))  # A centre that is left is its own heir.
    while (surplus := len(alive := np.flatnonzero(heirs == np.arange(len(heirs)))) - n_clusters) > 0:
        others, inverses = centres[alive], 1 / masses[alive]
        norms = np.einsum("kj,kj->k", others, others)
        for block in row_blocks(len(lonely), len(alive)):
            if is_late():
                return others[np.argsort(inverses, kind="stable")[:n_clusters]]
            own = np.searchsorted(alive, lonely[block])
            costs = (-2 * others[own]) @ others.T
            costs += norms
            costs += norms[own, None]
            costs /= inverses[own, None] + inverses
            costs[np.arange(len(own)), own] = np.inf
            best = costs.argmin(axis=1)
            partners[alive[own]], added[alive[own]] = alive[best], costs[np.arange(len(own)), best]

        cheapest = alive[np.argsort(added[alive], kind="stable")[: 1 + surplus // 2]]
        is_changed = np.zeros(len(heirs), bool)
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
