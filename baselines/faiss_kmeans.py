"""faiss's K-means at its defaults: 25 of Lloyd's passes in single precision, on at most 256 rows for each cluster."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed


def faiss_kmeans(X: ArrayLike, n_clusters: int, *, random_state: Seed = None) -> Result:
    """The time covers the training and the labels of all rows, and not the conversion to single precision."""
    import faiss

    data, n_clusters = check_native_input(X, n_clusters)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    model = faiss.Kmeans(data.shape[1], n_clusters, seed=integer_seed(random_state), min_points_per_centroid=1)
    model.train(data)
    labels = model.index.search(data, 1)[1][:, 0]
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)
