"""Besides its cost, two things speak for a partition: data without groups would cost more, and it survives resampling.

Both take many fits, so they are quick ones, on a sample of the rows in its leading principal components.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from core.choosing.silhouette import Silhouettes
from core.estimator.sketch import leading_scores
from core.rows.arrays import Array, Labels, totals_by
from core.rows.sample import Sample, make_sample
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descents import improved
from core.search.frame import frame_of
from core.search.interface import Solution
from core.search.nearest import squared_distances
from core.search.rows import Rows
from core.search.starts import merged_centres

_ROWS, _ROWS_PER_CLUSTER, _COMPONENTS = 1500, 20, 50
_DRAWS = 12  # Of each kind. A stability then has a standard error of about 0.03.
_STARTS, _GROUPS = 2, 3  # A quick fit has so many starts, each merged from so many groups for each cluster.


@dataclass(frozen=True)
class Support:
    """This holds the evidence for one partition. NaN stands for what could not be measured, or not in time."""

    cost_ratio: float  # The share of the scatter that is left, over the share that is left of data without groups.
    noise: float  # The standard deviation of its logarithm, on data without groups.
    stabilities: Array  # For each cluster, its mean Jaccard overlap with the likest cluster of a resample.


class Evidence:
    """This measures the evidence for partitions of a sample, using the rows that are not `set_aside`."""

    def __init__(self, sample: Sample, most_clusters: int, set_aside: np.ndarray, rng: np.random.Generator) -> None:
        self._rng, count = rng, max(_ROWS, _ROWS_PER_CLUSTER * most_clusters)
        self._rows = np.flatnonzero(~set_aside)
        self._weights = sample.weights[self._rows] / sample.weights[self._rows].sum()
        if len(self._rows) > count:
            self._rows, times = np.unique(rng.choice(self._rows, count, p=self._weights), return_counts=True)
            self._weights = times / count
        else:  # Whole weights count as repeated rows.
            count = int(np.clip(sample.weights[self._rows].sum() * sample.weight_unit, len(self._rows), count))
        self._count, self._data = count, sample.data[self._rows]

    @cached_property
    def _points(self) -> Array:
        points = leading_scores(frame_of(Rows(self._data, self._weights), 1).rows.data, _COMPONENTS, self._rng)
        return np.ascontiguousarray(points - self._weights @ points)

    @cached_property
    def _spreads(self) -> Array:
        """Return the spread of the points along each principal axis."""
        return np.linalg.svd(self._points * np.sqrt(self._weights)[:, None], compute_uv=False)

    def of(self, labels: Labels, budget: Budget, with_reference: bool = True) -> Support:
        """Measure the evidence for a partition, whose `labels` cover all the sample's rows."""
        stabilities = np.full(int(labels.max()) + 1, np.nan)
        clusters, labels = np.unique(labels[self._rows], return_inverse=True)
        if len(clusters) == 1:
            stabilities[clusters] = 1.0
            return Support(1.0, 0.0, stabilities)
        if budget.is_late or not self._spreads.any():
            return Support(np.nan, np.nan, stabilities)
        start = Rows(self._points, self._weights).means(labels, len(clusters))
        with workers() as threads:

            def draw(seed: int) -> tuple[Array, float]:
                rng = np.random.default_rng(seed)
                if budget.is_late or threads.is_cancelled:
                    return np.full(len(start), np.nan), np.nan
                overlaps = self._overlaps(labels, start, rng, budget)
                return overlaps, self._share_without_groups(len(start), rng, budget) if with_reference else np.nan

            seeds = self._rng.integers(2**63, size=_DRAWS).tolist()
            overlaps, shares = zip(*threads.map(draw, seeds), strict=True)
        stabilities[clusters] = np.mean(overlaps, axis=0)
        left = _descended(Rows(self._points, self._weights), start, budget).cost / np.square(self._spreads).sum()
        logarithms = np.log(np.maximum(shares, 1e-300))
        return Support(float(left / np.exp(logarithms.mean())), float(logarithms.std(ddof=1)), stabilities)

    def _overlaps(self, labels: Labels, start: Array, rng: np.random.Generator, budget: Budget) -> Array:
        """Compute Hennig's stability of each cluster on one bootstrap sample.

        The partition itself is one of the starts, so that a poor search cannot make it look unstable.
        """
        times = rng.multinomial(self._count, self._weights / self._weights.sum())
        count = len(start)
        drawn = Rows(self._points[times > 0], times[times > 0] / self._count)
        minima = _descended(drawn, start, budget), _quick_fit(drawn, count, rng, budget)
        best = min(minima, key=lambda found: found.cost)
        others = cdist(self._points, best.centres[np.unique(best.labels)], "sqeuclidean").argmin(axis=1)
        shared = totals_by(labels * count + others, self._weights, count**2).reshape(count, count)
        return (shared / (shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared)).max(axis=1)

    def _share_without_groups(self, n_clusters: int, rng: np.random.Generator, budget: Budget) -> float:
        """Return the share of the scatter that K-means leaves on Tibshirani's reference data.

        Its rows are spread evenly over a box on the principal axes, with the same variances as the real rows.
        """
        points = rng.random((self._count, len(self._spreads))) * (self._spreads / self._spreads[0])
        points -= points.mean(axis=0)
        return _quick_fit(Rows(points, np.ones(len(points))), n_clusters, rng, budget).cost / np.vdot(points, points)


def cluster_scores(
    X: Array, weights: Array, labels: Labels, n_clusters: int, with_stability: bool
) -> tuple[Array, Array]:
    """Return each cluster's mean silhouette and its stability, with NaN for what was not measured."""
    sample = make_sample(X, weights)
    rng = np.random.default_rng(0)
    labels = sample.gather(labels)
    stabilities = np.empty(0)
    silhouettes = Silhouettes(sample, rng).by_cluster(labels)
    if with_stability:
        evidence = Evidence(sample, n_clusters, np.zeros(len(labels), bool), rng)
        stabilities = evidence.of(labels, Budget(np.inf), with_reference=False).stabilities

    def padded(scores: Array) -> Array:
        return np.pad(scores, (0, n_clusters - len(scores)), constant_values=np.nan)

    return padded(silhouettes), padded(stabilities)


def _quick_fit(rows: Rows, n_clusters: int, rng: np.random.Generator, budget: Budget) -> Solution:
    n_clusters = min(n_clusters, len(rows.weights))
    starts = (merged_centres(rows, n_clusters, rng, budget, _GROUPS) for _ in range(_STARTS))
    return min((_descended(rows, start, budget) for start in starts), key=lambda found: found.cost)


def _descended(rows: Rows, start: Array, budget: Budget) -> Solution:
    labels = improved(rows, start, 0, np.random.default_rng(0), Budget(np.inf, budget.deadline)).labels
    centres = rows.means(labels, len(start))
    return Solution(labels, centres, float(rows.weights @ squared_distances(rows.data, centres, labels)))
