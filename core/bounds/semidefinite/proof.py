"""A dual point proves a bound on one block of rows. A proof rests on no other file of this folder.

With s = √w, a partition's Z has Z_ij = s_i s_j/mass where i and j share a cluster, and costs ⟨D, Z⟩ for
D_ij = s_i s_j ‖x_i − x_j‖²/2. It is nonnegative, and N_ij = Z_ij/(s_i s_j) meets the cuts

    N_ij + N_ih − N_jh − N_ii ≤ 0, listed as (i, j, h), and N_ij − N_ii ≤ 0, listed as (i, j, j).

Write them ⟨C_c, Z⟩ ≤ 0. For y ≥ 0 and B ≥ 0, the cost is then at least ⟨Q, Z⟩, where Q = D + Σ y_c C_c − B. And Z is
qqᵀ, for the unit vector q along s, plus a projector of rank K − 1 that is orthogonal to q. So every partition costs
at least qᵀQq plus the K − 1 smallest eigenvalues of Q on the space orthogonal to q.

If every cluster's mass is from `low` to `high`, then Z_ij ≤ s_i s_j/low and Z_ii ≥ w_i/high. B may then have any sign,
and the bound gains the least value of ⟨B, Z⟩ on that box.

The dual point comes as Q and y, since B may be vast where rows are far apart. Nothing about it is trusted.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import EPSILON, Array
from core.runtime.threads import interruptibly

_UNDERFLOW = 1e-200  # More than underflow can take from a bound on rows and weights that are below 2.


class Masses(NamedTuple):
    """No cluster of the partitions that are bounded weighs less than `low`, which is positive, or more than `high`."""

    low: float
    high: float


def pair_costs(rows: Any, weights: Array) -> Array:
    """Return a matrix that is at most D in every entry, for float64 rows with entries below 2."""
    if sparse.issparse(rows):
        gram = (rows @ rows.T).toarray()
    else:
        rows = rows - np.median(rows, axis=0)
        gram = rows @ rows.T
    # The subtraction above, the products and the sums below move ‖x − x′‖² by under this share of ‖x‖² + ‖x′‖².
    halves = gram.diagonal() * (0.5 - EPSILON * (rows.shape[1] + 16))
    costs = np.subtract(halves[:, None], gram, out=gram)
    costs += halves
    np.maximum(costs, 0, out=costs)
    roots = np.sqrt(weights)
    costs *= roots[:, None]
    costs *= roots
    return costs


def max_dual_matrix(costs: Array, weights: Array, cuts: np.ndarray, multipliers: Array) -> Array:
    """Return a matrix that is at most D + Σ y_c C_c in every entry, up to the last addition's roundoff.

    Any Q below it has B ≥ 0.
    """
    if not ((multipliers >= 0).all() and (cuts >= 0).all() and (cuts < len(costs)).all()):
        raise ValueError("A cut must name rows of the block, and its multiplier must not be negative.")
    i, j, h = cuts.astype(np.intp).T
    size = len(costs)
    of_triangles, inverse_roots = multipliers * (j != h), 1 / np.sqrt(weights)
    # A sum of t terms of one sign errs by under t units of roundoff, and no entry has more than two for a cut.
    error = EPSILON * (2 * np.bincount(cuts.ravel()).max(initial=0) + 16)
    places = np.concatenate([i * size + j, i * size + h, j * size + h, i * size + i])
    terms = np.concatenate([multipliers, of_triangles, -of_triangles, -multipliers])
    terms -= error * np.abs(terms)
    terms *= inverse_roots[places // size] * inverse_roots[places % size] / 2
    mirrored = places % size * size + places // size
    places = np.r_[places, mirrored]
    del mirrored, i, j, h
    terms = np.r_[terms, terms]
    total = np.bincount(places, terms, size * size).reshape(size, size)
    return costs + total


def least_on_box(highest: Array, matrix: Array, weights: Array, masses: Masses) -> float:
    """Return at most ⟨B, Z⟩ for every Z within the limits, where B is the `max_dual_matrix` less Q."""
    roots = np.sqrt(weights)
    slack = highest - matrix
    gained = np.maximum(slack.diagonal(), 0) @ weights / masses.high
    lost = roots @ np.minimum(slack, 0, out=slack) @ roots / masses.low
    # Both are sums of terms of one sign, in at most two stages.
    error = EPSILON * (2 * len(weights) + 16)
    return float(gained * (1 - error) + lost * (1 + error))


def proved_bound(
    costs: Array,
    weights: Array,
    n_clusters: int,
    dual: Array,
    cuts: np.ndarray,
    multipliers: Array,
    masses: Masses | None = None,
) -> float:
    """Prove a lower bound on the optimum of more than K rows, from their `pair_costs`, Q's lower triangle, and y."""
    highest = max_dual_matrix(costs, weights, cuts, multipliers)
    if masses is None:
        matrix = np.tril(np.minimum(dual, highest, out=highest), -1)  # Lowering Q where it is too high makes B ≥ 0.
        matrix += matrix.T
        np.fill_diagonal(matrix, highest.diagonal())
        on_box = 0.0
    else:
        matrix = np.tril(dual) + np.tril(dual, -1).T
        on_box = least_on_box(highest, matrix, weights, masses)
    norm = float(np.linalg.norm(matrix))
    if not norm + abs(on_box) < np.inf:
        return 0.0

    # A reflection takes q to the first axis, and leaves the space orthogonal to q in the other rows and columns.
    normal = np.sqrt(weights / weights.sum())
    normal[0] += 1
    normal /= np.sqrt(normal[0])
    image = matrix @ normal
    image -= normal @ image / 2 * normal
    matrix -= np.column_stack([normal, image]) @ np.vstack([image, normal])
    values = interruptibly(np.linalg.eigvalsh, matrix[1:, 1:])
    # Each of the K terms errs by a small multiple of ε‖Q‖ for each row, through q, the reflection and LAPACK.
    allowance = 16 * EPSILON * (len(matrix) + 8) * norm * n_clusters + 4 * EPSILON * abs(on_box) + _UNDERFLOW
    return max(float(matrix[0, 0] + values[: n_clusters - 1].sum()) + on_box - allowance, 0.0)
