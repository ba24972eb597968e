"""Pieces of work that experiments compare, in the shape of a solver."""

from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

import numpy as np
from scipy.linalg.blas import dsyrk

from baselines.kmeans import kmeans
from core.arrays import Array
from core.certificate.proof import certify
from core.estimator import RiemannianKMeans
from core.result import Result, Status


@dataclass(frozen=True, kw_only=True)
class ExtendedResult(Result):
    extras: dict[str, Any] = field(default_factory=dict)  # More columns for trials.csv.


def estimator(
    X: Array,
    n_clusters: int,
    *,
    init: str = "relaxation",
    n_init: int | str = "auto",
    effort: float = 1.0,
    random_state: int = 0,
) -> Result:
    started = perf_counter()
    model = RiemannianKMeans(n_clusters, init=init, n_init=n_init, effort=effort, random_state=random_state).fit(X)
    return ExtendedResult(
        labels=model.labels_,
        status=Status.STATIONARY,
        objective=model.inertia_,
        n_iter=model.n_iter_,
        seconds=perf_counter() - started,
        extras={"lower_bound": model.lower_bound_, "gap": model.gap_, "certified": int(model.certified_)},
    )


def certificate(
    X: Array,
    n_clusters: int,
    *,
    method: str = "linear",
    effort: float = 1.0,
    max_iter: int = 400,
    random_state: int = 0,
) -> Result:
    """`certify` on the estimator's partition. Only `certify` is timed."""
    labels = RiemannianKMeans(n_clusters, effort=0.25, random_state=random_state).fit_predict(X)
    started = perf_counter()
    proof = certify(X, labels, method=method, effort=effort, max_iter=max_iter)
    extras = {"lower_bound": proof.lower_bound, "gap": proof.gap, "certified": int(proof.optimal)}
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=perf_counter() - started, extras=extras)


def kmeans_in_our_time(X: Array, n_clusters: int, *, random_state: int = 0) -> Result:
    """`KMeans`, restarted five at a time for at least as long as the estimator takes on this data."""
    allowed = estimator(X, n_clusters, random_state=random_state).seconds or 0.0
    rng, started = np.random.default_rng(random_state), perf_counter()
    batches = [kmeans(X, n_clusters, n_init=5, random_state=rng)]
    while perf_counter() - started < allowed:
        batches.append(kmeans(X, n_clusters, n_init=5, random_state=rng))
    best = min(batches, key=lambda result: result.objective)
    return ExtendedResult(
        labels=best.labels, status=best.status, seconds=perf_counter() - started, extras={"starts": 5 * len(batches)}
    )


def syrk(X: Array, n_clusters: int, *, random_state: int = 0) -> Result:
    """The yardstick for a Newton step: AᵀA for an n × r(d + 2) matrix, by the faster of NumPy and SciPy."""
    matrix = np.random.default_rng(random_state).random((len(X), (n_clusters + 1) * (X.shape[1] + 2)))
    medians = []
    for product in (lambda: matrix.T @ matrix, lambda: dsyrk(1.0, matrix.T)):
        times = []
        for _ in range(9):
            started = perf_counter()
            product()
            times.append(perf_counter() - started)
        medians.append(float(np.median(times)))
    return Result(labels=np.zeros(len(X), dtype=np.intp), status=Status.STATIONARY, seconds=min(medians))
