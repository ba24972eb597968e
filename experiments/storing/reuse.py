"""Turns rows of a stored run back into finished trials, so that a rerun computes only what has changed."""

from collections.abc import Collection, Iterator
from typing import Any

import pandas as pd

from experiments.planning.plan import Plan, Trial
from experiments.storing.agreement import outcome_columns
from experiments.storing.matching import StoredRows, may_be_other_data
from experiments.storing.tables import Run

_NOT_BY_TRIAL = ("trials", "summary")


def stored_outcomes(run: Run, plan: Plan, solvers: Collection[str]) -> Iterator[tuple[Trial, dict[str, Any]]]:
    """Yield each trial of these solvers that the run holds, with its outcome as the cache would have it."""
    rows, columns = StoredRows(run), outcome_columns(run)
    by_trial = {
        name: dict(list(table.groupby("trial"))) for name, table in run.tables.items() if name not in _NOT_BY_TRIAL
    }
    for trial in plan.trials:
        row = rows.of(trial) if trial.columns["solver"] in solvers else None
        # The first seed may be measured more than the others, and the first releases kept no row's environment.
        if row is None or "environment" not in row or may_be_other_data(trial, row):
            continue
        if trial.task.measures and trial.task.is_first != (row["seed"] == run.config["seed"]):
            continue
        environment = dict(run.provenance["environments"][int(row["environment"])])
        del environment["trials"]
        tables = {
            name: _as_lists(run, name, own[row["trial"]]) for name, own in by_trial.items() if row["trial"] in own
        }
        outcome = {column: value for column, value in row.items() if column in columns}
        yield trial, {"row": outcome, "tables": tables, "environment": environment}


def _as_lists(run: Run, name: str, table: pd.DataFrame) -> dict[Any, Any]:
    """Return a trial's rows of a table, without the columns that merging adds."""
    added = ["trial", "solver", "seed", *run.provenance["swept"]] if name == "traces" else ["trial"]
    return table.drop(columns=added, errors="ignore").dropna(axis=1, how="all").to_dict("list")
