"""Spectral clustering on a nearest-neighbour graph, with the defaults of MATLAB's `spectralcluster`."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.linalg import eigh
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import lobpcg
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize

from baselines.common import check_input, check_positive
from baselines.kmeans import kmeans
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed, check_count, make_generator

_DENSE_ROWS = 2000


def spectral(
    X: ArrayLike,
    n_clusters: int,
    *,
    bandwidth: float | None = 1.0,
    n_neighbors: int | None = None,
    unit_rows: bool = False,
    random_state: Seed = None,
) -> Result:
    """Run K-means on the random-walk Laplacian's eigenvectors, for a graph with weights exp(−d²/bandwidth²).

    A bandwidth of None is the median distance to a neighbour, which frees the method from the data's unit, as scaling
    the rows to unit length does for embeddings. A row has ⌈ln n⌉ neighbours by default. The status is `DEGENERATE`,
    with a warning, if the graph loses rows or falls into more than K pieces.
    """
    data, n_clusters = check_input(X, n_clusters)
    rng, n_samples = make_generator(random_state), len(data)
    n_neighbors = int(np.ceil(np.log(n_samples))) if n_neighbors is None else check_count("n_neighbors", n_neighbors)
    graph = kneighbors_graph(normalize(data) if unit_rows else data, n_neighbors, mode="distance")
    if bandwidth is None:
        bandwidth = float(np.median(graph.data)) or 1.0
    check_positive(bandwidth=bandwidth)
    graph.data = np.exp(-np.square(graph.data / bandwidth))
    graph = graph.maximum(graph.T)
    degrees = graph @ np.ones(n_samples)
    connected = degrees > n_samples * np.spacing(degrees.max())
    scales = sparse.diags_array(connected / np.sqrt(np.where(connected, degrees, 1)))
    adjacency = scales @ graph @ scales
    if n_samples <= _DENSE_ROWS:
        vectors = eigh(adjacency.toarray(), driver="evd")[1][:, -n_clusters:]
    else:
        with warnings.catch_warnings(action="ignore"):  # Roughly converged vectors still span the clusters.
            vectors = lobpcg(adjacency, rng.standard_normal((n_samples, n_clusters)), tol=1e-6, maxiter=500)[1]
    embedding = scales @ vectors
    embedding /= np.maximum(np.linalg.norm(embedding, axis=0), 1e-300)
    labels = kmeans(embedding, n_clusters, n_init=5, random_state=rng).labels
    n_dropped = np.count_nonzero(~connected)
    n_pieces = connected_components(adjacency > 0)[0] - n_dropped
    if not n_dropped and n_pieces <= n_clusters:
        return Result(labels=labels, status=Status.STATIONARY)
    if n_dropped:
        cause = f"The kernel vanishes on {n_dropped:,} of {n_samples:,} rows, which get an arbitrary label."
    else:
        cause = f"The graph has {n_pieces:,} pieces, which are joined arbitrarily."
    warnings.warn(f"{Status.DEGENERATE.advice} {cause}", stacklevel=2)
    return Result(labels=labels, status=Status.DEGENERATE)
