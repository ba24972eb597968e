"""Runs a race as a user could: it times a rival, and calls `fit` once with that time as its `max_time`."""

import time
from collections.abc import Mapping
from functools import cache, partial
from typing import Any

from hydra.utils import get_object

# A trial's key digests what this file imports, and so the rivals' code.
from baselines import faiss_kmeans, kmeans, super_kmeans  # noqa: F401
from core import Result
from core.internal import Array, load_kernels
from experiments.adapters import ExtendedResult, estimator
from experiments.running.scoring import kmeans_cost

ALLOWED_OVERRUN = 1.25
"""We win a race if our cost is no higher than the rival's, and our time is at most this multiple of its time."""

_SAME_COST = 1 + 1e-9  # Two sums over the same partition differ by far less.
_SHORT_RUN = 0.5  # Seconds. A rival that takes less is timed on a second run, since its first may pay for a cold start.
_REST = 0.1  # Seconds. Idle threads spin for a while after a run, and would take a core from the next.


def race(
    X: Array, n_clusters: int, *, rival: str, settings: Mapping[str, Any] | None = None, random_state: int = 0
) -> Result:
    """Run the function `rival` with these settings, and then `fit` at its defaults but for `max_time`.

    The result is that of our one call, which knows the rival's time and not its cost.
    """
    _load_kernels()
    run_rival = partial(get_object(rival), X, n_clusters, random_state=random_state, **settings or {})
    theirs = run_rival()
    if theirs.seconds < _SHORT_RUN:
        time.sleep(_REST)
        theirs = run_rival()
    time.sleep(_REST)
    ours = estimator(X, n_clusters, max_time=theirs.seconds, random_state=random_state)
    cost = kmeans_cost(X, theirs.labels)
    is_won = ours.seconds <= ALLOWED_OVERRUN * theirs.seconds and ours.objective <= _SAME_COST * cost
    extras = {"rival_seconds": theirs.seconds, "rival_cost": cost, "won": int(is_won)}
    return ExtendedResult(labels=ours.labels, status=ours.status, seconds=ours.seconds, extras=extras)


@cache
def _load_kernels() -> None:
    """Load the compiled kernels for large tables, which the harness's own warm-up is too small to reach."""
    load_kernels()
