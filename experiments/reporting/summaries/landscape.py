"""The counts of `+exp=landscape`."""

import pandas as pd

from experiments.running.quality import FAR
from experiments.storing.tables import Run

_SETTINGS = {
    "separation": "data.gamma",
    "scales": "data.scale",
    "rank": "rank",
    "instances": "seed",
    "real_rank": "rank",
}


def counts(run: Run) -> pd.DataFrame:
    """For each part, value of what it varies, and method: how its starts ended."""
    if "relaxed_excess" not in run.trials:
        return pd.DataFrame()
    rows = []
    for part, trials in run.trials.dropna(subset="relaxed_excess").groupby("part", sort=False):
        column = _SETTINGS.get(str(part), "seed")
        for (value, solver), starts in trials.groupby([column, "solver"]):
            excess = starts["relaxed_excess"]
            row = {"part": part, "setting": f"{column.removeprefix('data.')} = {value:g}", "solver": solver}
            row |= {"starts": len(starts), "critical": int((starts["status"] == "converged").sum())}
            row |= {"far": int((excess > FAR).sum()), "spurious": int(starts["spurious"].sum())}
            above_sdp = starts.reindex(columns=["sdp_excess"])["sdp_excess"]
            figures = {"worst_excess": excess.max(), "median_sdp_excess": above_sdp.median()}
            rows.append(row | {name: float(f"{figure:.3g}") for name, figure in figures.items()})
    return pd.DataFrame(rows)
