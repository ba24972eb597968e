"""`+exp=known_optima` sets the estimator against `KMeans` on instances with a known optimum."""

from time import perf_counter

import numpy as np
import pandas as pd

from baselines.kmeans import kmeans
from core import Result
from experiments.adapters import ExtendedResult, estimator
from experiments.toolkit import Run, baseline, summarise, with_columns

_REACHED = 1e-4
_SAME_COST = 1 + 1e-9  # Two sums over the same partition differ by far less.


def kmeans_in_our_time(X: np.ndarray, n_clusters: int, *, random_state: int = 0) -> Result:
    """Run `KMeans`, five restarts at a time, for at least as long as the estimator takes on this data."""
    allowed = estimator(X, n_clusters, random_state=random_state).seconds or 0.0
    rng, started = np.random.default_rng(random_state), perf_counter()
    batches = [kmeans(X, n_clusters, n_init=5, random_state=rng)]
    while perf_counter() - started < allowed:
        batches.append(kmeans(X, n_clusters, n_init=5, random_state=rng))
    best, seconds = min(batches, key=lambda result: result.objective), perf_counter() - started
    return ExtendedResult(labels=best.labels, status=best.status, seconds=seconds, extras={"starts": 5 * len(batches)})


def known_optima(run: Run) -> pd.DataFrame:
    """Count the instances that each method solves to 1e-4 of the reference cost, on average and with its worst seed."""
    trials, keys = with_columns(run.trials, "certified", "excess"), ["clusters", "solver"]
    ten_starts = baseline(trials, "cost", {"solver": "kmeans10"}, ["dataset", "n_clusters", "seed"])
    trials["clusters"] = np.where(trials["n_clusters"] > 10, "K > 10", "K ≤ 10")
    trials["instance"] = trials.groupby(["dataset", "n_clusters"]).ngroup()
    trials["reached"], trials["worse"] = trials["excess"] <= _REACHED, trials["cost"] > _SAME_COST * ten_starts
    seeds = trials.groupby([*keys, "seed"])
    trials["n_reached"] = seeds["reached"].transform("sum")
    trials["n_proved"] = seeds["certified"].transform("sum", min_count=1)
    return summarise(
        trials,
        keys,
        instances=("instance", "nunique"),
        reached_mean=("n_reached", "mean"),
        reached_worst_seed=("n_reached", "min"),
        trials_worse_than_10_starts=("worse", "sum"),
        median_seconds=("seconds", "median"),
        proved_worst_seed=("n_proved", "min"),
        median_gap=("gap", "median"),
    )
