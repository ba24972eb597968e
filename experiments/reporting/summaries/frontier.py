"""Our time and cost as multiples of a rival's, on each workload."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from experiments.storing.tables import Run

_PAIRS = [
    ("estimator", "kmeans10"),
    ("estimator_unbounded", "kmeans10"),
    ("estimator_quick", "kmeans1"),
    ("predict", "kmeans_predict"),
]
_DENSE_PARTS = ["dense", "embedding"]


def ratios(run: Run) -> pd.DataFrame:
    """Ratios of medians over seeds."""
    trials = run.trials.reindex(columns=run.trials.columns.union(["peak_bytes", "gap"], sort=False))
    keys = ["dataset", "n_samples", "n_features", "n_clusters"]
    rows = [
        {
            "workload": "{} ({:,} × {:,}, K = {})".format(*case),
            **row,
            "is_dense": group["part"].isin(_DENSE_PARTS).any(),
        }
        for case, group in trials.groupby(keys, sort=False)
        for row in _compare(group.groupby("solver")[["seconds", "cost", "gap", "peak_bytes"]].median())
    ]
    table = pd.DataFrame(
        rows,
        columns=["workload", "ours", "rival", "seconds", "time_ratio", "cost_ratio", "gap", "peak_bytes", "is_dense"],
    )
    quick = table[
        table.pop("is_dense").astype(bool) & (table["ours"] == "estimator_quick") & (table["rival"] == "kmeans1")
    ]
    if len(quick):
        means = np.exp(np.log(quick[["time_ratio", "cost_ratio"]].astype(float)).mean())
        table.loc[len(table)] = {
            "workload": "geometric mean of the dense",
            "ours": "estimator_quick",
            "rival": "kmeans1",
            **means,
        }
    return table.round({"seconds": 4, "time_ratio": 2, "cost_ratio": 5, "gap": 6})


def _compare(medians: pd.DataFrame) -> Iterator[dict[str, Any]]:
    pairs = [pair for pair in _PAIRS if set(pair) <= set(medians.index)]
    if "faiss" in medians.index:  # The fastest of our settings that reaches its cost.
        reaching = medians[
            medians.index.str.startswith("estimator") & (medians["cost"] <= medians.loc["faiss", "cost"])
        ]
        pairs += [(name, "faiss") for name in reaching["seconds"].nsmallest(1).index]
    for ours, rival in pairs:
        time_ratio, cost_ratio = medians.loc[ours, ["seconds", "cost"]] / medians.loc[rival, ["seconds", "cost"]]
        yield {"ours": ours, "rival": rival, "time_ratio": time_ratio, "cost_ratio": cost_ratio, **medians.loc[ours]}
