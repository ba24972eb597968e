"""When a run's labels become as good as they will get, measured in one way for a figure and for a claim."""

import pandas as pd

_ROUNDOFF = 1e-9  # Far below one row in n.


def arrivals(traces: pd.DataFrame, x: str = "seconds", by: str = "trial") -> pd.Series:
    """For each trial, the first recorded `x` whose error is no higher than the trial's last."""
    last = traces.groupby("trial")["misclustering"].transform("last")
    return traces[traces["misclustering"] <= last + _ROUNDOFF].groupby(by)[x].min()
