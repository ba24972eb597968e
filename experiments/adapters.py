"""Gives the estimator and `certify` the shape of a solver, for any experiment."""

from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any

from core import Certificate, Result, RiemannianKMeans, Status, certify
from core.internal import Array
from experiments.released_paths import forwarding
from experiments.running.scoring import kmeans_cost

__getattr__ = forwarding(
    __name__, "benchmarks.ablation benchmarks.exact benchmarks.frontier benchmarks.known_optima benchmarks.speed"
)


@dataclass(frozen=True, kw_only=True)
class ExtendedResult(Result):
    """This is a `Result` with further columns for trials.csv in `extras`."""

    status: Status = Status.STATIONARY
    extras: dict[str, Any] = field(default_factory=dict)


def estimator(
    X: Array,
    n_clusters: int,
    *,
    init: str = "auto",
    n_init: int | str = "auto",
    effort: float = 1.0,
    tol: float = 0.0,
    certificate: str = "linear",
    max_time: float | None = None,
    random_state: int = 0,
) -> Result:
    """Time one `fit` with these settings, and record the bound that it proves."""
    model = RiemannianKMeans(n_clusters, init=init, n_init=n_init, effort=effort, random_state=random_state)
    model.set_params(tol=tol, certificate=certificate, max_time=max_time)
    started = perf_counter()
    model.fit(X)
    return ExtendedResult(
        labels=model.labels_,
        objective=model.inertia_,
        n_iter=model.n_iter_,
        seconds=perf_counter() - started,
        extras=columns_of(Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_)),
    )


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
    return ExtendedResult(labels=labels, seconds=seconds, extras=columns_of(proof))


def columns_of(proof: Certificate) -> dict[str, Any]:
    """Return the columns of trials.csv that describe a certificate."""
    flags = {"certified": int(proof.optimal), "by_prices": int(proof.prices is not None)}
    return {"lower_bound": proof.lower_bound, "gap": proof.gap, **flags}
