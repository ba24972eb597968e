"""The baselines share these checks of their arguments and their ends, and this rounding."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.cluster import KMeans

from core.relaxation.result import Result, Status
from core.rows.arrays import Array, Labels, Seed, check_count, check_data, check_n_clusters, check_rows, make_generator

_FAR_FROM_FEASIBLE = 1e-2  # The rows of UUᵀ then miss their sum of 1 by over 1%, as a root mean square.


def check_input(X: ArrayLike, n_clusters: int) -> tuple[Array, int]:
    data = check_data(X)
    return data, check_n_clusters(n_clusters, len(data))


def check_native_input(X: Any, n_clusters: int) -> tuple[Any, int]:
    """Check the input but keep sparse or float32 rows as they are, for a library that is fastest on those."""
    data = check_rows(X)
    return X if getattr(X, "dtype", None) == np.float32 else data, check_n_clusters(n_clusters, data.shape[0])


def check_rank(rank: int | None, n_clusters: int) -> int:
    """Check the rank of a nonnegative factorisation. The default is 2K, which NLR's authors use."""
    return 2 * n_clusters if rank is None else check_count("rank", rank, minimum=n_clusters)


def check_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < np.inf:
            raise ValueError(f"{name} must be positive and finite, not {value!r}.")


def flag_infeasible(result: Result) -> Result:
    """Warn if a method ran out of iterations far from UUᵀ1 = 1, and give its result the status that says so."""
    if result.status is not Status.MAX_ITER or result.factor is None:
        return result
    miss = np.sqrt(np.mean(np.square(result.factor @ result.factor.sum(axis=0) - 1)))
    if miss <= _FAR_FROM_FEASIBLE:
        return result
    cause = f"After its {result.n_iter:,} iterations, the rows of UUᵀ miss their sum of 1 by {miss:.2g}."
    warnings.warn(f"{Status.INFEASIBLE.advice} {cause}", stacklevel=3)
    return replace(result, status=Status.INFEASIBLE)


def integer_seed(random_state: Seed) -> int:
    """Draw an integer seed for a library that does not accept a Generator."""
    return int(make_generator(random_state).integers(2**31 - 1))


def round_by_kmeans(factor: Array, n_clusters: int) -> Labels:
    """Run K-means on the K leading left singular vectors of a factor that holds no soft assignments."""
    vectors = np.linalg.svd(factor, full_matrices=False)[0][:, :n_clusters]
    return KMeans(n_clusters, n_init=10, random_state=0).fit_predict(vectors).astype(np.intp)
