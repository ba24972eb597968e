"""These baselines run scikit-learn's greedy K-means++ with Lloyd's iterations, and variants of it."""

from dataclasses import replace
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike
from sklearn.cluster import KMeans, MiniBatchKMeans
from sklearn.decomposition import PCA
from threadpoolctl import threadpool_limits

from baselines.common import check_input, check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed

# Columns. After seeding, BLAS's idle threads spin against Lloyd's own, which can double the time. Only on wider rows
# do they earn that back.
_NARROW = 100


def kmeans(X: ArrayLike, n_clusters: int, *, n_init: int = 10, passes: int = 300, random_state: Seed = None) -> Result:
    """Run `KMeans`, and keep the best of `n_init` starts. `passes` is its `max_iter`, at its own default."""
    return _fit(X, KMeans(n_clusters, n_init=n_init, max_iter=passes, random_state=integer_seed(random_state)))


def pca_kmeans(X: ArrayLike, n_clusters: int, *, n_init: int = 10, random_state: Seed = None) -> Result:
    """Run `kmeans` on the K − 1 leading principal components, which span the centres if the noise allows."""
    data, started, seed = check_input(X, n_clusters)[0], perf_counter(), integer_seed(random_state)
    count = max(min(n_clusters - 1, *data.shape), 1)
    scores = PCA(count, svd_solver="arpack" if count < min(data.shape) else "full", random_state=seed).fit_transform(
        data
    )
    return replace(kmeans(scores, n_clusters, n_init=n_init, random_state=seed), seconds=perf_counter() - started)


def minibatch(X: ArrayLike, n_clusters: int, *, random_state: Seed = None) -> Result:
    """Run `MiniBatchKMeans` with its default settings."""
    return _fit(X, MiniBatchKMeans(n_clusters, random_state=integer_seed(random_state)))


def intelex(X: ArrayLike, n_clusters: int, *, random_state: Seed = None) -> Result:
    """Run one start of the `KMeans` of scikit-learn-intelex, with its default settings."""
    from sklearnex.cluster import KMeans as IntelKMeans

    return _fit(X, IntelKMeans(n_clusters, n_init=1, random_state=integer_seed(random_state)))


def _fit(X: ArrayLike, model: KMeans | MiniBatchKMeans) -> Result:
    data = check_native_input(X, model.n_clusters)[0]
    with threadpool_limits(1 if data.shape[1] <= _NARROW else None, user_api="blas"):
        started = perf_counter()
        model.fit(data)
        seconds = perf_counter() - started
    return Result(
        labels=model.labels_.astype(np.intp),
        status=Status.STATIONARY if model.n_iter_ < model.max_iter else Status.MAX_ITER,
        objective=model.inertia_,
        n_iter=model.n_iter_,
        seconds=seconds,
    )
