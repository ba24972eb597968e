"""SuperKMeans makes Lloyd's passes with pruned distances, on a sample of the rows or in two levels of clusters."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed

_DEFAULT_SHARE = 0.3
_FEW_CLUSTERS = 128  # Up to here, its own warning advises against the two levels.


def super_kmeans(
    X: ArrayLike,
    n_clusters: int,
    *,
    passes: int = 10,
    rows_per_centre: int = 256,
    share: float | None = None,
    random_state: Seed = None,
) -> Result:
    """Run SuperKMeans, by default with its own default settings.

    `share` is the largest fraction of the rows that it trains on. Without one, it takes 30%, or above 100,000 rows it
    clusters all of them in two levels. The time covers the training and the labels of all rows, and not the conversion
    to single precision.
    """
    from superkmeans import SuperKMeans

    data, n_clusters = check_native_input(X, n_clusters)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    model = SuperKMeans(
        n_clusters,
        data.shape[1],
        hierarchical=None if n_clusters > _FEW_CLUSTERS and share is None else False,
        iters=passes,
        sampling_fraction=share if (share or _DEFAULT_SHARE) * len(data) > n_clusters else 1.0,  # It needs K rows.
        max_points_per_cluster=rows_per_centre,
        seed=integer_seed(random_state),
    )
    labels = model.assign(data, model.train(data))
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)
