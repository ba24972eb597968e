"""The command asks these things of a clustering that it holds as plain arrays."""

from collections.abc import Iterable

import numpy as np

from core.estimator.evidence import Evidence
from core.estimator.kmeans import RiemannianKMeans
from core.estimator.silhouette import Silhouettes
from core.rows.arrays import Array, Labels
from core.rows.sample import make_sample
from core.rows.summary import summarise, total
from core.runtime.budget import Budget


def model_of_centres(centres: Array, offsets: Array | None) -> RiemannianKMeans:
    """Return an estimator that labels new rows as if it had been fitted with these centres and offsets."""
    model = RiemannianKMeans(len(centres))
    model.cluster_centers_, model.n_features_in_ = centres, centres.shape[1]
    model.offsets_ = np.zeros(len(centres)) if offsets is None else offsets
    model._feature_map = model._origin = None
    return model


def means_and_cost(pieces: Iterable[tuple[Array, Labels, Array]], n_clusters: int) -> tuple[Array, float]:
    """Return the clusters' means and the cost, from pieces that each hold rows, their labels and their weights."""
    summary = total(summarise(rows, labels, weights, n_clusters) for rows, labels, weights in pieces)
    return summary.means, summary.cost


def cluster_scores(
    X: Array, weights: Array, labels: Labels, n_clusters: int, with_stability: bool
) -> tuple[Array, Array]:
    """Return each cluster's mean silhouette and its stability, with NaN for what was not measured."""
    sample, rng = make_sample(X, weights), np.random.default_rng(0)
    labels, stabilities = sample.gather(labels), np.empty(0)
    silhouettes = Silhouettes(sample, rng).by_cluster(labels)
    if with_stability:
        evidence = Evidence(sample, n_clusters, np.zeros(len(labels), bool), rng)
        stabilities = evidence.of(labels, Budget(np.inf), with_reference=False).stabilities

    def padded(scores: Array) -> Array:
        return np.pad(scores, (0, n_clusters - len(scores)), constant_values=np.nan)

    return padded(silhouettes), padded(stabilities)
