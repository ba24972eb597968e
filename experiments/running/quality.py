"""Measures of where a solver ended, beyond the scorer's. See `measures` for their form."""

from functools import lru_cache
from typing import Any

import numpy as np
from sklearn.metrics import adjusted_rand_score

from core import RiemannianKMeans
from core.bounds.bound import Bound
from core.bounds.semidefinite.bound import long_bound
from core.bounds.subject import Subject
from core.rows.sample import make_sample
from core.runtime.budget import Budget
from experiments.running.trial import Solved

FAR = 0.01
"""A relaxed cost that is more than this share above a known partition's is not near the global optimum."""

_SDP_TOL, _SDP_STEPS = 1e-6, 300


def spurious(solved: Solved) -> dict[str, Any]:
    """How far ‖X‖² − ‖XᵀU‖² lies above the reference partition, which is feasible, and whether U is critical there."""
    dataset, result = solved.dataset, solved.result
    if result.factor is None or dataset.reference_cost is None:
        return {}
    excess = _relaxed_cost(dataset.features, result.factor) / dataset.reference_cost - 1
    return {"relaxed_excess": excess, "spurious": int(result.converged and excess > FAR), "n_escapes": result.n_escapes}


def above_sdp(solved: Solved) -> dict[str, Any]:
    """How far ‖X‖² − ‖XᵀU‖² lies above the proved value of the SDP that U factorises, which has no cuts."""
    features, factor = solved.dataset.features, solved.result.factor
    if factor is None:
        return {}
    value = _sdp_value(features.astype(np.float64).tobytes(), len(features), round(float(np.square(factor).sum())))
    return {"sdp_excess": _relaxed_cost(features, factor) / value - 1} if value else {}


@lru_cache(maxsize=1)  # The methods of a draw run one after the other.
def _sdp_value(content: bytes, n_rows: int, n_clusters: int) -> float:
    features = np.frombuffer(content).reshape(n_rows, -1).copy()
    labels = RiemannianKMeans(n_clusters, tol=1, effort=0.2, random_state=0).fit_predict(features)
    subject = Subject(make_sample(features, None), labels)
    value = long_bound(subject.partition, _SDP_TOL, _SDP_STEPS, Budget(np.inf), with_cuts=False)
    return subject.certificate(Bound(value)).lower_bound


def _relaxed_cost(features: np.ndarray, factor: np.ndarray) -> float:
    centred = features - features.mean(axis=0)
    return float(np.square(centred).sum() - np.square(centred.T @ factor).sum())


def adjusted_rand(solved: Solved) -> dict[str, Any]:
    truth = solved.dataset.labels
    return {} if truth is None else {"adjusted_rand": float(adjusted_rand_score(truth, solved.result.labels))}
