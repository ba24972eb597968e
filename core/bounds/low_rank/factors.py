"""These factors give nonnegative matrices B of low rank, in closed form.

B's diagonal blocks are zero, and block (a, b) is F_abᵀF_ba. Each column (t, f) of a factor lies in the
second-order cone t ≥ ‖f‖. Two such vectors never have a negative inner product, so B ≥ 0 although f has both
signs. `factors[a]` holds cluster a's factors, with shape (K − 1, width, n_a). A row of weight w has its
column multiplied by √w, and sums over rows are weighted.
"""

from typing import TypeAlias

import numpy as np

from core.bounds.low_rank.residuals import Residuals
from core.rows.arrays import Array, Labels

Factors: TypeAlias = list[Array]

CONE_SLACK = 1e-5
"""‖f‖ stays this share below t, so that no roundoff can leave the cone."""


def partners(n_clusters: int, width: int) -> Labels:
    """For the rows of all factors, stacked, return the index of the row that each is multiplied with."""
    index = np.zeros((n_clusters, n_clusters, width), dtype=np.intp)
    off_diagonal = ~np.eye(n_clusters, dtype=bool)
    index[off_diagonal] = np.arange(n_clusters * (n_clusters - 1) * width).reshape(-1, width)
    return index.transpose(1, 0, 2)[off_diagonal].ravel()


def closed_form(partition: Residuals, level: float, width: int = 1, strength: float = 1.0) -> Factors:
    """Return the dual of Iguchi, Mixon, Peterson and Villar with z = 2·level, clipped at zero, as t.

    With width > 1, f cancels the share `strength` of what couples two clusters in G + B: along the line
    between their centres, and along the width − 2 leading axes of the residuals. Each f sums to zero over its
    cluster, so B keeps the row sums that make the partition's Z an eigenspace.
    """
    return [_cluster_factors(partition, cluster, level, width, strength) for cluster in range(partition.n_clusters)]


def _cluster_factors(partition: Residuals, cluster: int, level: float, width: int, strength: float) -> Array:
    residuals, separations = partition.residuals[cluster], partition.separations(cluster)
    heights = partition.margins(cluster)
    heights -= (2 * level / partition.harmonic_sizes(cluster))[:, None]
    np.maximum(heights, 0, out=heights)
    weights, roots = partition.weights[cluster], partition.roots[cluster]
    means = (heights * weights).sum(axis=1) / partition.masses[cluster]
    means[means == 0] = np.inf
    heights /= np.sqrt(2 * means)[:, None]
    if width == 1:
        heights *= roots
        return heights[:, None]

    factors = np.empty((len(heights), width, len(residuals)))
    factors[:, 0] = heights
    axes = partition.principal_axes[1][:, : width - 2]
    scores = axes.T @ residuals.T
    for slot, separation in enumerate(separations):
        squared_distance = separation @ separation
        direction = separation / (np.sqrt(squared_distance) or 1.0)
        along, tail = residuals @ direction, factors[slot, 1:]
        tail[0] = along * np.sqrt(np.clip(2 * squared_distance / means[slot] - 1, 0, 4))
        tail[1:] = scores - np.outer(direction @ axes, along)
        tail *= np.sqrt(strength)
        if slot < cluster:
            tail *= -1
        _fit_into_cone(heights[slot], tail, weights)
    factors *= roots
    return factors


def _fit_into_cone(heights: Array, tail: Array, weights: Array) -> None:
    """Shorten and shift the columns of `tail` in place until they sum to zero and fit under `heights`."""
    shares = heights / ((heights * weights).sum() or 1.0)
    for _ in range(3):
        tail *= np.minimum(1, 0.98 * heights / _lengths(tail))
        tail -= np.outer((tail * weights).sum(axis=1), shares)
    tail *= np.min((1 - 2 * CONE_SLACK) * heights / _lengths(tail), where=heights > 0, initial=1.0)


def _lengths(tail: Array) -> Array:
    return np.sqrt(np.einsum("ji,ji->i", tail, tail) + 1e-280)


def in_cone(factors: Factors) -> bool:
    """Tell whether the factors lie in the cone. That makes B ≥ 0, whatever built them."""
    return all(
        (np.sqrt(np.einsum("sji,sji->si", block[:, 1:], block[:, 1:])) <= (1 - CONE_SLACK) * block[:, 0]).all()
        for block in factors
    )
