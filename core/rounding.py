"""From a nonnegative factor U to labels."""

import numpy as np

from core.arrays import Array, Labels


def round_factor(factor: Array, n_clusters: int) -> Labels:
    """Cluster the rows of U's K leading singular vectors."""
    from sklearn.cluster import KMeans

    vectors = np.linalg.eigh(factor.T @ factor)[1][:, -n_clusters:]
    return KMeans(n_clusters, n_init=3, random_state=0).fit_predict(factor @ vectors).astype(np.intp)
