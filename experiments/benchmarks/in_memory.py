"""Measures fits of data in memory: how well they keep a deadline, what memory they add, what empty columns cost."""

from typing import Any

import numpy as np
from scipy import sparse

from core import RiemannianKMeans
from experiments.benchmarks.measuring import Measured, describe, timed, traced

_TIMED_FITS = 3  # A fit of a few hundred rows is so short that only the fastest of several is a steady figure.


def deadline(X: Any, n_clusters: int, *, max_time: float, budget: str = "paper", random_state: int = 0) -> Measured:
    """Time a fit with a deadline, and one `predict` of the same rows, which no fit can be faster than."""
    model = RiemannianKMeans(n_clusters, effort=_effort(budget), max_time=max_time, random_state=random_state)
    seconds = timed(model.fit, X)[1]
    extras = {
        "case": f"{describe(X.shape, n_clusters)}, max_time={max_time}",
        "over_deadline": seconds / max_time,
        "predict_seconds": timed(model.predict, X)[1],
    }
    return Measured(labels=model.labels_, seconds=seconds, extras=extras)


def added_memory(X: Any, n_clusters: int, *, budget: str = "paper", random_state: int = 0) -> Measured:
    """Measure the memory that a default fit adds, with its time and its gap."""
    fit = RiemannianKMeans(n_clusters, effort=_effort(budget), random_state=random_state).fit
    (model, seconds), peak = traced(timed, fit, X)
    extras = {"case": describe(X.shape, n_clusters, X.dtype), "added_memory": peak / X.nbytes, "gap": model.gap_}
    return Measured(labels=model.labels_, seconds=seconds, extras=extras)


def empty_columns(X: Any, n_clusters: int, *, random_state: int = 0) -> Measured:
    """Compare a fit of sparse rows with one of the same rows without their empty columns."""
    wide = sparse.csr_array(X)
    narrow = wide[:, np.unique(wide.indices)]
    fit = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit
    seconds, narrow_seconds = (min(timed(fit, rows)[1] for _ in range(_TIMED_FITS)) for rows in (wide, narrow))
    model, peak = traced(fit, wide)
    width = "2²⁰" if wide.shape[1] == 2**20 else f"{wide.shape[1]:,}"
    extras = {
        "case": f"{wide.shape[0]:,} sparse rows in {narrow.shape[1]:,} of {width} columns, K = {n_clusters}",
        "over_narrow": seconds / narrow_seconds,
        "megabytes": peak / 1e6,
        "centre_megabytes": model.cluster_centers_.nbytes / 1e6,
    }
    return Measured(labels=model.labels_, seconds=seconds, extras=extras)


def _effort(budget: str) -> float:
    """Return the default effort, or none in a smoke run, where a fit would spend seconds on a hundred rows."""
    return 0.0 if budget == "smoke" else 1.0
