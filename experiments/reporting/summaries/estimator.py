"""Summarises the cost that the estimator reaches, and the bounds that it proves."""

import pandas as pd

from experiments.storing.tables import Run

WHOLE = "nothing"  # What the whole search is without.

_REACHED = 1e-4
_WITHOUT = "solver.ablated.without"


def known_optima(run: Run) -> pd.DataFrame:
    """Count the instances that each method solves to 1e-4 of the reference cost, on average and with its worst seed."""
    trials = run.trials.assign(reached=lambda rows: rows["excess"] <= _REACHED)
    instance = ["dataset", "n_clusters", "seed"]
    ten_starts = trials[trials["solver"] == "kmeans10"].set_index(instance)["cost"].rename("ten_starts")
    trials = trials.join(ten_starts, on=instance)
    rows = []
    for (is_large, solver), group in trials.groupby([trials["n_clusters"] > 10, "solver"], sort=False):
        reached = group.groupby("seed")["reached"].sum()
        rows.append(
            {
                "clusters": "K > 10" if is_large else "K ≤ 10",
                "solver": solver,
                "instances": len(group.groupby(["dataset", "n_clusters"])),
                "reached_mean": round(reached.mean(), 1),
                "reached_worst_seed": reached.min(),
                "trials_worse_than_10_starts": int((group["cost"] > group["ten_starts"] * (1 + 1e-9)).sum()),
                "median_seconds": round(group["seconds"].median(), 3),
                "proved_worst_seed": group.groupby("seed")["certified"].sum().min()
                if "certified" in group and group["certified"].notna().any()
                else None,
                "median_gap": round(group["gap"].median(), 6)
                if "gap" in group and group["gap"].notna().any()
                else None,
            }
        )
    return pd.DataFrame(rows)


def against_whole(trials: pd.DataFrame) -> pd.DataFrame:
    """Add the mechanism that each trial lacks, and the relative change from the whole search's cost on that draw."""
    trials = trials.assign(
        without=trials.reindex(columns=[_WITHOUT])[_WITHOUT].astype(object).replace("default", WHOLE)
    )
    draw = ["part", "data_digest", "n_clusters", "seed"]
    whole = trials[trials["without"] == WHOLE].groupby(draw)[["cost", "seconds"]].first().add_prefix("whole_")
    trials = trials.join(whole, on=draw)
    return trials.assign(change=trials["cost"] / trials["whole_cost"] - 1)


def ablation(run: Run) -> pd.DataFrame:
    """For each part and method, give the cost against the lowest on that draw and against the whole search's."""
    names = ["adjusted_rand", "certified", "gap"]
    trials = against_whole(run.trials.reindex(columns=run.trials.columns.union(names, sort=False)))
    trials = trials.assign(
        above=trials["cost"] / trials.groupby(["data_digest", "n_clusters"])["cost"].transform("min") - 1,
        proof=trials["seconds"].where(trials["certified"] == 1),
    )
    groups = trials.groupby(["part", "solver", "without"], sort=False, dropna=False)
    table = groups.agg(
        draws=("cost", "size"),
        at_lowest=("above", lambda above: (above <= _REACHED).sum()),
        mean_above_lowest=("above", "mean"),
        mean_change=("change", "mean"),
        worst_change=("change", "max"),
        proved=("certified", lambda flags: flags.sum(min_count=1)),
        median_gap=("gap", "median"),
        median_seconds=("seconds", "median"),
        median_seconds_to_proof=("proof", "median"),
        adjusted_rand=("adjusted_rand", "mean"),
    )
    table["time_ratio"] = groups["seconds"].sum() / groups["whole_seconds"].sum(min_count=1)
    return table.map(lambda value: float(f"{value:.3g}")).reset_index()


def certificates(run: Run) -> pd.DataFrame:
    """Count the draws proved optimal, and give the median and largest gap, for each setting and method."""
    keys = [key for key in ("part", "n_samples", "data.gamma", "solver") if key in run.trials]
    groups = run.trials.groupby(keys, sort=False, dropna=False)
    table = groups.agg(
        draws=("gap", "size"), proved=("certified", "sum"), median_gap=("gap", "median"), largest_gap=("gap", "max")
    )
    return table.round(6).reset_index()
