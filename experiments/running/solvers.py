"""Calls a solver: a function of (X, n_clusters), or a class in scikit-learn's style."""

import inspect
from typing import Any

import numpy as np

from core.relaxation.monitor import Callback
from core.relaxation.result import Result, Status
from experiments.planning.task import Task
from experiments.planning.user_code import named_parameters


def call(solver: Any, task: Task, features: np.ndarray, callback: Callback | None, **changes: Any) -> Result:
    """The harness offers a seed, a callback and a time limit to a solver that names them, and to no `**settings`."""
    settings = {name: value for name, value in task.solver.items() if name != "_target_"} | changes
    limits = [limit for limit in (task.time_limit, settings.get("max_time")) if limit is not None]
    offered: dict[str, Any] = {"callback": callback, "max_time": min(limits, default=None)}
    if settings.get("random_state") is None:
        # The data is drawn from `seed` itself, so the start takes a stream of its own.
        offered["random_state"] = int(np.random.SeedSequence([task.seed, 1]).generate_state(1)[0] >> 1)
    wanted = {*named_parameters(solver), *settings}
    settings |= {name: value for name, value in offered.items() if name in wanted}
    if inspect.isclass(solver) and hasattr(solver, "fit_predict"):
        return _fit(solver, settings, features, task.n_clusters)
    result = solver(features, task.n_clusters, **settings)
    return result if isinstance(result, Result) else Result(labels=np.asarray(result), status=Status.STATIONARY)


def _fit(clusterer: type, settings: dict[str, Any], features: np.ndarray, n_clusters: int) -> Result:
    """A mixture model calls K `n_components`."""
    count = [name for name in ("n_clusters", "n_components") if name in named_parameters(clusterer)][:1]
    model = clusterer(**dict.fromkeys(count, n_clusters) | settings)
    labels = np.asarray(model.fit_predict(features))
    n_iter, limit = int(np.max(getattr(model, "n_iter_", 0))), getattr(model, "max_iter", None)
    return Result(
        labels=labels, status=Status.MAX_ITER if limit and n_iter >= limit else Status.STATIONARY, n_iter=n_iter
    )
