"""Turns the files of a stored run back into cached trials, for a checkout that has the run but not its cache."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.planning.plan import Trial
from experiments.storing.cache import TrialCache
from experiments.storing.merge import trial_id
from experiments.storing.tables import read_run

_NOT_BY_TRIAL = ("trials", "summary")


def take_over(folder: Path, trials: Iterable[Trial], cache: TrialCache) -> None:
    """Cache each trial that the run in this folder holds. Its id digests its code, settings and data."""
    if not (folder / "trials.csv").exists():
        return
    run = read_run(folder)
    rows = run.tables["trials"].dropna(subset="cost").convert_dtypes().set_index("trial")
    if "environment" not in rows:  # An earlier release stored it.
        return
    others = {
        name: dict(list(table.groupby("trial"))) for name, table in run.tables.items() if name not in _NOT_BY_TRIAL
    }
    labels = ["trial", "solver", "seed", *run.provenance["swept"]]
    for trial in trials:
        name = trial_id(trial.work, trial.columns)
        # The first seed is measured more than the others, and an id does not say whether it was the first.
        if name not in rows.index or trial.task.is_first or cache.is_done(trial.key):
            continue
        row = rows.loc[name, "status":].dropna().to_dict()
        row |= rows.loc[name].reindex(["rank", "mu"]).dropna().to_dict()
        environment = dict(run.provenance["environments"][int(row.pop("environment"))])
        del environment["trials"]
        tables = {table: _as_lists(own[name], labels) for table, own in others.items() if name in own}
        cache.save(trial.key, {"row": row, "tables": tables, "environment": environment})


def _as_lists(table: pd.DataFrame, labels: list[str]) -> dict[Any, Any]:
    return table.drop(columns=labels, errors="ignore").dropna(axis=1, how="all").to_dict("list")
