"""Runs and scores one trial. This is all that happens inside the worker process."""

import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from hydra.utils import get_object
from scipy import sparse
from threadpoolctl import threadpool_limits

from core.relaxation.result import Result, Status
from data_prep.dataset import Dataset
from experiments.planning.task import Task
from experiments.planning.user_code import OWN_PACKAGES
from experiments.running.scoring import Scorer
from experiments.running.solvers import call
from experiments.running.tracing import Tracer

Deadline = Callable[[float | None], None]
"""Tells the supervisor how many seconds of solver time are left, or None while no limit holds."""

_warmed_up: set[str] = set()


@dataclass(frozen=True)
class Solved:
    dataset: Dataset
    result: Result
    is_first: bool
    run_again: Callable[[], Any]


def run_trial(task: Task, dataset: Dataset, deadline: Deadline) -> dict[str, Any]:
    """The trial's row, and its tables by name."""
    solver = get_object(task.solver["_target_"])
    with threadpool_limits(task.threads), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        _warm_up(solver, task, dataset.features, deadline)
        caught.clear()
        scorer, features = Scorer(dataset), dataset.features.copy()

        def on_progress(seconds: float) -> None:
            deadline(None if task.time_limit is None else task.time_limit - seconds)

        tracer = None if task.trace is None else Tracer(dataset, scorer, on_progress, **task.trace)
        if task.timing:
            time.sleep(0.15)  # Idle BLAS threads spin for a while after the scorer's work, and would take a core.
        deadline(task.time_limit)
        started = time.perf_counter()
        result = call(solver, task, features, tracer)
        seconds = time.perf_counter() - started if result.seconds is None else result.seconds
        deadline(None)

        row = _describe(result, seconds, task, sorted({str(warning.message) for warning in caught}))
        tables: dict[str, Any] = {}
        if result.status is not Status.DIVERGED:
            row |= scorer.final(_checked_labels(result, task, features.shape[0]), result.factor)
            solved = Solved(dataset, result, task.is_first, lambda: call(solver, task, features, None))
            for measure in task.measures:
                for name, value in get_object(measure)(solved).items():
                    (tables if isinstance(value, dict) else row)[name] = value
            if tracer:
                tracer.finish(result)
        if tracer and tracer.rows:
            tables["traces"] = {name: [entry.get(name) for entry in tracer.rows] for name in tracer.rows[0]}
    return {"row": row, "tables": tables}


def _warm_up(solver: Callable[..., Any], task: Task, features: Any, deadline: Deadline) -> None:
    """A short run on noise loads and compiles what the solver needs. Another's solver gets one only if it is timed."""
    name, is_ours = (
        repr((task.solver, type(features), features.dtype)),
        task.solver["_target_"].partition(".")[0] in OWN_PACKAGES,
    )
    if name in _warmed_up or not (is_ours or task.timing):
        return
    _warmed_up.add(name)
    deadline(None if is_ours else task.time_limit)
    noise = np.random.default_rng(0).standard_normal((40 + 2 * task.n_clusters, 3))
    noise = noise.astype(np.float32) if features.dtype == np.float32 else noise
    noise = type(features)(noise) if sparse.issparse(features) else noise
    with suppress(Exception):  # The real run reports whatever is wrong.
        call(solver, task, noise, None, **({"max_iter": 5} if "max_iter" in task.solver else {}))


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
    if result.factor is not None:
        row["rank"] = result.factor.shape[1]
    if result.n_iter and len(result.trace):
        row["gradient_norm"] = result.trace.gradient_norm[-1]
        row["seconds_per_iteration"] = (result.trace.seconds[-1] - result.trace.seconds[0]) / result.n_iter
    return row | getattr(result, "extras", {})


def _checked_labels(result: Result, task: Task, n_samples: int) -> np.ndarray:
    labels = np.asarray(result.labels)
    if labels.shape != (n_samples,) or not np.isfinite(labels).all():
        raise ValueError(
            f"The solver must return one finite label for each of {n_samples} rows; the shape is {labels.shape}."
        )
    if len(np.unique(labels)) > task.n_clusters:
        raise ValueError(f"The solver returned {len(np.unique(labels))} clusters, not {task.n_clusters}.")
    return labels
