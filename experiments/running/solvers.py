"""Calls a solver, which is a function of (X, n_clusters) or a class in scikit-learn's style, or a measurement."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np

from core import Iterate, Result, Status
from data_prep.dataset import Dataset
from experiments.planning.task import Task
from experiments.planning.user_code import is_measurement, named_parameters

_RESULT_FIELDS = {field.name for field in fields(Result)}


def call(solver: Any, task: Task, dataset: Dataset, callback: Callable[[Iterate], None] | None, **changes: Any) -> Any:
    """The harness offers a seed, a callback and a time limit to a solver that names them, and to no `**settings`."""
    settings = {name: value for name, value in task.solver.items() if name != "_target_"} | changes
    limits = [limit for limit in (task.time_limit, settings.get("max_time")) if limit is not None]
    offered: dict[str, Any] = {"callback": callback, "max_time": min(limits, default=None)}
    if settings.get("random_state") is None:
        # The data is drawn from `seed` itself, so the start takes a stream of its own.
        offered["random_state"] = int(np.random.SeedSequence([task.seed, 1]).generate_state(1)[0] >> 1)
    if is_measurement(solver):
        offered |= {"X": dataset.features, "dataset": dataset, "n_clusters": task.n_clusters}
    wanted = {*named_parameters(solver), *settings}
    settings |= {name: value for name, value in offered.items() if name in wanted}
    if is_measurement(solver):
        return solver(**settings)
    if inspect.isclass(solver) and hasattr(solver, "fit_predict"):
        return _fit(solver, settings, dataset.features, task.n_clusters)
    return solver(dataset.features, task.n_clusters, **settings)


def as_result(returned: Any) -> tuple[Result, dict[str, Any]]:
    """Split labels, a `Result`, or a dict of a `Result`'s fields and more, into a `Result` and the further columns."""
    if isinstance(returned, Result):
        return returned, getattr(returned, "extras", {})
    given: dict[str, Any] = {"labels": None, "status": Status.STATIONARY}
    given |= returned if isinstance(returned, dict) else {"labels": np.asarray(returned)}
    known = {name: given.pop(name) for name in _RESULT_FIELDS & set(given)}
    return Result(**known), given


def _fit(clusterer: type, settings: dict[str, Any], features: np.ndarray, n_clusters: int | None) -> Result:
    """A mixture model calls K `n_components`."""
    count = [name for name in ("n_clusters", "n_components") if name in named_parameters(clusterer)][:1]
    model = clusterer(**dict.fromkeys(count, n_clusters) | settings)
    labels = np.asarray(model.fit_predict(features))
    n_iter, limit = int(np.max(getattr(model, "n_iter_", 0))), getattr(model, "max_iter", None)
    return Result(
        labels=labels, status=Status.MAX_ITER if limit and n_iter >= limit else Status.STATIONARY, n_iter=n_iter
    )
