"""Whether a method's error on real cells is its own, or that of the K-means objective."""

import pandas as pd

from experiments.storing.tables import Run


def errors(run: Run) -> pd.DataFrame:
    """One bound holds for every partition of its draw."""
    trials = run.trials.reindex(columns=run.trials.columns.union(["lower_bound"], sort=False))
    draws = trials.groupby(["data_digest", "n_clusters"])
    trials = trials.assign(
        above_best=trials["cost"] / draws["cost"].transform("min") - 1,
        proved_gap=1 - draws["lower_bound"].transform("max") / trials["cost"],
    )
    medians = {f"median_{name}": (name, "median") for name in ("misclustering", "above_best", "proved_gap", "seconds")}
    table = trials.groupby(["part", "solver"], sort=False).agg(draws=("cost", "size"), **medians)
    return table.map(lambda value: float(f"{value:.3g}") if isinstance(value, float) else value).reset_index()
