"""Turns the Lagrange multipliers of a solved relaxation into prices for the lower bound."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from core import Result
from core.internal import Array, centre, check_data


def row_prices(X: ArrayLike, result: Result) -> tuple[Array, float]:
    """Return the multiplier λ_i of each row's sum constraint, and α of the trace constraint, in X's squared units.

    At a critical point, λ_i = ‖x_i − c_k‖² − μ/p_ik + μn/(2m_k) + α(2p_ik/m_k − ‖p_k‖²/m_k²) for every column k.
    Elsewhere this is fitted by least squares with weights P. But for the barrier, each column of the solution earns
    the profit α at these prices, and Σλ − Kα is the relaxed cost. Other sets of rows may earn more.
    """
    data = centre(check_data(X))
    if result.factor is None or result.mu is None or len(result.factor) != len(data) or not result.factor.min() > 0:
        raise ValueError("Prices need the positive factor and the mu that `solve` returned for this X.")
    columns = (result.factor * result.factor.sum(axis=0)).T  # Pᵀ, where P = U·diag(Uᵀ1).
    masses = columns.sum(axis=1, keepdims=True)
    distances = cdist(columns @ data / masses, data, "sqeuclidean")
    of_f = distances + result.mu * (len(data) / (2 * masses) - 1 / columns)
    of_h = (2 * columns - np.square(columns).sum(axis=1, keepdims=True) / masses) / masses
    mean_of_f, mean_of_h = (columns * of_f).sum(axis=0), (columns * of_h).sum(axis=0)
    weighted = columns * (of_h - mean_of_h)
    spread = float(np.vdot(weighted, of_h - mean_of_h))
    alpha = -float(np.vdot(weighted, of_f - mean_of_f)) / spread if spread > 0 else 0.0
    return mean_of_f + alpha * mean_of_h, alpha
