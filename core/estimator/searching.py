"""The search on a sample takes the rows from the user's space to its own frame, and brings the result back."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.bounds.bound import Bound
from core.bounds.policy import outright_bound
from core.bounds.subject import Subject
from core.estimator.distances import distances_to_centres
from core.estimator.settings import Settings
from core.rows.arrays import Array, Labels, row_blocks
from core.rows.sample import Sample
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget
from core.runtime.threads import workers
from core.search.drawing import Weighted
from core.search.frame import search_frame
from core.search.nearest import cluster_means, nearest_centres
from core.search.plan import Search
from core.search.solution import Solution

Init = str | Callable[[], Array]
"""A start is the name of a kind of start, or a function that gives centres in the sample's space."""


class Found(NamedTuple):
    """A search yields a partition, its proof if one came for free, and the number of the relaxations' iterations."""

    subject: Subject
    bound: Bound | None
    n_iter: int = 0


def search_sample(
    sample: Sample,
    init: Init,
    settings: Settings,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[[str], None],
) -> Found:
    """Search until a partition is proved optimal or the work is spent. It has K clusters if K rows are distinct."""
    (n_rows, n_features), n_clusters = sample.data.shape, settings.n_clusters
    if n_clusters == 1 or n_rows <= n_clusters:
        subject = Subject(sample, np.arange(n_rows) * (n_clusters > 1))
        return Found(subject, Bound(subject.partition.cost))
    allowance = settings.allowance(n_rows, sample.row_length)
    exact_cost = 20 * CALL + 6 * TERM * (sample.data.size + 8 * n_clusters * n_features) + 15 * ROW_VISIT * n_rows
    time_share = settings.search_time_share(n_rows, sample.row_length, budget.work_in_time)
    part = budget.part(settings.search_share * allowance.search, time_share, kept=exact_cost)
    rows = Weighted(search_frame(sample.data, sample.weights, n_clusters), sample.weights)
    start = init if isinstance(init, str) else lambda: _in_frame(init(), sample, rows)
    with workers() as threads:
        search = Search(
            rows, n_clusters, start, settings.starts, settings.max_iter, settings.effort, rng, part, threads,
            settings.without,
        )  # fmt: skip
        for stage, solution in search.improvements():
            subject = Subject(sample, _with_no_empty_cluster(rows, solution))
            report(f"{stage}: cost {subject.cost:.10g}")
            if bound := outright_bound(subject, allowance, budget):
                break
    return Found(subject, bound, search.n_iter)


def _in_frame(given: Array, sample: Sample, rows: Weighted) -> Array:
    """Return the user's centres after one of Lloyd's steps, which is taken in the user's space."""
    labels = nearest_centres(sample.data, given)
    centres = cluster_means(*rows, labels, len(given))
    # A centre that got no row is put beyond all of them, where descent finds it empty and gives it one.
    centres[np.bincount(labels, minlength=len(given)) == 0] = 8.0
    return centres


def _with_no_empty_cluster(rows: Weighted, solution: Solution) -> Labels:
    """Return the labels, with one costly row moved into each empty cluster.

    Where weights differ vastly, the search's sums lose the light rows. A row set apart never raises the cost.
    """
    labels, n_clusters = solution.labels.copy(), len(solution.centres)
    for empty in np.flatnonzero(np.bincount(labels, minlength=n_clusters) == 0):
        means = cluster_means(*rows, labels, n_clusters)
        distances = np.concatenate(
            [distances_to_centres(rows.data[block], means).min(axis=1) for block in row_blocks(len(labels), n_clusters)]
        )
        labels[np.where(np.bincount(labels)[labels] > 1, rows.weights * distances**2, -1).argmax()] = empty
    return labels
