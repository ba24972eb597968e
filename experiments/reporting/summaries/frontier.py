"""Our time and cost as multiples of a rival's, on each workload."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from experiments.storing.tables import Run

_PAIRS = [
    ("estimator", "kmeans10"),
    ("estimator", "kmeans1"),
    ("estimator", "intelex"),
    ("estimator_unbounded", "kmeans10"),
    ("estimator_quick", "kmeans1"),
    ("predict", "kmeans_predict"),
]
_DENSE_PARTS = ["dense", "more", "embedding"]
_MEANS = [("estimator_quick", "kmeans1"), ("race_faiss", "faiss"), ("race_superkmeans", "superkmeans")]
_MEASURES = ["seconds", "cost", "gap", "peak_bytes", "rival_seconds", "rival_cost"]


def ratios(run: Run) -> pd.DataFrame:
    """Ratios of medians over seeds."""
    trials = run.trials.reindex(columns=run.trials.columns.union(_MEASURES, sort=False))
    keys = ["dataset", "n_samples", "n_features", "n_clusters"]
    rows = [
        {
            "workload": "{} ({:,} × {:,}, K = {})".format(*case),
            **row,
            "is_dense": group["part"].isin(_DENSE_PARTS).any(),
        }
        for case, group in trials.groupby(keys, sort=False)
        for row in _compare(group.groupby("solver")[_MEASURES].median())
    ]
    table = pd.DataFrame(
        rows,
        columns=["workload", "ours", "rival", "seconds", "time_ratio", "cost_ratio", "gap", "peak_bytes", "is_dense"],
    )
    dense = table[table.pop("is_dense").astype(bool)]
    for ours, rival in _MEANS:
        if len(own := dense[(dense["ours"] == ours) & (dense["rival"] == rival)]):
            means = np.exp(np.log(own[["time_ratio", "cost_ratio"]].astype(float)).mean())
            table.loc[len(table)] = {"workload": "geometric mean of the dense", "ours": ours, "rival": rival, **means}
    return table.round({"seconds": 4, "time_ratio": 2, "cost_ratio": 5, "gap": 6})


def _compare(medians: pd.DataFrame) -> Iterator[dict[str, Any]]:
    pairs = [pair for pair in _PAIRS if set(pair) <= set(medians.index)]
    if "faiss" in medians.index and "race_faiss" not in medians.index:  # The fastest setting that reaches its cost.
        reaching = medians[
            medians.index.str.startswith("estimator") & (medians["cost"] <= medians.loc["faiss", "cost"])
        ]
        pairs += [(name, "faiss") for name in reaching["seconds"].nsmallest(1).index]
    for ours, rival in pairs:
        time_ratio, cost_ratio = medians.loc[ours, ["seconds", "cost"]] / medians.loc[rival, ["seconds", "cost"]]
        yield {"ours": ours, "rival": rival, "time_ratio": time_ratio, "cost_ratio": cost_ratio, **medians.loc[ours]}
    for ours, race in medians[medians["rival_seconds"].notna()].iterrows():
        shares = {
            "time_ratio": race["seconds"] / race["rival_seconds"],
            "cost_ratio": race["cost"] / race["rival_cost"],
        }
        yield {"ours": ours, "rival": str(ours).removeprefix("race_"), **shares, **race}
