"""The K-means of faiss makes Lloyd's passes in single precision, on a sample of the rows."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed

_FEWEST_PRUNED_COLUMNS = 32  # faiss has checked the test that prunes distances only from here on.


def faiss_kmeans(
    X: ArrayLike,
    n_clusters: int,
    *,
    passes: int = 25,
    rows_per_centre: int = 256,
    init: str = "random",
    random_state: Seed = None,
) -> Result:
    """Run faiss, by default with its own default settings. `init` is "random" or "k-means++".

    The time covers the training and the labels of all rows, and not the conversion to single precision.
    """
    import faiss

    if init not in ("random", "k-means++"):
        raise ValueError(f"init must be 'random' or 'k-means++', not {init!r}.")
    settings = _settings(passes, rows_per_centre, random_state)
    if init == "k-means++":
        if not hasattr(faiss, "ClusteringInitMethod_KMEANS_PLUS_PLUS"):
            raise ValueError(f"faiss {faiss.__version__} has no K-means++ seeds. Upgrade faiss-cpu.")
        settings["init_method"] = faiss.ClusteringInitMethod_KMEANS_PLUS_PLUS
    data, n_clusters = check_native_input(X, n_clusters)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    model = faiss.Kmeans(data.shape[1], n_clusters, **settings)
    model.train(data)
    labels = model.index.search(data, 1)[1][:, 0]
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)


def faiss_super_kmeans(
    X: ArrayLike, n_clusters: int, *, passes: int = 25, rows_per_centre: int = 256, random_state: Seed = None
) -> Result:
    """Run `faiss.SuperKmeans`, which prunes distances in a rotated space, by default with its own default settings.

    It always starts from random rows, and needs 32 columns or more. It is timed as `faiss_kmeans` is.
    """
    import faiss

    if not hasattr(faiss, "SuperKmeans"):
        raise ValueError(f"faiss {faiss.__version__} has no SuperKmeans. Upgrade faiss-cpu.")
    data, n_clusters = check_native_input(X, n_clusters)
    if data.shape[1] < _FEWEST_PRUNED_COLUMNS:
        raise ValueError(f"faiss.SuperKmeans needs at least {_FEWEST_PRUNED_COLUMNS} columns, not {data.shape[1]}.")
    settings = _settings(passes, rows_per_centre, random_state)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    model = faiss.SuperKmeans(data.shape[1], n_clusters, **settings)
    model.train(data)
    labels = model.assign(data)[1]
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)


def _settings(passes: int, rows_per_centre: int, random_state: Seed) -> dict[str, int]:
    return {
        "niter": passes,
        "max_points_per_centroid": rows_per_centre,
        "min_points_per_centroid": 1,  # Below it faiss only prints a warning.
        "seed": integer_seed(random_state),
    }
