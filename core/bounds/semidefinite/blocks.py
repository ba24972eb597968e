"""A bound for sparse data and for data too large for its Gram matrix, from blocks of rows.

A partition of all rows splits each block into at most K clusters, whose own means are no worse than the common
ones. So the optimum is at least the sum of the blocks' optima, and each of those at least its PCA bound.
"""

from typing import Any

import numpy as np
from scipy import sparse

from core.bounds.low_rank.spectrum import double_centre
from core.rows.arrays import EPSILON, Array
from core.runtime.budget import EIGEN_FLOP, FLOP, ROW_VISIT, Budget

_SMALLEST, _LARGEST = 250, 1500  # Rows in a block. Each loses its K − 1 leading components, so larger is better.
_VALUES_ONLY = 0.3  # What eigenvalues without their vectors cost.


def block_bound(data: Any, weights: Array, n_clusters: int, unit: float, budget: Budget) -> float:
    """In units of `unit`². The smallest blocks are always affordable; those that time leaves out count as 0."""
    n_samples = data.shape[0]
    size = np.sqrt(max(budget.left, 0) / (2 * n_samples * _VALUES_ONLY * EIGEN_FLOP))
    n_blocks = -(-n_samples // int(np.clip(size, _SMALLEST, _LARGEST)))
    total = 0.0
    for first in range(n_blocks):
        if budget.is_late:
            break
        rows, roots = data[first::n_blocks] / unit, np.sqrt(weights[first::n_blocks])
        if sparse.issparse(rows):
            gram, products = (rows @ rows.T).toarray(), ROW_VISIT * float(np.square(np.bincount(rows.indices)).sum())
        else:
            rows -= rows[0]
            gram, products = rows @ rows.T, FLOP * rows.size * len(rows)
        gram *= np.outer(roots, roots)
        allowance = 8 * EPSILON * (len(gram) + data.shape[1]) * gram.trace() + 1e-280
        values = np.linalg.eigvalsh(double_centre(gram, roots))
        total += max(gram.trace() - values[::-1][: n_clusters - 1].sum() - (n_clusters + 2) * allowance, 0.0)
        budget.spend(products + _VALUES_ONLY * EIGEN_FLOP * len(gram) ** 3)
    return total * (1 - EPSILON * n_blocks)
