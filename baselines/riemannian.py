"""Pymanopt's trust regions, conjugate gradients and steepest descent run here on the paper's own problem."""

from functools import partial

from numpy.typing import ArrayLike
from pymanopt import optimizers
from pymanopt.optimizers.line_search import BackTrackingLineSearcher

from baselines import pymanopt_bridge
from core.relaxation.for_pymanopt import pymanopt_problem
from core.relaxation.monitor import Callback, Monitor
from core.relaxation.result import Result
from core.relaxation.rounding import round_factor
from core.rows.arrays import Seed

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
    problem = pymanopt_problem(X, n_clusters, rank, mu, random_state)
    monitor.mu = problem.mu
    searching = {"line_searcher": BackTrackingLineSearcher(max_iterations=halvings), "min_step_size": 1e-16}
    point, status = pymanopt_bridge.run(
        _OPTIMIZERS[optimizer],
        problem.manifold,
        problem.manifold.random_point(),
        problem.cost,
        problem.riemannian_gradient,
        monitor,
        tol=tol * problem.scale,
        max_iter=max_iter,
        hessian=problem.riemannian_hessian,
        to_factor=problem.to_factor,
        settings=None if optimizer == "trust_regions" or halvings is None else searching,
    )
    return monitor.result(problem.to_factor(point), problem.cost(point), status)
