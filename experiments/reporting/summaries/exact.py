"""The gaps that `certify` proves on the exact solvers' cases."""

import pandas as pd

from experiments.storing.tables import Run

_GAPS = {"within_1e-4": 1e-4, "within_1e-3": 1e-3, "within_5e-3": 5e-3, "within_1e-2": 1e-2}
_SETS = ("standard", "planar", "wide")


def gaps(run: Run) -> pd.DataFrame:
    """A row for each set of cases, and for each other case. A case with no result counts as not within any gap."""
    trials = run.tables["trials"]
    trials = trials.reindex(columns=trials.columns.union(["gap", "published_seconds", "peak_bytes"]))
    theirs = trials[trials["solver"] == "kmeans10"].groupby(["dataset", "n_clusters"])["seconds"].median()
    ours = trials[(trials["solver"] != "kmeans10") & ~trials["solver"].str.startswith("only_")]
    ours = ours.join(theirs.rename("ten_starts"), on=["dataset", "n_clusters"])
    cases = ours["dataset"] + ours["n_samples"].map(", n = {:,}".format) + ", K = " + ours["n_clusters"].astype(str)
    rows = [
        {
            "cases": name,
            "solver": solver,
            "trials": len(group),
            **{column: int((group["gap"] <= gap).sum()) for column, gap in _GAPS.items()},
            "largest_gap": group["gap"].max(),
            "median_seconds": group["seconds"].median(),
            "longest_seconds": group["seconds"].max(),
            "least_speed_up": (group["published_seconds"] / group["seconds"]).min(),
            "times_ten_starts": (group["seconds"] / group["ten_starts"]).max(),
            "peak_bytes": group["peak_bytes"].max(),
        }
        for (name, solver), group in ours.groupby(
            [ours["part"].where(ours["part"].isin(_SETS), cases), "solver"], sort=False
        )
    ]
    return pd.DataFrame(rows).map(lambda value: float(f"{value:.3g}") if isinstance(value, float) else value)
