"""To cluster is to search for a partition and then to bound the optimum. `fit` and `choose_k` both do it."""

from typing import NamedTuple

import numpy as np

from core.bounds.certificate import Certificate
from core.bounds.options import BoundOptions
from core.bounds.table import expected_work, lower_bound
from core.estimator.limited import FREE_TIME_SHARE, within_limits
from core.estimator.problems import problem_of
from core.rows.arrays import Array, Labels, in_order_of_rows, row_blocks
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.datasets import Dataset
from core.search.interface import Search
from core.search.ladder import climb
from core.sizes.limits import Limits

_SEARCH_PASSES, _LEAST_SEARCH_WORK = 50, 0.2  # What a search typically takes. Only the progress bar relies on it.


class Clustering(NamedTuple):
    """A clustering holds a label for each of the user's rows, and the means of the clusters that have rows.

    The means are in the user's columns, measured from the data set's origin.
    """

    labels: np.ndarray
    means: Array
    offsets: Array
    certificate: Certificate
    free_cost: float  # The least that was seen without the limits.

    def order_of_rows(self, weights: Array | None) -> Labels:
        """List the clusters in the order of their first rows that have any weight."""
        return in_order_of_rows(self.labels if weights is None else self.labels[weights > 0], len(self.means))

    def renumbered(self, order: Labels) -> Labels:
        """Return the labels with the clusters numbered as `order` lists them."""
        numbers = order.argsort()
        labels = np.empty(len(self.labels), np.intp)
        for rows in row_blocks(len(labels), 1):  # Going by runs spares a second array of all labels.
            labels[rows] = numbers[self.labels[rows]]
        return labels


def cluster(
    data: Dataset,
    search: Search,
    options: BoundOptions,
    rng: np.random.Generator,
    budget: Budget,
    limits: Limits | None = None,
    first_prices: Array | None = None,
) -> Clustering:
    """Find a partition that keeps any limits, and prove how good it is. `first_prices` start the price bound."""
    with workers():
        free = climb(data, search, rng, budget.part(np.inf, 1 if limits is None else FREE_TIME_SHARE))
        found = problem_of(data, free, first_prices)
        free_cost, offsets = found.cost, np.zeros(search.n_clusters)
        if limits is not None:
            found, offsets = within_limits(data, found, limits, search, rng, budget)
    budget.announce(f"found a cost of {found.cost:.10g}", is_stage=True)
    best, certificate = lower_bound(found, options, budget)
    if best is not found:  # A bound has met a cheaper partition, which is a minimum without limits.
        budget.announce(f"from the prices or another bound: cost {best.cost:.10g}", is_stage=True)
        offsets = np.zeros(search.n_clusters)
    labels = best.user_labels(data.source, offsets)
    return Clustering(labels, best.user_means(), offsets, certificate, min(free_cost, certificate.cost))


def expected_total_work(data: Dataset, search: Search, options: BoundOptions) -> float:
    """Estimate the work of `cluster`, for a progress bar."""
    searching = search.effort * (_LEAST_SEARCH_WORK + _SEARCH_PASSES * data.least_work(search.n_clusters))
    return searching + expected_work((data.n_rows, data.row_length), search.n_clusters, options)
