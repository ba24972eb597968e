"""Pymanopt's trust regions, conjugate gradients and steepest descent on the paper's own problem."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from pymanopt import optimizers
from pymanopt.optimizers.line_search import BackTrackingLineSearcher

from baselines import pymanopt_bridge
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import Problem, make_problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel
from core.relaxation.result import Result
from core.relaxation.rounding import round_factor
from core.relaxation.start import random_factor
from core.rows.arrays import Array, Seed, make_generator

_OPTIMIZERS = {
    "trust_regions": optimizers.TrustRegions,
    "conjugate_gradient": optimizers.ConjugateGradient,
    "steepest_descent": optimizers.SteepestDescent,
}


def riemannian(
    X: ArrayLike,
    n_clusters: int,
    *,
    optimizer: str = "trust_regions",
    halvings: int | None = 60,
    rank: int | None = None,
    mu: float | None = None,
    tol: float = 1e-9,
    max_iter: int = 30_000,
    max_time: float | None = None,
    random_state: Seed = None,
    callback: Callback | None = None,
) -> Result:
    """The problem, start and gradient tolerance are those of `solve(method="product")` with the same arguments.

    A line search may halve its step `halvings` times. None keeps pymanopt's own search, which gives up too soon
    to get back inside the barrier.
    """
    if optimizer not in _OPTIMIZERS:
        raise ValueError(f"optimizer must be one of {', '.join(_OPTIMIZERS)}, not {optimizer!r}.")
    monitor = Monitor(partial(round_factor, n_clusters=n_clusters), max_iter, max_time, callback)
    problem = make_problem(X, n_clusters, rank, mu)
    if not 1 < n_clusters < len(problem.data):
        raise ValueError("The manifold is a single matrix UUᵀ unless 1 < n_clusters < n_samples.")
    monitor.mu = problem.mu
    flat = _FlatProblem(problem)
    start = random_factor(len(problem.data), n_clusters, problem.rank, make_generator(random_state))
    searching = {"line_searcher": BackTrackingLineSearcher(max_iterations=halvings), "min_step_size": 1e-16}
    point, status = pymanopt_bridge.run(
        _OPTIMIZERS[optimizer],
        pymanopt_bridge.EmbeddedManifold(flat.dimension, flat.project, flat.retract),
        _flatten(manifold.from_factor(start)),
        flat.cost,
        flat.gradient,
        monitor,
        tol=tol * problem.scale,
        max_iter=max_iter,
        hessian=flat.hessian,
        to_factor=lambda point: flat.model(point).factor,
        settings=None if optimizer == "trust_regions" or halvings is None else searching,
    )
    return monitor.result(flat.model(point).factor, flat.cost(point), status)


def _flatten(pair: Pair) -> Array:
    return np.concatenate([pair.v.ravel(), pair.q.ravel()])


class _FlatProblem:
    """(V, Q) as one vector. The models of the last two points are kept, so that no derivative is computed twice."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._models: list[tuple[Array, LocalModel]] = []
        rank = problem.rank
        self.dimension = (len(problem.data) - 1) * (rank - 1) - 1 + rank * (rank - 1) // 2

    def _pair(self, flat: Array) -> Pair:
        rank = self._problem.rank
        return Pair(flat[: -rank * rank].reshape(-1, rank - 1), flat[-rank * rank :].reshape(rank, rank))

    def model(self, point: Array) -> LocalModel:
        known = next((model for key, model in self._models if key is point), None)
        model = known or LocalModel(self._problem, self._pair(point))
        self._models = [(point, model), *(entry for entry in self._models if entry[0] is not point)][:2]
        return model

    def cost(self, point: Array) -> float:
        return self.model(point).objective

    def gradient(self, point: Array) -> Array:
        return _flatten(self.model(point).gradient)

    def hessian(self, point: Array, vector: Array) -> Array:
        return _flatten(self.model(point).hessian(self._pair(vector)))

    def project(self, point: Array, vector: Array) -> Array:
        return _flatten(manifold.project(self._pair(point), self._pair(vector)))

    def retract(self, point: Array, vector: Array) -> Array:
        if not np.isfinite(vector).all():
            return point
        return _flatten(manifold.retract(self._pair(point), self._pair(vector), self._problem.n_clusters))
