"""Extracts the rivals' own results, which the trials of a race hold beside ours."""

import pandas as pd

RACE = "race_"
"""A solver named `race_NAME` runs the rival NAME, and then gives `fit` its time."""

FAMILIES = ("faiss", "superkmeans", "kmeans")
"""These rivals run at several settings. The solver name of each setting starts with one of them."""


def family_of(solver: str) -> str | None:
    return next((family for family in FAMILIES if solver.startswith(family)), None)


def with_rivals(trials: pd.DataFrame) -> pd.DataFrame:
    """Add a row for the rival of each race, with its time and its cost."""
    if "rival_seconds" not in trials:
        return trials
    races = trials.dropna(subset="rival_seconds")
    rivals = races.assign(
        solver=races["solver"].str.removeprefix(RACE), seconds=races["rival_seconds"], cost=races["rival_cost"]
    )
    return pd.concat([trials, rivals], ignore_index=True)
