"""These moves lead out of a local minimum within limits."""

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.search.rows import Rows
from core.sizes.assignment import Assigner, Step

_REGROUPING = 0.75  # The chance of that move, for a parcel that has all of its cluster's cost.
_SHAKEN_ROWS = 6  # Too many for exchanges to undo one by one.


def moved(assigner: Assigner, best: Step, rng: np.random.Generator) -> tuple[Array, Array, Labels]:
    """Return centres, offsets and a guess of the labels. Outliers are regrouped as often as they rule the cost."""
    plan, limits = best.plan, assigner.limits
    parcel = int(np.searchsorted(best.costs[:-1].cumsum(), rng.random() * best.cost))  # It is drawn by its cost.
    if _REGROUPING * best.costs[parcel] > rng.random() * best.costs[plan.clusters == plan.clusters[parcel]].sum():
        centres, offsets, masses = _regrouped(assigner, best, parcel, rng)
    else:
        centres, offsets, masses = _swapped(assigner, best, rng)
    if limits.is_uniform or rng.random() < 1 / 2:
        return centres, offsets, plan.labels
    # The heaviest cluster takes the highest limits, and so on down.
    order = np.argsort(masses)[np.argsort(np.argsort(limits.low + limits.high))]
    return centres[order], np.append(offsets[order], offsets[-1]), np.argsort(order)[plan.labels]


def shaken(assigner: Assigner, best: Step, rng: np.random.Generator) -> Step:
    """Give a few whole rows to clusters at random."""
    labels = best.plan.labels.copy()
    labels[rng.integers(len(labels), size=_SHAKEN_ROWS)] = rng.integers(len(best.centres), size=_SHAKEN_ROWS)
    return assigner.whole(labels, best.centres, best.plan.offsets)


def _swapped(assigner: Assigner, best: Step, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Move a centre to a row of another cluster, mostly from where offsets are low to where they are high.

    If the clusters' limits differ, two centres may trade their limits instead.
    """
    centres, offsets = best.centres.copy(), best.plan.offsets.copy()
    masses = totals_by(best.plan.clusters, best.plan.amounts, len(centres))
    noise = rng.standard_normal(len(centres))
    is_guided = np.ptp(offsets[:-1]) > 0 and rng.random() < 2 / 3
    order = np.argsort(offsets[:-1] + 2 * rng.random() * offsets[:-1].std() * noise if is_guided else noise)
    idle, crowded = order[0], order[-1]
    members = np.flatnonzero(best.plan.labels == crowded)
    if not len(members) or (not assigner.limits.is_uniform and rng.random() < 1 / 2):
        centres[[idle, crowded]] = centres[[crowded, idle]]
    else:
        centres[idle] = Rows(assigner.rows, assigner.weights).points([rng.choice(members)])[0]
        offsets[idle] = offsets[crowded]
    return centres, offsets, masses


def _regrouped(assigner: Assigner, best: Step, parcel: int, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Give a costly parcel to another cluster, whose own rows may first join their best partner.

    An outlier drags its centre along, so Lloyd's steps never move it by themselves.
    """
    clusters = best.plan.clusters.copy()
    n_clusters = len(best.centres)
    masses = totals_by(clusters, best.plan.amounts, n_clusters)
    sparseness = 1 / np.maximum(masses, best.plan.amounts[parcel])
    target = rng.choice(n_clusters, p=sparseness / sparseness.sum())
    if rng.random() < 1 / 2:
        ward_costs = np.square(best.centres - best.centres[target]).sum(axis=1) / (sparseness + sparseness[target])
        ward_costs[target] = np.inf
        clusters[clusters == target] = ward_costs.argmin()
    clusters[parcel] = target
    centres = assigner.measure(best.plan._replace(clusters=clusters), best.centres).centres
    return centres, best.plan.offsets, totals_by(clusters, best.plan.amounts, n_clusters)
