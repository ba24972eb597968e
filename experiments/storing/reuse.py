"""Turns rows of a stored run back into finished trials, so that a rerun computes only what has changed."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.planning.jobs import Job
from experiments.planning.plan import Plan, Trial
from experiments.running.supervisor import Supervisor
from experiments.storing.agreement import outcome_columns
from experiments.storing.check import Check, Sample
from experiments.storing.matching import StoredRows, changed_solvers, may_be_other_data
from experiments.storing.tables import Run, read_run


def reused(job: Job, plan: Plan, reference: Path) -> Iterator[tuple[Trial, dict[str, Any]]]:
    """Yield each trial that `reuse` takes from the run in that folder, with its outcome as the cache would have it."""
    if not (job.config.reuse and (reference / "trials.csv").exists()):
        return
    run = read_run(reference)
    solvers, rows, columns = _solvers_to_keep(run, job, plan), StoredRows(run), outcome_columns(run)
    tables = {name: table for name, table in run.tables.items() if name not in ("trials", "summary")}
    by_trial = {name: dict(list(table.groupby("trial"))) for name, table in tables.items()}
    for trial in plan.trials:
        row = rows.of(trial) if trial.columns["solver"] in solvers else None
        # The first seed may be measured more than the others, and the first releases kept no row's environment.
        if row is None or "environment" not in row or may_be_other_data(trial, row):
            continue
        if trial.task.measures and trial.task.is_first != (row["seed"] == run.config["seed"]):
            continue
        environment = dict(run.provenance["environments"][int(row["environment"])])
        del environment["trials"]
        own = {name: _as_lists(run, name, of[row["trial"]]) for name, of in by_trial.items() if row["trial"] in of}
        outcome = {column: value for column, value in row.items() if column in columns}
        yield trial, {"row": outcome, "tables": own, "environment": environment}


def _solvers_to_keep(run: Run, job: Job, plan: Plan) -> list[str]:
    """Return the solvers that `reuse` lists or, if it is true, those that a check finds unchanged."""
    check = Check(run)
    check.differing = changed_solvers(run, job)
    if job.config.reuse is True:
        with closing(Supervisor()) as supervisor:
            check.run_again(plan.points, Sample(), supervisor)
        return check.unchanged
    if unknown := set(job.config.reuse) - set(run.tables["trials"]["solver"]):
        raise ValueError(f"The reference run has no solver {min(unknown)!r} to reuse.")
    if changed := set(job.config.reuse) & set(check.differing):
        raise ValueError(f"{min(changed)} cannot be reused: {check.differing[min(changed)]}.")
    return list(job.config.reuse)


def _as_lists(run: Run, name: str, table: pd.DataFrame) -> dict[Any, Any]:
    """Return a trial's rows of a table, without the columns that merging adds."""
    added = ["trial", "solver", "seed", *run.provenance["swept"]] if name == "traces" else ["trial"]
    return table.drop(columns=added, errors="ignore").dropna(axis=1, how="all").to_dict("list")
