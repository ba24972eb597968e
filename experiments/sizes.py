"""Wraps the estimator and the certificate under size limits, so that the harness can call them like solvers."""

import warnings
from time import perf_counter
from typing import Any

import numpy as np

from core import RiemannianKMeans, Status, certify
from core.internal import Array, check_data, check_n_clusters, split_cost
from experiments.adapters import ExtendedResult
from experiments.running.trial import Solved


def equal_sizes(X: Array, n_clusters: int, *, effort: float = 1.0, random_state: int = 0) -> ExtendedResult:
    """Fit clusters of ⌊n/K⌋ or ⌈n/K⌉ rows, without a bound."""
    model = RiemannianKMeans(n_clusters, **_equal(X, n_clusters), effort=effort, tol=1, random_state=random_state)
    started = perf_counter()
    return ExtendedResult(labels=model.fit_predict(X), status=Status.STATIONARY, seconds=perf_counter() - started)


def certificate(X: Array, n_clusters: int, *, random_state: int = 0) -> ExtendedResult:
    """Run `certify` at its defaults on the partition that `fit` finds at its own. Only `certify` is timed."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # About the bound of `fit`, which is not used.
        labels = RiemannianKMeans(n_clusters, **_equal(X, n_clusters), random_state=random_state).fit_predict(X)
    started = perf_counter()
    proof = certify(X, labels, **_equal(X, n_clusters))
    flags = {"certified": int(proof.optimal), "by_prices": int(proof.prices is not None)}
    extras = {"lower_bound": proof.lower_bound, "gap": proof.gap, **flags}
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=perf_counter() - started, extras=extras)


def capacities(X: Array, n_clusters: int, *, slack: float = 0.02, random_state: int = 0) -> ExtendedResult:
    """Fit lognormal weights into equal capacities. Then, untimed, descend from there with rows allowed to split."""
    data, rng = check_data(X), np.random.default_rng(random_state)
    weights = rng.lognormal(size=len(data))
    capacity, started = (1 + slack) * weights.sum() / check_n_clusters(n_clusters, len(data)), perf_counter()
    model = RiemannianKMeans(n_clusters, size_max=capacity, tol=1, random_state=random_state)
    labels, seconds = model.fit_predict(data, sample_weight=weights), perf_counter() - started

    split = split_cost(data, weights, capacity, model.cluster_centers_, labels)
    extras = {
        "above_split": model.inertia_ / split - 1,
        "fullest": np.bincount(labels, weights).max() / capacity,
    }
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=seconds, extras=extras)


def size_range(solved: Solved) -> dict[str, Any]:
    """Measure how many more rows the largest cluster has than the smallest."""
    return {"size_range": int(np.ptp(np.bincount(solved.result.labels)))}


def _equal(X: Array, n_clusters: int) -> dict[str, Any]:
    return {"size_min": len(X) // n_clusters, "size_max": -(-len(X) // n_clusters)}
