"""`+exp=certificates` counts how often a partition is proved optimal, and gives the gap where it is not."""

import pandas as pd

from experiments.toolkit import Run, summarise


def certificates(run: Run) -> pd.DataFrame:
    """Count the draws proved optimal, and give the median and largest gap, for each setting and method."""
    keys = [key for key in ("part", "n_samples", "data.gamma", "solver") if key in run.trials]
    gaps = {"median_gap": ("gap", "median"), "largest_gap": ("gap", "max")}
    return summarise(run.trials, keys, draws=("gap", "size"), proved=("certified", "sum"), **gaps)
