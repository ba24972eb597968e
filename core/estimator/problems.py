"""A solution of the search becomes a problem for the bounds."""

import numpy as np

from core.bounds.problem import AnyProblem, ChunkedProblem, Problem
from core.rows.arrays import Array, Labels, fill_empty_clusters
from core.search.datasets import Dataset, InMemory
from core.search.interface import Solution
from core.search.nearest import squared_distances, typical
from core.search.rows import Rows


def problem_of(data: Dataset, solution: Solution, first_prices: Array | None = None) -> AnyProblem:
    if not isinstance(data, InMemory):
        return ChunkedProblem(data.source, solution.labels, solution.state)
    labels = _with_no_empty_cluster(data.rows, solution.labels, min(len(solution.centres), data.n_rows))
    return Problem(data.whole, labels, first_prices=None if first_prices is None else data.whole.gather(first_prices))


def _with_no_empty_cluster(rows: Rows, labels: Labels, n_clusters: int) -> Labels:
    """Return the labels, with one costly row moved into each empty cluster, which never raises the cost.

    A descent leaves one empty if time ran out, or if weights differ so vastly that its sums lose the light rows.
    """
    if np.bincount(labels, minlength=n_clusters).all():
        return labels
    means = rows.means(labels, n_clusters)
    labels = labels.copy()
    costs = rows.weights * squared_distances(rows.data, means, labels, typical(means)[1])
    fill_empty_clusters(labels, n_clusters, costs)
    return labels
