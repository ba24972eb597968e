"""The command asks these things of a clustering that it holds as plain arrays."""

from collections.abc import Iterable

import numpy as np

from core.estimator.kmeans import RiemannianKMeans
from core.rows.arrays import Array, Labels
from core.rows.summary import summarise, total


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
