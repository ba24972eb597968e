"""Symmetric nonnegative matrix factorisation: minimise ‖XXᵀ − UUᵀ‖² over U ≥ 0 by projected gradient steps."""

from dataclasses import replace
from functools import partial
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_input, check_positive, check_rank, round_by_kmeans
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import principal_scatters
from core.relaxation.result import Result, Status
from core.rows.arrays import Seed, make_generator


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
    """The defaults are those of NLR's authors. With `scaled`, the step is `step`/‖X‖₂².

    UUᵀ estimates XXᵀ and not a membership matrix, so the result has no factor.
    """
    data, n_clusters = check_input(X, n_clusters)
    check_positive(step=step)
    rng = make_generator(random_state)
    factor = np.abs(rng.standard_normal((len(data), check_rank(rank, n_clusters))))
    monitor = Monitor(partial(round_by_kmeans, n_clusters=n_clusters), max_iter, max_time, callback)
    scatters = principal_scatters(data)
    factor *= sqrt(scatters.sum()) / np.linalg.norm(factor)
    step = step / (scatters[0] or 1.0) if scaled else step
    constant, change = scatters @ scatters, np.inf

    def get_factor() -> np.ndarray:
        return factor

    with np.errstate(all="ignore"):
        while True:
            projection, gram = data.T @ factor, factor.T @ factor
            objective = constant - 2 * np.vdot(projection, projection) + np.vdot(gram, gram)
            status = monitor.step(objective, change / step, get_factor)
            if status is None and change <= tol * sqrt(gram.trace()):
                status = Status.STATIONARY
            if status is not None:
                break
            moved = np.maximum(factor - factor @ (4 * step * gram) + data @ (4 * step * projection), 0.0)
            change = float(np.linalg.norm(moved - factor))
            if not (isfinite(change * change * change) and moved.any()):
                status = Status.DIVERGED
                break
            factor = moved
    return replace(monitor.result(factor, objective, status), factor=None)
