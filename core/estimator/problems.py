"""A solution of the search becomes a problem for the bounds, and that becomes labels and means for the user."""

import numpy as np

from core.bounds.problem import ChunkedProblem, Problem
from core.rows.arrays import Array, Labels, fill_empty_clusters
from core.rows.conversion import shifted
from core.rows.source import Source
from core.search.datasets import Dataset, InMemory
from core.search.interface import Solution
from core.search.nearest import nearest_centres, squared_distances, typical
from core.search.rows import Rows


def problem_of(data: Dataset, solution: Solution, first_prices: Array | None = None) -> Problem | ChunkedProblem:
    if not isinstance(data, InMemory):
        return ChunkedProblem(data.source, solution.labels, solution.state)
    labels = _with_no_empty_cluster(data.rows, solution.labels, min(len(solution.centres), data.n_rows))
    return Problem(data.whole, labels, first_prices=None if first_prices is None else data.whole.gather(first_prices))


def labels_and_means(problem: Problem | ChunkedProblem, source: Source, offsets: Array) -> tuple[np.ndarray, Array]:
    """Return the labels of all the user's rows, and the means. A row of weight zero goes where `predict` sends it."""
    if isinstance(problem, ChunkedProblem):
        is_filled, labels = problem.summary.masses > 0, problem.labels
        if not is_filled.all():  # Rows of weight zero may be with a centre that no other row has.
            labels = np.maximum(np.cumsum(is_filled) - 1, 0).astype(labels.dtype)[labels]
        return labels, problem.summary.means[is_filled]
    sample = problem.sample
    labels = sample.spread(problem.labels, -1)
    means = sample.with_all_columns(problem.partition.means)
    if (unplaced := np.flatnonzero(labels < 0)).size:
        X, data = source.held
        rows = data if sample.origin is None else shifted(X, data, sample.origin)
        labels[unplaced] = nearest_centres(rows[unplaced], means, offsets=offsets)
    return labels, means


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
