"""Gives our time and cost as multiples of a rival's on each workload, and the share of the races that we win."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import trim_mean

from experiments.reporting.rivals import FAMILIES, RACE, family_of, with_rivals
from experiments.storing.tables import Run

_PAIRS = [
    *(("estimator", rival) for rival in ("faiss", "superkmeans", "kmeans1", "kmeans10", "intelex")),
    ("estimator_unbounded", "kmeans10"),
    ("estimator_quick", "kmeans1"),
    ("predict", "kmeans_predict"),
]
_DENSE_PARTS = ["dense", "more", "embedding", "images"]
_MEASURES = ["seconds", "cost", "gap", "peak_bytes"]
_RATIOS = ["time_ratio", "cost_ratio"]
_COLUMNS = ["workload", "ours", "rival", "seconds", *_RATIOS, "gap", "peak_bytes", "races", "won", "calls_won"]
_TRIMMED = 0.2  # Of the workloads, at each end. Of fourteen, the two highest and the two lowest ratios do not count.


def ratios(run: Run) -> pd.DataFrame:
    """Compare medians over seeds on each workload, and then sum up the dense workloads."""
    trials = with_rivals(run.trials)
    trials = trials.reindex(columns=trials.columns.union([*_MEASURES, "won"], sort=False))
    rows, dense = [], []
    for case, group in trials.groupby(["dataset", "n_samples", "n_features", "n_clusters"], sort=False):
        workload = {"workload": "{} ({:,} × {:,}, K = {})".format(*case)}
        rows += (own := [workload | row for row in (*_pairs(group), *_races(group))])
        dense += own if group["part"].isin(_DENSE_PARTS).any() else []
    table = pd.DataFrame([*rows, *_means(pd.DataFrame(dense, columns=_COLUMNS))], columns=_COLUMNS)
    table = table.astype(dict.fromkeys(["races", "won"], "Int64"))
    return table.round({"seconds": 4, "time_ratio": 2, "cost_ratio": 5, "gap": 6, "calls_won": 3})


def _pairs(trials: pd.DataFrame) -> Iterator[dict[str, Any]]:
    medians = trials.groupby("solver")[_MEASURES].median()
    for ours, rival in _PAIRS:
        if ours in medians.index and rival in medians.index:
            shares = medians.loc[ours, ["seconds", "cost"]] / medians.loc[rival, ["seconds", "cost"]]
            yield {"ours": ours, "rival": rival, **dict(zip(_RATIOS, shares, strict=True)), **medians.loc[ours]}


def _races(trials: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Compare each of our calls with the rival's run that set its deadline. A race is won if most of its seeds are."""
    for ours, own in trials[trials["solver"].str.startswith(RACE)].dropna(subset="cost").groupby("solver", sort=False):
        row = {"ours": ours, "rival": str(ours).removeprefix(RACE), "seconds": own["seconds"].median()}
        row["time_ratio"] = (own["seconds"] / own["rival_seconds"]).median()
        row["cost_ratio"] = (own["cost"] / own["rival_cost"]).median()
        share = own["won"].astype(float).mean()
        yield row if np.isnan(share) else row | {"races": 1, "won": int(share > 0.5), "calls_won": share}


def _means(dense: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for (ours, rival), own in dense.groupby(["ours", "rival"], sort=False):
        yield {"workload": "trimmed mean of the dense", "ours": ours, "rival": rival, **_summed_up(own)}
    races = dense.dropna(subset="won")
    for family in FAMILIES:
        if len(own := races[races["rival"].map(family_of) == family]):
            yield {"workload": "all races", "ours": "race", "rival": family, **_summed_up(own)}


def _summed_up(rows: pd.DataFrame) -> dict[str, Any]:
    means = {name: np.exp(trim_mean(np.log(rows[name].astype(float)), _TRIMMED)) for name in _RATIOS}
    if rows["won"].isna().all():
        return means
    return means | {"races": rows["races"].sum(), "won": rows["won"].sum(), "calls_won": rows["calls_won"].mean()}
