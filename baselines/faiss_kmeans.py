"""The K-means of faiss makes Lloyd's passes in single precision, on a sample of the rows."""

from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_native_input, integer_seed
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed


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
    settings = {"niter": passes, "max_points_per_centroid": rows_per_centre, "min_points_per_centroid": 1}
    if init == "k-means++":
        if not hasattr(faiss, "ClusteringInitMethod_KMEANS_PLUS_PLUS"):
            raise ValueError(f"faiss {faiss.__version__} has no K-means++ seeds. Upgrade faiss-cpu.")
        settings["init_method"] = faiss.ClusteringInitMethod_KMEANS_PLUS_PLUS
    data, n_clusters = check_native_input(X, n_clusters)
    data, started = np.ascontiguousarray(data, dtype=np.float32), perf_counter()
    model = faiss.Kmeans(data.shape[1], n_clusters, seed=integer_seed(random_state), **settings)
    model.train(data)
    labels = model.index.search(data, 1)[1][:, 0]
    return Result(labels=labels.astype(np.intp), status=Status.STATIONARY, seconds=perf_counter() - started)
