"""This runs a Pymanopt optimiser under our monitor, since its trust-region solver keeps no log of its own."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pymanopt
from pymanopt.manifolds.manifold import Manifold
from pymanopt.optimizers import TrustRegions

from core.relaxation.monitor import Monitor
from core.relaxation.product.flat import Submanifold
from core.relaxation.result import Status
from core.rows.arrays import Array


class EmbeddedManifold(Submanifold):
    """This submanifold is given by its tangent projection and a retraction."""

    def __init__(
        self, dimension: int, project: Callable[[Array, Array], Array], retract: Callable[[Array, Array], Array]
    ) -> None:
        super().__init__("embedded manifold", dimension)
        self._project, self._retract = project, retract

    def projection(self, point: Array, vector: Array) -> Array:
        return self._project(point, vector)

    def retraction(self, point: Array, tangent_vector: Array) -> Array:
        return self._retract(point, tangent_vector)

    def random_point(self) -> Array:
        raise NotImplementedError("Pass a seeded starting point: pymanopt would use NumPy's global generator.")

    def random_tangent_vector(self, point: Array) -> Array:
        raise NotImplementedError("Randomised steps would use NumPy's global generator.")


class _Stop(Exception):
    pass


def run(
    optimizer: type,
    manifold: Manifold,
    start: Array,
    cost: Callable[[Array], float],
    gradient: Callable[[Array], Array],
    monitor: Monitor,
    *,
    tol: float,
    max_iter: int,
    hessian: Callable[[Array, Array], Array] | None = None,
    to_factor: Callable[[Array], Array] = np.asarray,
    settings: dict[str, Any] | None = None,
) -> tuple[Array, Status]:
    """Optimise from `start`, and count the iterations as Pymanopt does, which includes a trust region's rejected steps.

    Pymanopt asks for one gradient at each accepted point, so that is where we record. A trust region asks for one cost
    in each iteration, so a cost that no gradient has followed was that of a rejected step.
    """
    current, steps, status, is_on_trial = start, -1, None, False
    if optimizer is TrustRegions:
        monitor.n_rejected = 0

    def record(objective: float, norm: float) -> None:
        nonlocal steps, status
        steps += 1
        status = (monitor.step if steps else monitor.begin)(objective, norm, lambda: to_factor(current))
        if status is None and (norm < tol or steps >= max_iter):
            status = Status.STATIONARY if norm < tol else Status.MAX_ITER
        if status is not None:
            raise _Stop

    def recorded_cost(point: Array) -> float:
        nonlocal is_on_trial
        if is_on_trial:
            monitor.n_rejected = (monitor.n_rejected or 0) + 1
            record(monitor.trace.objective[-1], monitor.trace.gradient_norm[-1])
        is_on_trial = optimizer is TrustRegions
        return cost(point)

    def recorded_gradient(point: Array) -> Array:
        nonlocal current, is_on_trial
        current, is_on_trial, vector = point, False, gradient(point)
        record(cost(point), float(np.linalg.norm(vector)))
        return vector

    decorate = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold,
        decorate(recorded_cost),
        riemannian_gradient=decorate(recorded_gradient),
        riemannian_hessian=decorate(lambda point, vector: hessian(point, vector)) if hessian else None,
    )
    limits = {"max_time": np.inf, "max_iterations": 10 * max_iter + 100, "min_gradient_norm": 0, "verbosity": 0}
    try:
        with np.errstate(all="ignore"):
            optimizer(**limits, **(settings or {})).run(problem, initial_point=start)
    except _Stop:
        pass
    return current, status or Status.STALLED
