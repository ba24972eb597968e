"""The package k-means-constrained finds clusters of equal size.

Each of its Lloyd's steps solves a minimum-cost flow over all rows.
"""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed


def kmeans_constrained(X: ArrayLike, n_clusters: int, *, n_init: int = 10, random_state: Seed = None) -> Result:
    """Run k-means-constrained with its default settings, on one core.

    With `n_jobs` above 1 it fails on arrays of over a megabyte.
    """
    from k_means_constrained import KMeansConstrained

    data, n_clusters = check_input(X, n_clusters)
    sizes, started = (len(data) // n_clusters, -(-len(data) // n_clusters)), perf_counter()
    model = KMeansConstrained(n_clusters, *sizes, n_init=n_init, random_state=integer_seed(random_state))
    labels = model.fit_predict(data).astype(np.intp)
    return Result(labels=labels, status=Status.STATIONARY, n_iter=model.n_iter_, seconds=perf_counter() - started)
