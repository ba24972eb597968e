"""The search within limits runs the descent on samples that grow fourfold."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.interface import Start
from core.search.nearest import sparse_distances
from core.search.rows import Rows
from core.sizes.descent import SizeLimits, matched
from core.sizes.limits import Limits

__all__ = ["matched", "search_within"]


def search_within(
    data: Any,
    weights: Array,
    labels: Labels,
    limits: Limits,
    effort: float,
    swap_share: float,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[[str], None],
) -> tuple[Labels, Array]:
    """From a partition that breaks the limits, return the best one found that keeps them, and its offsets."""
    whole, n_clusters = Rows(data, weights), len(limits.low)
    start, size, sizes = Start(whole.means(labels, n_clusters)), max(40 * n_clusters, 2000), []
    while 2 * size < len(labels):
        sizes.append(size)
        size *= 4
    with workers() as threads:
        for rung, size in enumerate([*sizes, len(labels)]):
            rows, part = whole, budget.part(np.inf, 1 / (len(sizes) + 1 - rung))
            if size < len(labels):
                far = sparse_distances if sparse.issparse(data) else lambda x, c: cdist(x, c, "sqeuclidean")
                costs = weights * far(data, start.centres).min(axis=1)
                chances = np.minimum(size * (costs / (costs.sum() or 1) + weights / weights.sum()) / 2, 1)
                drawn = rng.random(len(labels)) < chances
                rows = Rows(data[drawn], weights[drawn] / chances[drawn])
            descent = SizeLimits(limits).descent(rows, n_clusters, size < len(labels), threads)
            best, failures = descent.run([start], part), 0
            end = part.spent + effort * descent.quota / (len(sizes) + 1)
            while failures < effort * descent.patience and part.spent < end and not part.is_late:
                trial = descent.try_move(best, rng, part)
                best, failures = (trial, 0) if trial.beats(best) else (best, failures + 1)
            start = Start(best.centres, best.offsets)
        best = descent.finish(best, budget)
    assert best.offsets is not None
    return best.labels, best.offsets
