"""A plan that splits rows is rounded to whole rows, and rows near the borders are then moved and exchanged exactly.

With unequal weights, even finding a partition within the limits is NP-hard, so either step may leave a breach.
"""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels, totals_by
from core.runtime.budget import CALL, TERM
from core.runtime.jit import helper, kernel
from core.search.nearest import cluster_means, sparse_distances
from core.sizes.assignment import Assigner, Plan
from core.sizes.limits import SLACK, Limits

_MOST_ROUNDS = 12  # Of pinning. Each leaves about half as many clusters in breach.
_BORDER_ROWS, _BORDER_ROWS_PER_CLUSTER, _MOST_BORDER_ROWS = 100, 8, 1500
_PAIR = 6e-9  # The work of trying one exchange.
_FINES = (*(8.0 ** np.arange(8)), 1e100)  # For a breach by a typical row, in typical costs of a row.
_MOST_SWEEPS = 20  # At one fine. A few are usual, and only roundoff could keep them going.


def rounded(assigner: Assigner, centres: Array, weights: Array, limits: Limits, plan: Plan) -> Labels:
    """Round a plan to whole rows, and return the labels that breach the limits least.

    Each round pins the split rows, narrows the limits that this breaks, and assigns the other rows again.
    """
    n_clusters, pins = len(centres), np.full(len(weights), -1)
    margins, best, least = np.zeros((2, n_clusters)), plan.labels, np.inf
    for _ in range(_MOST_ROUNDS):
        labels, pinned = _pin(plan, weights, limits, pins)
        breaches = limits.breaches(totals_by(labels, weights, n_clusters))
        if np.abs(breaches).sum() < least:
            best, least = labels, np.abs(breaches).sum()
        if not least:
            break
        margins += 2 * np.maximum([-breaches, breaches], 0)
        margins = np.minimum(margins, (limits.high - limits.low) / 2)
        for margin, spare in zip(
            margins, (weights.sum() - limits.low.sum(), limits.high.sum() - weights.sum()), strict=True
        ):
            margin *= min(max(spare, 0) / (margin.sum() or 1), 1)
        left = Limits(*np.maximum([limits.low + margins[0], limits.high - margins[1]] - pinned, 0))
        plan = assigner.assign(centres, weights * (pins < 0), left, plan.offsets, labels)
    return best


def _pin(plan: Plan, weights: Array, limits: Limits, pins: Labels) -> tuple[Labels, Array]:
    """Pin each split row, heaviest first, where most of it is and it fits. Return all labels and the pinned totals."""
    n_rows, labels, n_clusters = len(weights), np.where(pins < 0, plan.labels, pins), len(limits.low)
    pinned, rows = totals_by(pins[pins >= 0], weights[pins >= 0], n_clusters), np.unique(plan.rows)
    for row in rows[np.argsort(-weights[rows], kind="stable")]:
        parcels = np.append(row, n_rows + np.flatnonzero(plan.rows == row))
        shares, room = (
            totals_by(plan.clusters[parcels], plan.amounts[parcels], n_clusters),
            limits.high * (1 + SLACK) - pinned,
        )
        labels[row] = np.lexsort((room, shares, room >= weights[row]))[-1]
        if shares[labels[row]] < shares.sum():
            pins[row] = labels[row]
            pinned[labels[row]] += weights[row]
    return labels, pinned


def exchanged(assigner: Assigner, weights: Array, limits: Limits, labels: Labels, offsets: Array) -> Labels:
    """Move and exchange rows while that mends a breach or lowers the cost, with the centres following exactly."""
    n_clusters, labels = len(limits.low), labels.copy()
    centres = cluster_means(assigner.rows, weights, labels, n_clusters)
    count = min(_BORDER_ROWS + _BORDER_ROWS_PER_CLUSTER * n_clusters, _MOST_BORDER_ROWS, len(labels))
    border = np.sort(np.argpartition(assigner.margins(centres, offsets, labels), count - 1)[:count])
    rows, own, masses = assigner.rows[border], labels[border], totals_by(labels, weights, n_clusters)
    if sparse.issparse(rows):
        gram = (rows @ rows.T).toarray()
        distances, pairs = sparse_distances(rows, centres), gram.diagonal() + gram.diagonal()[:, None] - 2 * gram
    else:
        distances, pairs = cdist(rows, centres, "sqeuclidean"), cdist(rows, rows, "sqeuclidean")
    assigner.budget.spend(20 * CALL + TERM * count * rows.size)
    clusters = np.array(
        [masses, limits.low * (1 - SLACK), limits.high * (1 + SLACK), np.bincount(labels, minlength=n_clusters)]
    )
    state = np.ascontiguousarray(distances.T), pairs, weights[border], own, clusters
    typical = (distances[np.arange(count), own].mean() or 1.0) / weights.mean()
    for fine in _FINES:
        for _ in range(_MOST_SWEEPS):
            assigner.budget.spend(_PAIR * count**2 / 2)
            if not _sweep(*state, fine * typical):
                break
        if not limits.breaches(clusters[0]).any():
            break
    labels[border] = own
    return labels


@kernel
def _sweep(distances: Array, pairs: Array, weights: Array, labels: Labels, clusters: Array, fine: float) -> bool:
    """Give each row its best move or exchange that adds to no breach, and tell whether any was made.

    `clusters` has the rows mass, low, high and size. A breach is fined by its square, so that it can spread to
    clusters with room by way of those between.
    """
    has_changed = False
    for i in range(len(labels)):
        a, best, partner, target = labels[i], 0.0, -1, -1
        for turn in range(i + 1, len(labels) + len(distances)):  # The later rows, and then no row of each cluster.
            is_move = turn >= len(labels)
            j, b = (i, turn - len(labels)) if is_move else (turn, labels[turn])
            if a == b or (is_move and clusters[3, a] == 1):
                continue
            u, v = weights[i], 0.0 if is_move else weights[j]
            breach = _more_breach(clusters, a, v - u) + _more_breach(clusters, b, u - v)
            if breach > 0:
                continue
            change = _change(distances[a, i], distances[a, j], pairs[i, j], u, v, clusters[0, a])
            change += _change(distances[b, j], distances[b, i], pairs[i, j], v, u, clusters[0, b])
            change += fine * breach + 1e-11 * u * distances[a, i]  # The last term outweighs roundoff.
            if change < best:
                best, partner, target = change, -1 if is_move else j, b
        if target >= 0:
            has_changed, labels[i] = True, target
            _add(distances, pairs, clusters, i, weights[i], target)
            if partner >= 0:
                labels[partner] = a
                _add(distances, pairs, clusters, partner, weights[partner], a)
                _add(distances, pairs, clusters, partner, -weights[partner], target)
            _add(distances, pairs, clusters, i, -weights[i], a)
    return has_changed


@helper
def _more_breach(clusters: Array, k: int, gain: float) -> float:
    mass, low, high = clusters[0, k], clusters[1, k], clusters[2, k]
    before, after = max(low - mass, mass - high, 0.0), max(low - mass - gain, mass + gain - high, 0.0)
    return (after - before) * (after + before)


@helper
def _change(leaving: float, coming: float, apart: float, u: float, v: float, mass: float) -> float:
    """Return what a cluster's cost gains as weight u leaves and v comes, at these squared distances from its centre."""
    pull = u * u * leaving + v * v * coming - u * v * (leaving + coming - apart)
    return v * coming - u * leaving - pull / (mass + v - u)


@helper
def _add(distances: Array, pairs: Array, clusters: Array, row: int, weight: float, k: int) -> None:
    """Add a row to cluster k, or with a negative weight take it out. Stewart's theorem gives the new distances."""
    clusters[0, k], clusters[3, k] = clusters[0, k] + weight, clusters[3, k] + (1 if weight > 0 else -1)
    share, own = weight / clusters[0, k], distances[k, row]
    for i in range(len(pairs)):
        distances[k, i] = (1 - share) * (distances[k, i] - share * own) + share * pairs[row, i]
