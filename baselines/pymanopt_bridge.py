"""This runs a Pymanopt optimiser under our monitor, since its trust-region solver keeps no log of its own."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pymanopt
from pymanopt.manifolds.manifold import Manifold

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
    """Optimise from `start`. Pymanopt asks for one gradient at each accepted point, so that is where we record."""
    current, steps, status = start, -1, None

    def recorded_gradient(point: Array) -> Array:
        nonlocal current, steps, status
        vector = gradient(point)
        current, steps, norm = point, steps + 1, float(np.linalg.norm(vector))
        status = (monitor.step if steps else monitor.begin)(cost(point), norm, lambda: to_factor(point))
        if status is None and (norm < tol or steps >= max_iter):
            status = Status.STATIONARY if norm < tol else Status.MAX_ITER
        if status is not None:
            raise _Stop
        return vector

    decorate = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(
        manifold,
        decorate(lambda point: cost(point)),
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
