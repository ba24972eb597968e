"""NLR's authors run K-means once, seeded in proportion to the distance, where K-means++ takes its square."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans

from baselines.common import check_input
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed, make_generator


def plain_kmeans(X: ArrayLike, n_clusters: int, *, max_iter: int = 10_000, random_state: Seed = None) -> Result:
    """Lloyd's iterations run until no label changes. An empty cluster is reseeded, where the authors restart."""
    data, n_clusters = check_input(X, n_clusters)
    rng = make_generator(random_state)
    chosen = [int(rng.integers(len(data)))]
    distances = np.full(len(data), np.inf)
    while len(chosen) < n_clusters:
        distances = np.minimum(distances, cdist(data, data[chosen[-1:]])[:, 0])
        chosen.append(int(rng.choice(len(data), p=distances / distances.sum() if distances.any() else None)))
    model = KMeans(n_clusters, init=data[chosen], n_init=1, tol=0, max_iter=max_iter).fit(data)
    return Result(
        labels=model.labels_.astype(np.intp),
        status=Status.STATIONARY if model.n_iter_ < max_iter else Status.MAX_ITER,
        objective=model.inertia_,
        n_iter=model.n_iter_,
    )
