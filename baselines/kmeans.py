"""scikit-learn's greedy K-means++ with Lloyd's iterations."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike
from sklearn.cluster import KMeans

from baselines.common import check_input, integer_seed
from core.arrays import Seed
from core.result import Result, Status


def kmeans(X: ArrayLike, n_clusters: int, *, n_init: int = 10, random_state: Seed = None) -> Result:
    """`KMeans` at its defaults, keeping the best of `n_init` starts."""
    data, n_clusters = check_input(X, n_clusters)
    started = perf_counter()
    model = KMeans(n_clusters, n_init=n_init, random_state=integer_seed(random_state)).fit(data)
    return Result(
        labels=model.labels_.astype(np.intp),
        status=Status.STATIONARY if model.n_iter_ < model.max_iter else Status.MAX_ITER,
        objective=model.inertia_,
        n_iter=model.n_iter_,
        seconds=perf_counter() - started,
    )
