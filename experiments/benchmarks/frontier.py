"""`+exp=frontier` sets our cost and time beside the rivals', and races each of them in its own time."""

import time
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from hydra.utils import get_object
from scipy.stats import trim_mean
from sklearn.cluster import KMeans

from baselines.common import check_native_input
from core import Result, RiemannianKMeans
from experiments import measurement
from experiments.adapters import ExtendedResult, estimator
from experiments.benchmarks.shared.measuring import median_seconds, traced, warm_up
from experiments.benchmarks.shared.tradeoffs import rival_of, with_rivals
from experiments.toolkit import Run, kmeans_cost, look, with_columns

ALLOWED_OVERRUN = 1.25
"""We win a race if our cost is no higher than the rival's, and our time is at most this multiple of its time."""

_SAME_COST = 1 + 1e-9  # Two sums over the same partition differ by far less.
_SHORT_RUN = 0.5  # Seconds. A rival that takes less is timed on a second run, since its first may pay for a cold start.
_REST = 0.1  # Seconds. Idle threads spin for a while after a run, and would take a core from the next.
_FITTED_ROWS_PER_CLUSTER = 20  # `predict` needs centres, and not good ones.

_PAIRS = [
    *(("estimator", rival) for rival in ("faiss", "faiss_super", "superkmeans", "kmeans1", "kmeans10", "intelex")),
    ("estimator_unbounded", "kmeans10"),
    ("estimator_quick", "kmeans1"),
    ("predict", "kmeans_predict"),
]
_DENSE_PARTS = ["dense", "more", "wide", "embedding", "images"]
_MEASURES = ["seconds", "cost", "gap", "peak_bytes"]
_RATIOS = ["time_ratio", "cost_ratio"]
_OF_RACES = ["rival_seconds", "races", "won", "calls_won"]
_COLUMNS = ["workload", "ours", "rival", "seconds", *_RATIOS, "gap", "peak_bytes", *_OF_RACES]
_TRIMMED = 0.2  # Of the workloads, at each end. Of fourteen, the two highest and the two lowest ratios do not count.
_LONG_RACE = 0.05  # Seconds. In a shorter race, the fixed costs of a call decide more than its method does.


def race(
    X: np.ndarray, n_clusters: int, *, rival: str, settings: Mapping[str, Any] | None = None, random_state: int = 0
) -> Result:
    """Run the function `rival` with these settings, and then `fit` at its defaults but for `max_time`.

    The result is that of our one call, which knows the rival's time and not its cost.
    """
    warm_up()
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
    return ExtendedResult(labels=ours.labels, seconds=ours.seconds, extras=extras)


@measurement
def prediction(X: np.ndarray, n_clusters: int, *, ours: bool = True, random_state: int = 0) -> dict[str, Any]:
    """Measure the median time and the peak memory of our `predict` or of `KMeans`'s, with the same centres."""
    rows = check_native_input(X, n_clusters)[0][: _FITTED_ROWS_PER_CLUSTER * n_clusters]
    model = KMeans(n_clusters, n_init=1, random_state=random_state).fit(rows)
    if ours:
        centres, model = model.cluster_centers_, RiemannianKMeans(n_clusters, n_init=1, effort=0, tol=1).fit(rows)
        model.cluster_centers_ = centres.astype(np.float64)
    seconds = median_seconds(lambda: model.predict(X))
    labels, peak = traced(model.predict, X)
    return {"labels": labels, "seconds": seconds, "peak_bytes": peak}


def ratios(run: Run) -> pd.DataFrame:
    """Compare medians over seeds on each workload, and then sum up the dense workloads and the races."""
    trials = with_columns(with_rivals(run, run.trials), *_MEASURES, "won")
    rows, dense = [], []
    for case, group in trials.groupby(["dataset", "n_samples", "n_features", "n_clusters"], sort=False):
        workload = {"workload": "{} ({:,} × {:,}, K = {})".format(*case)}
        rows += (own := [workload | row for row in (*_pairs(group), *_races(run, group))])
        dense += own if group["part"].isin(_DENSE_PARTS).any() else []
    table = pd.DataFrame([*rows, *_means(run, pd.DataFrame(dense, columns=_COLUMNS))], columns=_COLUMNS)
    table = table.astype(dict.fromkeys(["races", "won"], "Int64"))
    return table.round({"seconds": 4, "rival_seconds": 4, "time_ratio": 2, "cost_ratio": 5, "gap": 6, "calls_won": 3})


def _pairs(trials: pd.DataFrame) -> Iterator[dict[str, Any]]:
    medians = trials.groupby("solver")[_MEASURES].median()
    for ours, rival in _PAIRS:
        if ours in medians.index and rival in medians.index:
            own, shares = medians.loc[ours], medians.loc[ours] / medians.loc[rival]
            yield {"ours": ours, "rival": rival, "time_ratio": shares["seconds"], "cost_ratio": shares["cost"], **own}


def _races(run: Run, trials: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Compare each of our calls with the rival's run that set its deadline. A race is won if most of its seeds are."""
    for ours, own in trials.dropna(subset="won").groupby("solver", sort=False):
        share = own["won"].astype(float).mean()
        yield {
            "ours": ours,
            "rival": rival_of(run, str(ours)),
            **own[["seconds", "rival_seconds"]].median(),
            "time_ratio": (own["seconds"] / own["rival_seconds"]).median(),
            "cost_ratio": (own["cost"] / own["rival_cost"]).median(),
            "races": 1,
            "won": int(share > 0.5),
            "calls_won": share,
        }


def _means(run: Run, dense: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for (ours, rival), own in dense.groupby(["ours", "rival"], sort=False):
        yield {"workload": "trimmed mean of the dense", "ours": ours, "rival": rival, **_summed_up(own)}
    races = dense.dropna(subset="won")
    long_races = races[races["rival_seconds"] >= _LONG_RACE]
    for name, chosen in {"all races": races, f"races of {1000 * _LONG_RACE:.0f} ms or more": long_races}.items():
        families = chosen["ours"].map(lambda solver: look(solver, run).family or rival_of(run, solver))
        for family, own in chosen.groupby(families, sort=False):
            yield {"workload": name, "ours": "race", "rival": family, **_summed_up(own)}
        if families.nunique() > 1:
            yield {"workload": name, "ours": "race", "rival": "every rival", **_summed_up(chosen)}


def _summed_up(rows: pd.DataFrame) -> dict[str, Any]:
    means = {name: np.exp(trim_mean(np.log(rows[name].astype(float)), _TRIMMED)) for name in _RATIOS}
    if rows["won"].isna().all():
        return means
    return means | {"races": rows["races"].sum(), "won": rows["won"].sum(), "calls_won": rows["calls_won"].mean()}
