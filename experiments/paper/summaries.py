"""These summaries belong to the paper's experiments `cytof` and `landscape`."""

import pandas as pd

from experiments.paper.measures import FAR
from experiments.reporting.summarising import above_lowest, summarise, with_columns
from experiments.storing.tables import Run

_VARIED = {"separation": "data.gamma", "scales": "data.scale", "rank": "rank", "real_rank": "rank"}  # By each part.


def errors(run: Run) -> pd.DataFrame:
    """Tell whether a method's error is its own or the objective's. One bound holds for every partition of its draw."""
    trials = with_columns(run.trials, "lower_bound")
    bounds = trials.groupby(["data_digest", "n_clusters"])["lower_bound"].transform("max")
    trials = trials.assign(above_best=above_lowest(trials), proved_gap=1 - bounds / trials["cost"])
    medians = {f"median_{name}": (name, "median") for name in ("misclustering", "above_best", "proved_gap", "seconds")}
    return summarise(trials, ["part", "solver"], draws=("cost", "size"), **medians)


def counts(run: Run) -> pd.DataFrame:
    """Count how the starts ended, for each part, value of what it varies, and method."""
    trials = with_columns(run.trials, "relaxed_excess").dropna(subset="relaxed_excess")
    return summarise(
        trials.assign(
            setting=[_setting(trial) for trial in trials.to_dict("records")],
            critical=trials["status"] == "converged",
            far=trials["relaxed_excess"] > FAR,
        ),
        ["part", "setting", "solver"],
        starts=("cost", "size"),
        critical=("critical", "sum"),
        far=("far", "sum"),
        spurious=("spurious", "sum"),
        worst_excess=("relaxed_excess", "max"),
        median_sdp_excess=("sdp_gap", "median"),
        loose_bounds=("sdp_converged", lambda flags: flags.eq(0).sum()),
    )


def _setting(trial: dict) -> str:
    key = _VARIED.get(trial["part"], "seed")
    return f"{key.removeprefix('data.')} = {trial[key]:g}"
