"""The silhouettes of several partitions of the same rows share one matrix of distances."""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics.pairwise import euclidean_distances

from core.rows.arrays import Array, Labels, totals_by, unit_of
from core.rows.sample import Sample

MOST_ROWS = 2500
"""With more distinct rows, this many are drawn. The standard error is then below 0.01."""


class Silhouettes:
    """This holds the distances between the drawn rows. A row of weight w counts as w equal rows."""

    def __init__(self, sample: Sample, rng: np.random.Generator) -> None:
        n_rows = len(sample.weights)
        self.is_sampled = n_rows > MOST_ROWS
        if self.is_sampled:
            draws = rng.choice(n_rows, MOST_ROWS, p=sample.weights / sample.weights.sum())
            self._rows, counts = np.unique(draws, return_counts=True)
            self._weights = counts.astype(np.float64)
        else:
            self._rows = np.arange(n_rows)
            self._weights = sample.weights * sample.weight_unit
        rows = sample.data[self._rows] / unit_of(sample.data)
        self._distances = euclidean_distances(rows) if sparse.issparse(rows) else squareform(pdist(rows))

    def of(self, labels: Labels) -> float:
        """Return the mean silhouette of all rows, or NaN for one cluster."""
        return float(np.average(self._scores(labels), weights=self._weights))

    def by_cluster(self, labels: Labels) -> Array:
        """Return the mean silhouette of each cluster, or NaN for one of which no row was drawn."""
        own, count = labels[self._rows], labels.max() + 1
        with np.errstate(invalid="ignore"):
            return totals_by(own, self._weights * self._scores(labels), count) / totals_by(own, self._weights, count)

    def _scores(self, labels: Labels) -> Array:
        """Return (b − a)/max(a, b), from each row's mean distances to its own cluster and the next, or 0 if alone."""
        clusters, labels = np.unique(labels[self._rows], return_inverse=True)
        if len(clusters) < 2:
            return np.full(len(labels), np.nan)
        weights, own = self._weights, (np.arange(len(labels)), labels)
        members = np.zeros((len(labels), len(clusters)))
        members[own] = weights
        sums = self._distances @ members
        masses = members.sum(axis=0)
        others = masses[labels] - np.minimum(weights, 1)
        within, means = sums[own] / np.where(others > 0, others, 1), sums / masses
        means[own] = np.inf
        between = means.min(axis=1)
        larger = np.maximum(within, between)
        return np.divide(between - within, larger, out=np.zeros(len(labels)), where=(others > 0) & (larger > 0))
