"""Wraps the pieces of work that experiments compare, so that the harness can call each like a solver."""

import time
import timeit
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any

import numpy as np
from hydra.utils import get_object
from scipy.linalg.blas import dsyrk
from sklearn.cluster import KMeans

from baselines.common import check_native_input
from baselines.kmeans import kmeans
from core import Certificate, Result, RiemannianKMeans, Status, certify, solve
from core.internal import Array, certify_from_prices, certify_with, search_without
from experiments.multipliers import row_prices
from experiments.running.scoring import kmeans_cost

_FITTED_ROWS_PER_CLUSTER = 20


@dataclass(frozen=True, kw_only=True)
class ExtendedResult(Result):
    extras: dict[str, Any] = field(default_factory=dict)  # More columns for trials.csv.


def estimator(
    X: Array,
    n_clusters: int,
    *,
    init: str = "auto",
    n_init: int | str = "auto",
    effort: float = 1.0,
    tol: float = 0.0,
    max_time: float | None = None,
    random_state: int = 0,
) -> Result:
    model = RiemannianKMeans(
        n_clusters, init=init, n_init=n_init, effort=effort, tol=tol, max_time=max_time, random_state=random_state
    )
    started = perf_counter()
    model.fit(X)
    return ExtendedResult(
        labels=model.labels_,
        status=Status.STATIONARY,
        objective=model.inertia_,
        n_iter=model.n_iter_,
        seconds=perf_counter() - started,
        extras=_columns(Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_)),
    )


def ablated(X: Array, n_clusters: int, *, without: str | None = None, random_state: int = 0) -> Result:
    """Run the estimator's search with one of its mechanisms switched off, or with none. There is no bound."""
    started = time.process_time()
    labels = search_without(X, n_clusters, without, random_state)
    return Result(labels=labels, status=Status.STATIONARY, seconds=time.process_time() - started)


def certificate(
    X: Array,
    n_clusters: int,
    *,
    method: str = "linear",
    effort: float = 1.0,
    max_iter: int | None = None,
    tol: float = 0.0,
    max_time: float | None = None,
    random_state: int = 0,
) -> Result:
    """Run `certify` on the estimator's partition, and time only that call.

    If `certify` offers a cheaper partition, the result is that partition with its gap.
    """
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit_predict(X)
    started = perf_counter()
    proof = certify(X, labels, method=method, effort=effort, max_iter=max_iter, tol=tol, max_time=max_time)
    seconds = perf_counter() - started
    if proof.better_labels is not None:
        labels, cost = proof.better_labels, kmeans_cost(X, proof.better_labels)
        proof = replace(proof, cost=cost, gap=1 - proof.lower_bound / cost if cost else 0.0)
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=seconds, extras=_columns(proof))


def one_bound(X: Array, n_clusters: int, *, bound: str, effort: float = 1.0, random_state: int = 0) -> Result:
    """Certify the estimator's partition with one bound: "prices", "low_rank", "semidefinite" or "no_cuts".

    Each bound gets the same budget of work.
    """
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit_predict(X)
    started = perf_counter()
    columns = _columns(certify_with(X, labels, bound, effort)) | {"by_prices": int(bound == "prices")}
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=perf_counter() - started, extras=columns)


def ascent_start(X: Array, n_clusters: int, *, multipliers: bool = True, random_state: int = 0) -> Result:
    """Run the default bounds, with or without the relaxation's multipliers as the starting prices.

    The call of `solve` that gives the multipliers is not timed.
    """
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit_predict(X)
    prices = row_prices(X, solve(X, n_clusters, random_state=random_state))[0] if multipliers else None
    started = perf_counter()
    labels, proof = certify_from_prices(X, labels, prices)
    seconds = perf_counter() - started
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=seconds, extras=_columns(proof))


def _columns(proof: Certificate) -> dict[str, Any]:
    flags = {"certified": int(proof.optimal), "by_prices": int(proof.prices is not None)}
    return {"lower_bound": proof.lower_bound, "gap": proof.gap, **flags}


def prediction(X: Array, n_clusters: int, *, ours: bool = True, random_state: int = 0) -> Result:
    """Measure the median time and the peak memory of our `predict` or of `KMeans`'s, with the same centres."""
    rows = check_native_input(X, n_clusters)[0][: _FITTED_ROWS_PER_CLUSTER * n_clusters]
    model = KMeans(n_clusters, n_init=1, random_state=random_state).fit(rows)
    if ours:
        centres, model = model.cluster_centers_, RiemannianKMeans(n_clusters, n_init=1, effort=0, tol=1).fit(rows)
        model.cluster_centers_ = centres.astype(np.float64)
    seconds = _median_seconds(lambda: model.predict(X))
    tracemalloc.start()
    labels, peak = model.predict(X), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return ExtendedResult(labels=labels, status=Status.STATIONARY, seconds=seconds, extras={"peak_bytes": peak})


def kmeans_in_our_time(X: Array, n_clusters: int, *, random_state: int = 0) -> Result:
    """Run `KMeans`, five restarts at a time, for at least as long as the estimator takes on this data."""
    allowed = estimator(X, n_clusters, random_state=random_state).seconds or 0.0
    rng, started = np.random.default_rng(random_state), perf_counter()
    batches = [kmeans(X, n_clusters, n_init=5, random_state=rng)]
    while perf_counter() - started < allowed:
        batches.append(kmeans(X, n_clusters, n_init=5, random_state=rng))
    best = min(batches, key=lambda result: result.objective)
    return ExtendedResult(
        labels=best.labels, status=best.status, seconds=perf_counter() - started, extras={"starts": 5 * len(batches)}
    )


def __getattr__(name: str) -> Any:
    """Forward `race`, which released configs name here."""
    if name != "race":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return get_object("experiments.race.race")


def syrk(X: Array, n_clusters: int, *, random_state: int = 0) -> Result:
    """Time the yardstick for a Newton step: AᵀA for an n × r(d + 2) matrix, by the faster of NumPy and SciPy."""
    matrix = np.random.default_rng(random_state).random((len(X), (n_clusters + 1) * (X.shape[1] + 2)))
    seconds = min(map(_median_seconds, (lambda: matrix.T @ matrix, lambda: dsyrk(1.0, matrix.T))))
    return Result(labels=np.zeros(len(X), dtype=np.intp), status=Status.STATIONARY, seconds=seconds)


def _median_seconds(work: Callable[[], Any]) -> float:
    return float(np.median(timeit.repeat(work, number=1, repeat=9)))
