"""Single rows are moved and exchanged between clusters, to mend a breach of the limits or to lower the cost."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels, totals_by
from core.rows.sums import total_weights
from core.runtime.budget import CALL, TERM
from core.runtime.jit import helper, kernel
from core.search.nearest import sparse_distances
from core.sizes.assignment import Assigner, Step
from core.sizes.limits import SLACK

_BORDER_ROWS, _BORDER_ROWS_PER_CLUSTER, _MOST_BORDER_ROWS = 100, 8, 1500
_PAIR = 6e-9  # The work of trying one exchange.
_FINES = (*(8.0 ** np.arange(8)), 1e100)  # For a breach by a typical row, in typical costs of a row.
_MOST_SWEEPS = 20  # At one fine. A few are usual, and only roundoff could keep them going.


class _Border(NamedTuple):
    """These are the rows that may change their cluster, with squared distances from the centres and each other."""

    distances: Array
    pairs: Array
    weights: Array
    labels: Labels


class _Clusters(NamedTuple):
    masses: Array
    low: Array
    high: Array
    inertia: float  # A further mass at each centre. With 0 a centre follows its rows, and with infinity it is fixed.
    sizes: Labels


def exchanged(assigner: Assigner, step: Step, fixed_centres: Array | None = None) -> Step:
    """Move and exchange rows while that helps: those near the borders, and the costliest.

    Unless they are fixed, the centres follow each move exactly. Once the time is up, only a breach is worked on.
    """
    weights, limits, budget = assigner.weights, assigner.limits, assigner.budget
    labels, n_clusters = step.plan.labels, len(step.centres)
    centres = step.centres if fixed_centres is None else fixed_centres
    count = min(_BORDER_ROWS + _BORDER_ROWS_PER_CLUSTER * n_clusters, _MOST_BORDER_ROWS, len(labels))
    margins = assigner.margins(centres, step.plan.offsets, labels)
    margins[np.argpartition(-step.costs, count // 10)[: count // 10]] = -np.inf
    near = np.sort(np.argpartition(margins, count - 1)[:count])
    rows = assigner.rows[near]
    if sparse.issparse(rows):
        gram = (rows @ rows.T).toarray()
        distances = sparse_distances(rows, centres).T.copy()
        pairs = gram.diagonal() + gram.diagonal()[:, None] - 2 * gram
    else:
        distances, pairs = cdist(centres, rows, "sqeuclidean"), cdist(rows, rows, "sqeuclidean")
    budget.spend(20 * CALL + TERM * count * rows.size)
    border = _Border(distances, pairs, weights[near], labels[near])
    masses = total_weights(labels, weights, n_clusters)
    sizes = np.bincount(labels, minlength=n_clusters)
    low, high = limits.low * (1 - SLACK), limits.high * (1 + SLACK)
    clusters = _Clusters(masses, low, high, 0.0 if fixed_centres is None else np.inf, sizes)

    typical = (distances[border.labels, np.arange(count)].mean() or 1.0) / weights.mean()
    for fine in _FINES:
        for _ in range(_MOST_SWEEPS):
            if budget.is_late and not (fine == _FINES[-1] and limits.breaches(masses).any()):
                break
            budget.spend(_PAIR * count**2 / 2)
            if not _sweep(border, clusters, fine * typical):
                break
        if not limits.breaches(masses).any():
            break
    labels = labels.copy()
    labels[near] = border.labels
    return assigner.whole(labels, centres, step.plan.offsets)


def levelled(weights: Array, labels: Labels, n_clusters: int) -> Labels:
    """Move and exchange rows, wherever they lie, while that brings the clusters' totals closer together."""
    some = np.arange(0, len(labels), 1 + len(labels) // _MOST_BORDER_ROWS)
    border = _Border(np.zeros((n_clusters, len(some))), np.zeros((len(some), len(some))), weights[some], labels[some])
    masses = totals_by(labels, weights, n_clusters)
    level = np.full(n_clusters, weights.sum() / n_clusters)
    clusters = _Clusters(masses, level, level, np.inf, np.bincount(labels, minlength=n_clusters))
    for _ in range(_MOST_SWEEPS):
        if not _sweep(border, clusters, 1.0):
            break
    labels = labels.copy()
    labels[some] = border.labels
    return labels


@kernel
def _sweep(border: _Border, clusters: _Clusters, fine: float) -> bool:
    """Give each row its best move or exchange that adds to no breach, and tell whether any was made.

    A breach is fined by its square, so that it can spread to clusters with room by way of those between.
    """
    distances, pairs, weights, labels = border
    masses, low, high, inertia, sizes = clusters
    has_changed = False
    for i in range(len(labels)):
        a, best, partner, target = labels[i], 0.0, -1, -1
        for turn in range(i + 1, len(labels) + len(masses)):  # The later rows, and then no row of each cluster.
            is_move = turn >= len(labels)
            j, b = (i, turn - len(labels)) if is_move else (turn, labels[turn])
            if a == b or (is_move and sizes[a] == 1 and not inertia):
                continue
            u, v = weights[i], 0.0 if is_move else weights[j]
            breach = _more_breach(masses[a], low[a], high[a], v - u) + _more_breach(masses[b], low[b], high[b], u - v)
            if breach > 0:
                continue
            change = _change(distances[a, i], distances[a, j], pairs[i, j], u, v, masses[a] + inertia)
            change += _change(distances[b, j], distances[b, i], pairs[i, j], v, u, masses[b] + inertia)
            change += fine * breach + 1e-11 * u * distances[a, i]  # The last term outweighs roundoff.
            if change < best:
                best, partner, target = change, -1 if is_move else j, b
        if target >= 0:
            has_changed, labels[i] = True, target
            _add(border, clusters, i, weights[i], target)
            if partner >= 0:
                labels[partner] = a
                _add(border, clusters, partner, weights[partner], a)
                _add(border, clusters, partner, -weights[partner], target)
            _add(border, clusters, i, -weights[i], a)
    return has_changed


@helper
def _more_breach(mass: float, low: float, high: float, gain: float) -> float:
    before, after = max(low - mass, mass - high, 0.0), max(low - mass - gain, mass + gain - high, 0.0)
    return (after - before) * (after + before)


@helper
def _change(leaving: float, coming: float, apart: float, u: float, v: float, mass: float) -> float:
    """Return what a cluster's cost gains as weight u leaves and v comes, at these squared distances from its centre."""
    pull = u * u * leaving + v * v * coming - u * v * (leaving + coming - apart)
    return v * coming - u * leaving - pull / (mass + v - u)


@helper
def _add(border: _Border, clusters: _Clusters, row: int, weight: float, k: int) -> None:
    """Add a row to cluster k, or with a negative weight take it out. Stewart's theorem gives the new distances."""
    distances, pairs = border.distances[k], border.pairs[row]
    clusters.masses[k] += weight
    clusters.sizes[k] += 1 if weight > 0 else -1
    share, own = weight / (clusters.masses[k] + clusters.inertia), distances[row]
    for i in range(len(pairs)):
        distances[i] = (1 - share) * (distances[i] - share * own) + share * pairs[i]
