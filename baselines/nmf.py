"""Symmetric nonnegative matrix factorisation minimises ‖XXᵀ − UUᵀ‖² over U ≥ 0 by projected gradient steps."""

from dataclasses import replace
from functools import partial
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_input, check_positive, check_rank, round_by_kmeans
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import principal_scatters
from core.relaxation.result import Result, Status
from core.rows.arrays import Array, Seed, make_generator
from core.runtime.jit import kernel


def nmf(
    X: ArrayLike,
    n_clusters: int,
    *,
    rank: int | None = None,
    step: float = 1e-6,
    scaled: bool = False,
    tol: float = 1e-6,
    max_iter: int = 50_000,
    max_time: float | None = None,
    random_state: Seed = None,
    callback: Callback | None = None,
) -> Result:
    """Factorise XXᵀ, and round the factor to labels.

    The defaults are those of NLR's authors. With `scaled`, the step size is `step`/‖X‖₂². UUᵀ estimates XXᵀ and not a
    membership matrix, so the result has no factor.
    """
    data, n_clusters = check_input(X, n_clusters)
    check_positive(step=step)
    rng = make_generator(random_state)
    (n_samples, n_features), rank = data.shape, check_rank(rank, n_clusters)
    monitor = Monitor(partial(round_by_kmeans, n_clusters=n_clusters), max_iter, max_time, callback)
    scatters = principal_scatters(data)
    step = step / (scatters[0] or 1.0) if scaled else step
    constant, change = scatters @ scatters, np.inf

    # With S = [X, U]ᵀ, one product gives UᵀX and UᵀU, and a second the whole step, 4α[UᵀX, −UᵀU] @ S.
    stacked = np.hstack([data, np.abs(rng.standard_normal((n_samples, rank)))]).T.copy()
    signs = np.repeat([4 * step, -4 * step], [n_features, rank])
    factor, move = stacked[n_features:], np.empty((rank, n_samples))
    factor *= sqrt(scatters.sum()) / np.linalg.norm(factor)

    def get_factor() -> np.ndarray:
        return factor.T

    with np.errstate(all="ignore"):
        while True:
            products = factor @ stacked.T
            projection, gram = products[:, :n_features], products[:, n_features:]
            objective = constant - 2 * np.vdot(projection, projection) + np.vdot(gram, gram)
            status = monitor.step(objective, change / step, get_factor)
            if status is None and change <= tol * sqrt(gram.trace()):
                status = Status.STATIONARY
            if status is not None:
                break
            change, total = _project(factor, np.matmul(products * signs, stacked, out=move))
            if not (isfinite(change * change * change) and total > 0):
                status = Status.DIVERGED
                break
            factor[:] = move
    return replace(monitor.result(np.ascontiguousarray(factor.T), objective, status), factor=None)


@kernel
def _project(factor: Array, move: Array) -> tuple[float, float]:
    """Turn the step in `move` into U⁺ = max(U + step, 0). Return ‖U⁺ − U‖ and the sum of U⁺."""
    squared_change = total = 0.0
    for k in range(len(factor)):
        for i in range(factor.shape[1]):
            value = factor[k, i] + move[k, i]
            move[k, i] = value = 0.0 if value < 0 else value
            squared_change, total = squared_change + (value - factor[k, i]) ** 2, total + value
    return np.sqrt(squared_change), total
