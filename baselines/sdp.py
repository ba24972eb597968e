"""The Peng–Wei semidefinite program, solved by SCS: maximise ⟨XXᵀ, Z⟩ with Z ⪰ 0, Z ≥ 0, Z1 = 1 and tr Z = K."""

from math import isqrt
from time import perf_counter

import numpy as np
import scs
from numpy.typing import ArrayLike
from scipy import sparse

from baselines.common import check_input, check_positive, flag_infeasible, round_by_kmeans
from core.relaxation.problem import explained_scatter
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed, centre
from core.runtime.limits import memory_limit

_BYTES_PER_ENTRY = 1200  # Of Z, with SCS's factorisation and its acceleration history.


def sdp(
    X: ArrayLike,
    n_clusters: int,
    *,
    tol: float = 1e-6,
    max_iter: int = 50_000,
    max_time: float | None = None,
    random_state: Seed = None,
) -> Result:
    """The factor has a column for each positive eigenvalue of Z. The method is deterministic."""
    data, n_clusters = check_input(X, n_clusters)
    check_positive(tol=tol)
    n_samples, limit = len(data), isqrt(memory_limit() // _BYTES_PER_ENTRY)
    if n_samples > limit:
        raise ValueError(f"The SDP is dense: {n_samples} rows would not fit in memory. The limit here is {limit} rows.")
    started = perf_counter()
    data = centre(data)

    # SCS packs the lower triangle by columns, with the entries off the diagonal times √2.
    columns, rows = np.triu_indices(n_samples)
    off = rows != columns
    packing, index = np.where(off, np.sqrt(2), 1.0), np.arange(len(rows))
    row_sums = sparse.coo_array(
        (np.r_[1 / packing, 1 / packing[off]], (np.r_[rows, columns[off]], np.r_[index, index[off]]))
    )
    identity = sparse.eye_array(len(rows), format="csr")
    constraints = sparse.vstack([row_sums, sparse.csr_array(1.0 * ~off[None]), -identity[off], -identity], format="csc")
    bounds = np.zeros(constraints.shape[0])
    bounds[: n_samples + 1] = np.r_[np.ones(n_samples), n_clusters]
    gram = data @ data.T
    costs = -packing * gram[rows, columns] * n_samples / (gram.trace() or 1.0)
    solution = scs.solve(
        {"A": sparse.csc_matrix(constraints), "b": bounds, "c": costs},  # Older versions of SCS warn of a sparse array.
        {"z": n_samples + 1, "l": int(off.sum()), "s": [n_samples]},
        eps_abs=tol,
        eps_rel=tol,
        max_iters=max_iter,
        time_limit_secs=max_time or 0,
        verbose=False,
    )
    membership = np.zeros_like(gram)
    membership[rows, columns] = solution["s"][-len(rows) :] / packing
    values, vectors = np.linalg.eigh(np.nan_to_num(membership), UPLO="L")
    kept = max(int(np.count_nonzero(values > 1e-9)), n_clusters)
    factor = vectors[:, -kept:] * np.sqrt(np.maximum(values[-kept:], 0))
    seconds, info = perf_counter() - started, solution["info"]
    unfinished = Status.MAX_ITER if info["iter"] >= max_iter else Status.MAX_TIME if max_time else Status.STALLED
    result = Result(
        labels=round_by_kmeans(factor, n_clusters),
        status=Status.STATIONARY if info["status_val"] == 1 else unfinished,
        factor=factor,
        objective=-explained_scatter(data, factor),
        n_iter=info["iter"],
        seconds=seconds,
    )
    return flag_infeasible(result)
