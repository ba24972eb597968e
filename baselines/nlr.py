"""NLR (Zhuang, Chen, Yang and Zhang, 2024): projected gradient steps on an augmented Lagrangian.

It minimises −‖XᵀU‖² + ⟨y, c⟩ + (β/2)‖c‖² with c = UUᵀ1 − 1, over U ≥ 0 with ‖U‖² = K.
"""

from functools import partial
from math import isfinite, sqrt

import numpy as np
from numpy.typing import ArrayLike

from baselines.common import check_input, check_positive, check_rank, flag_infeasible
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import explained_scatter, squared_spectral_norm
from core.relaxation.result import Result, Status
from core.relaxation.rounding import round_factor
from core.rows.arrays import Array, Seed, centre, make_generator
from core.runtime.jit import kernel
from core.runtime.threads import workers

_WORTH_THREADS = 500_000  # Entries of X. Below this, BLAS's threads only slow its products down.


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
    (n_samples, n_features), step, penalty = data.shape, float(step), float(penalty)
    if scaled:
        data = centre(data)
        lipschitz = squared_spectral_norm(data) or 1.0
        step, penalty = step / lipschitz, penalty * lipschitz / n_samples

    # U is held transposed. With w = y + βc, the whole gradient step is then one product,
    # [2αUᵀX, −αUᵀ1, −αUᵀw] @ [X, w, 1]ᵀ, and one more gives all three of its coefficients.
    stacked = np.ones((n_features + 2, n_samples))
    stacked[:n_features] = data.T
    factor = np.abs(make_generator(random_state).standard_normal((rank, n_samples)))
    factor *= sqrt(n_clusters) / np.linalg.norm(factor)
    multiplier, residual = np.zeros(n_samples), factor.sum(axis=1) @ factor - 1
    stacked[n_features] = penalty * residual
    products, moved = factor @ stacked.T, np.empty_like(factor)
    explained, change = float(np.square(products[:, :n_features]).sum()), np.inf
    norm, settled = sqrt(n_clusters), tol**2 * n_samples

    def get_factor() -> np.ndarray:
        return factor.T

    with workers(keep_blas=n_samples * n_features > _WORTH_THREADS):
        while (status := monitor.step(-explained, change / step, get_factor)) is None:
            explained, change, violation = _iterate(
                factor, moved, stacked, products, multiplier, step, penalty, norm, dual_threshold * norm
            )
            if not isfinite(change):
                status = Status.DIVERGED
                break
            factor, moved = moved, factor
            if change < min(tol, dual_threshold) * norm and violation < settled:
                status = Status.STATIONARY
                break
    final = np.ascontiguousarray(factor.T)
    return flag_infeasible(monitor.result(final, -explained_scatter(data, final), status))


@kernel
def _iterate(
    factor: Array,
    moved: Array,
    stacked: Array,
    products: Array,
    multiplier: Array,
    step: float,
    penalty: float,
    norm: float,
    dual_threshold: float,
) -> tuple[float, float, float]:
    """Write U⁺ to `moved`, and bring y, w and the products up to date. Returns ‖XᵀU⁺‖², ‖U⁺ − U‖ and ‖c‖²."""
    (rank, n_samples), n_features = factor.shape, len(stacked) - 2
    for k in range(rank):
        for j in range(n_features):
            products[k, j] *= 2 * step
        products[k, -2], products[k, -1] = -step * products[k, -1], -step * products[k, -2]
    np.dot(products, stacked, moved)
    sums, square, overlap = np.empty(rank), 0.0, 0.0
    for k in range(rank):
        total = 0.0
        for i in range(n_samples):
            value = moved[k, i] + factor[k, i]
            moved[k, i] = value = 0.0 if value < 0 else value
            total, square, overlap = total + value, square + value * value, overlap + value * factor[k, i]
        sums[k] = total
    if not 0 < square < np.inf:
        return 0.0, np.inf, 0.0
    scale, residual = norm / np.sqrt(square), np.full(n_samples, -1.0)
    for k in range(rank):
        total = scale * sums[k]
        for i in range(n_samples):
            moved[k, i] *= scale
            residual[i] += total * moved[k, i]
    change = np.sqrt(max(2 * (norm * norm - scale * overlap), 0.0))  # Both factors have the same norm.
    dual_step, violation, explained = penalty * (change < dual_threshold), 0.0, 0.0
    for i in range(n_samples):
        violation += residual[i] * residual[i]
        multiplier[i] += dual_step * residual[i]
        stacked[n_features, i] = multiplier[i] + penalty * residual[i]
    np.dot(moved, stacked.T, products)
    for k in range(rank):
        for j in range(n_features):
            explained += products[k, j] * products[k, j]
    return explained, change, violation
