"""`+exp=search` measures the cost and the time of the search alone."""

import pandas as pd
from matplotlib.axes import Axes

from experiments.benchmarks.shared.bars import marks_by_case
from experiments.toolkit import Run, Where, above_lowest, select, summarise


def costs_and_times(run: Run) -> pd.DataFrame:
    """Give each case's mean cost and median time over the seeds."""
    columns = {"seeds": ("cost", "size"), "mean_cost": ("cost", "mean"), "median_seconds": ("seconds", "median")}
    return summarise(run.trials, ["part", "dataset", "n_clusters", "solver"], 7, **columns)


def by_case(ax: Axes, run: Run, where: Where, *, x: str) -> str:
    """Mark each seed's `x` in a row for its case. `above_best` is the cost over the draw's lowest, less 1."""
    trials = select(run.trials, where)
    cases = trials["dataset"].str.replace("_", " ") + trials["n_clusters"].map(", K = {:,}".format).astype(str)
    return marks_by_case(ax, run, trials.assign(above_best=above_lowest(trials), case=cases), x)
