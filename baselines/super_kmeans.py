"""SuperKMeans at its defaults: 10 pruned passes on 30% of the rows, or two levels of clusters above 100,000 rows."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed

_DEFAULT_SHARE = 0.3
_FEW_CLUSTERS = 128  # Up to here, its own warning advises against the two levels.


def super_kmeans(X: ArrayLike, n_clusters: int, *, random_state: Seed = None) -> Result:
    """The time covers the training and the labels of all rows, and not the conversion to single precision."""
    from superkmeans import SuperKMeans

    data, n_clusters = check_native_input(X, n_clusters)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    hierarchical = None if n_clusters > _FEW_CLUSTERS else False
    share = None if _DEFAULT_SHARE * len(data) > n_clusters else 1.0  # It refuses a sample of fewer than K rows.
    model = SuperKMeans(
        n_clusters, data.shape[1], hierarchical=hierarchical, sampling_fraction=share, seed=integer_seed(random_state)
    )
    labels = model.assign(data, model.train(data))
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)
