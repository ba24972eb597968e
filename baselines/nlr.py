"""NLR (Zhuang, Chen, Yang and Zhang, 2024): projected gradient steps on an augmented Lagrangian.

It minimises −‖XᵀU‖² + ⟨y, c⟩ + (β/2)‖c‖² with c = UUᵀ1 − 1, over U ≥ 0 with ‖U‖² = K.
"""

from functools import partial
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_input, check_positive, check_rank
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import explained_scatter, squared_spectral_norm
from core.relaxation.result import Result, Status
from core.relaxation.rounding import round_factor
from core.rows.arrays import Seed, centre, make_generator


def nlr(
    X: ArrayLike,
    n_clusters: int,
    *,
    rank: int | None = None,
    step: float = 1e-6,
    penalty: float = 10.0,
    scaled: bool = False,
    dual_threshold: float = 1e-3,
    tol: float = 1e-6,
    max_iter: int = 50_000,
    max_time: float | None = None,
    random_state: Seed = None,
    callback: Callback | None = None,
) -> Result:
    """NLR. The defaults are the published ones: rank 2K, absolute step α and penalty β, and X as it is given.

    With `scaled`, X is centred, α is `step`/L and β is `penalty`·L/n, where L = ‖X‖₂².
    The trace holds −‖XᵀU‖², and ‖U⁺ − U‖/α as the gradient norm.
    """
    data, n_clusters = check_input(X, n_clusters)
    check_positive(step=step, penalty=penalty)
    rank = check_rank(rank, n_clusters)
    monitor = Monitor(partial(round_factor, n_clusters=n_clusters), max_iter, max_time, callback)
    n_samples, n_features = data.shape
    if scaled:
        data = centre(data)
        lipschitz = squared_spectral_norm(data) or 1.0
        step, penalty = step / lipschitz, penalty * lipschitz / n_samples

    # U is held transposed. With w = y + βc, the whole gradient step is then one product,
    # [2αUᵀX, −αUᵀ1, −αUᵀw] @ [X, w, 1]ᵀ, and one more gives all three of its coefficients.
    stacked = np.ones((n_features + 2, n_samples))
    stacked[:n_features] = data.T
    weighted = stacked[n_features]
    scales = np.r_[np.full(n_features, 2 * step), -step, -step]
    swap = np.r_[np.arange(n_features), n_features + 1, n_features]
    factor = np.abs(make_generator(random_state).standard_normal((rank, n_samples)))
    factor *= sqrt(n_clusters) / np.linalg.norm(factor)
    moved, multiplier = np.empty_like(factor), np.zeros(n_samples)
    residual = (factor @ stacked[-1]) @ factor - 1
    change = np.inf

    def get_factor() -> np.ndarray:
        return factor.T

    with np.errstate(all="ignore"):
        while True:
            np.multiply(residual, penalty, out=weighted)
            weighted += multiplier
            products = factor @ stacked.T
            projection = products[:, :n_features]
            status = monitor.step(-np.vdot(projection, projection), change / step, get_factor)
            if status is not None:
                break
            np.dot(products.take(swap, axis=1) * scales, stacked, out=moved)
            moved += factor
            np.maximum(moved, 0.0, out=moved)
            norm = sqrt(np.vdot(moved, moved))
            if not (norm > 0 and isfinite(norm)):
                status = Status.DIVERGED
                break
            moved *= sqrt(n_clusters) / norm
            change = sqrt(max(2 * (n_clusters - float(np.vdot(moved, factor))), 0.0))  # ‖U⁺ − U‖: both have norm √K.
            factor, moved = moved, factor
            np.dot(factor @ stacked[-1], factor, out=residual)
            residual -= 1
            if change < dual_threshold * sqrt(n_clusters):
                if change < tol * sqrt(n_clusters) and np.vdot(residual, residual) < tol**2 * n_samples:
                    status = Status.STATIONARY
                    break
                multiplier += penalty * residual
    final = np.ascontiguousarray(factor.T)
    return monitor.result(final, -explained_scatter(data, final), status)
