"""Runs and scores one trial. This is all that happens inside the worker process."""

import json
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from hydra.utils import get_object
from scipy import sparse
from threadpoolctl import threadpool_limits

from core import Result, Status
from data_prep.dataset import Dataset
from experiments.planning.task import MEASURED, Task
from experiments.planning.user_code import describe, is_measurement, is_ours
from experiments.running.scoring import Scorer
from experiments.running.solvers import as_result, call
from experiments.running.tracing import Tracer
from experiments.running.yardstick import Stopwatch, bound_of

Deadline = Callable[[float | None], None]
"""Tells the supervisor how many seconds of solver time are left, or None while no limit holds."""

_REST, _NAPS = 0.15, 5  # The longest rest in seconds, and its parts, each of several ticks of the processor's clock.
_WORK = ("n_factorizations", "n_rejected")  # These fields of a `Result` are None if the method does not count them.
_warmed_up: set[str] = set()


@dataclass(frozen=True)
class Solved:
    dataset: Dataset
    result: Result
    is_first: bool
    run_again: Callable[[], Any]
    scores: dict[str, Any] = field(default_factory=dict)  # The columns that the trial has so far.


def attempt(task: Task, dataset: Dataset, deadline: Deadline, bounds: Path | None = None) -> dict[str, Any]:
    """Run a trial, and return its outcome in plain values. An error is an outcome too."""
    try:
        outcome = run_trial(task, dataset, deadline, bounds)
        return json.loads(json.dumps(outcome, default=lambda value: value.tolist()))
    except Exception as error:
        row = {"status": "error", "message": describe(error)}
        return {"row": row, "tables": {}, "traceback": traceback.format_exc()}


def run_trial(task: Task, dataset: Dataset, deadline: Deadline, bounds: Path | None) -> dict[str, Any]:
    """Return the trial's row, and its tables by name. The folder `bounds` keeps the SDP bound of each draw."""
    solver = get_object(task.solver["_target_"])
    with threadpool_limits(task.threads), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scorer, own_copy = Scorer(dataset), replace(dataset, features=deepcopy(dataset.features))
        # A trace needs the bound during the run. Otherwise it is computed only for a solver that returns a factor.
        of_bound = {} if task.trace is None else _set_bound(scorer, task, dataset, bounds)
        if task.warms_up:
            _warm_up(solver, task, dataset.features, deadline)
        caught.clear()

        def on_progress(seconds: float) -> None:
            deadline(None if task.time_limit is None else task.time_limit - seconds)

        tracer = None if task.trace is None else Tracer(dataset, scorer, on_progress, **task.trace)
        if task.timing:
            _rest()
        deadline(task.time_limit)
        started, cpu_started = time.perf_counter(), time.process_time()
        returned = call(solver, task, own_copy, tracer)
        seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
        deadline(None)

        result, columns = as_result(returned)
        seconds = seconds if result.seconds is None else result.seconds
        found = _describe(result, seconds, task, sorted({str(warning.message) for warning in caught})) | columns
        if is_measurement(solver) and result.labels is None:
            found |= {"status": MEASURED, "n_iter": result.n_iter or None}
        elif result.status != Status.DIVERGED:
            labels = _checked_labels(result, task, dataset)
            found.setdefault("cpu_seconds", cpu_seconds - (tracer.cpu_seconds if tracer else 0))
            if result.factor is not None:
                found |= of_bound or _set_bound(scorer, task, dataset, bounds)
            found |= scorer.final(labels, result.factor)
            if "sdp_gap" in found:
                found |= (tracer.stopwatch if tracer else Stopwatch()).times(seconds, found)
            if task.keeps_labels:
                found["labels"] = _labels_table(labels, dataset.labels)
            solved = Solved(
                dataset, result, task.is_first, lambda: as_result(call(solver, task, own_copy, None))[0], found
            )
            for measure in task.measures:
                found |= get_object(measure)(solved)
            if tracer:
                tracer.finish(result)
        if tracer and (rows := tracer.rows):
            found["traces"] = {name: [row.get(name) for row in rows] for name in rows[0]}
    tables = {name: value for name, value in found.items() if isinstance(value, dict)}
    return {"row": {name: value for name, value in found.items() if name not in tables}, "tables": tables}


def _rest() -> None:
    """Wait until this process is idle. BLAS threads spin for a while after the scorer's work, and would take a core."""
    nap = _REST / _NAPS
    for _ in range(_NAPS):
        started = time.process_time()
        time.sleep(nap)
        if time.process_time() - started < nap / 10:
            return


def _set_bound(scorer: Scorer, task: Task, dataset: Dataset, bounds: Path | None) -> dict[str, float]:
    """Give the scorer the SDP bound of the draw, if the task asks for it, and return the columns that describe it."""
    if not (task.sdp_gap and task.n_clusters and isinstance(dataset.features, np.ndarray)):
        return {}
    bound = bound_of(dataset, task.n_clusters, bounds)
    scorer.sdp_bound = bound.lower_bound
    return {"sdp_bound": bound.lower_bound, "sdp_converged": int(bound.converged)}


def _labels_table(labels: np.ndarray, classes: np.ndarray | None) -> dict[str, list[str]]:
    """Write the labels and the true classes as one cell each.

    The clusters are numbered as they first appear, so that like partitions are like text, which compresses well.
    """
    columns = {"labels": pd.factorize(labels)[0], "classes": classes}
    return {name: [" ".join(map(str, values.tolist()))] for name, values in columns.items() if values is not None}


def _warm_up(solver: Callable[..., Any], task: Task, features: Any, deadline: Deadline) -> None:
    """Load and compile what the solver needs, by a short run on noise. Only our own may take any time for that."""
    name = repr((task.solver, type(features), features.dtype))
    if name in _warmed_up:
        return
    _warmed_up.add(name)
    deadline(None if is_ours(task.solver["_target_"]) else task.time_limit)
    noise = np.random.default_rng(0).standard_normal((40 + 2 * (task.n_clusters or 0), 3))
    noise = noise.astype(np.float32) if features.dtype == np.float32 else noise
    noise = type(features)(noise) if sparse.issparse(features) else noise
    with suppress(Exception):  # The real run reports whatever is wrong.
        call(
            solver,
            task,
            Dataset(name="noise", features=noise),
            None,
            **({"max_iter": 5} if "max_iter" in task.solver else {}),
        )


def _describe(result: Result, seconds: float, task: Task, messages: list[str]) -> dict[str, Any]:
    status = Status(result.status)
    if task.time_limit is not None and seconds > task.time_limit:
        status = Status.MAX_TIME
    if status is Status.MAX_TIME:
        messages = [f"Stopped after {seconds:.3g} s, at its time limit.", *messages]
    elif status is Status.DIVERGED:
        messages = [status.advice, *messages]
    row = {"status": str(status), "n_iter": int(result.n_iter), "seconds": seconds, "message": " ".join(messages)}
    row |= {"objective": result.objective, "mu": result.mu}
    row |= {name: count for name in _WORK if (count := getattr(result, name)) is not None}
    if result.factor is not None:
        row["rank"] = result.factor.shape[1]
    if result.n_iter and len(result.trace):
        row["gradient_norm"] = result.trace.gradient_norm[-1]
        row["seconds_per_iteration"] = (result.trace.seconds[-1] - result.trace.seconds[0]) / result.n_iter
    return row


def _checked_labels(result: Result, task: Task, dataset: Dataset) -> np.ndarray:
    labels, n_samples = np.asarray(result.labels), dataset.features.shape[0]
    if labels.shape != (n_samples,) or not np.isfinite(labels).all():
        raise ValueError(
            f"The solver must return one finite label for each of {n_samples} rows; the shape is {labels.shape}."
        )
    if task.n_clusters and len(np.unique(labels)) > task.n_clusters:
        raise ValueError(f"The solver returned {len(np.unique(labels))} clusters, not {task.n_clusters}.")
    return labels
