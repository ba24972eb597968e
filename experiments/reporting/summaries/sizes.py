"""Compares our cost and time for equal sizes with the rival's, and with a fit without size limits."""

import pandas as pd

from experiments.storing.tables import Run

_MEASURED = ["cost", "seconds", "gap", "peak_bytes", "above_split", "fullest"]
_SOLVERS = ["estimator_equal", "kmeans_constrained", "estimator_unbounded", "certify_equal", "estimator_capacities"]


def ratios(run: Run) -> pd.DataFrame:
    """Return a row for each case, from the medians over its seeds."""
    trials = run.tables["trials"]
    trials = trials.reindex(columns=trials.columns.union(_MEASURED))
    trials["part"] = trials["part"].replace("gaps", "instances")
    is_only_rival = (trials["part"] == "workloads") & (trials["solver"] == "kmeans_constrained1")
    trials.loc[is_only_rival, "solver"] = "kmeans_constrained"
    medians = trials.groupby(["part", "dataset", "n_clusters", "solver"])[_MEASURED].median().unstack()
    medians = medians.reindex(columns=pd.MultiIndex.from_product([_MEASURED, _SOLVERS]))
    ours, rival, free, proof, weighted = (medians.xs(name, axis=1, level=1) for name in _SOLVERS)
    table = pd.DataFrame(
        {
            "cost": ours["cost"],
            "seconds": ours["seconds"].fillna(weighted["seconds"]),
            "default_cost": proof["cost"],
            "gap": proof["gap"],
            "cost_ratio": ours["cost"] / rival["cost"],
            "time_ratio": ours["seconds"] / rival["seconds"],
            "times_free": ours["seconds"] / free["seconds"],
            "peak_bytes": ours["peak_bytes"],
            "above_split": weighted["above_split"],
            "fullest": weighted["fullest"],
        }
    )
    return table.dropna(how="all").map(lambda value: float(f"{value:.7g}")).reset_index()
