"""`solve`: check the input, pick μ and a start, run one of the three methods, and round."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Seed, check_count, make_generator
from core.limits import check_memory
from core.monitor import Callback, Monitor
from core.problem import Problem, explained_scatter, make_problem
from core.product import cubic, newton
from core.result import Result, Status
from core.rounding import round_factor
from core.simplex.newton import SimplexNewton
from core.start import starting_assignments, to_factor
from core.threads import Workers, workers

# In one stage the product geometry needs iterations in proportion to 1/√μ, so it reaches the default μ in four.
_DEFAULT_STAGES = {"simplex": 1, "product": 4, "cubic": 4}
_MAX_ITER = {"simplex": 500, "product": 20_000, "cubic": 20_000}
_STAGE_RATIO = 10.0
_STAGE_TOL = 1e-5
_MAX_ORDER = 6000
_HEAVY = 0.25
_FLAT = 0.85


class NoPartitionWarning(UserWarning):
    """μ is past the phase transition: the barrier, not the data, shaped the solution."""


def solve(
    X: ArrayLike,
    n_clusters: int,
    rank: int | None = None,
    mu: float | None = None,
    method: str = "simplex",
    random_state: Seed = None,
    *,
    init: str | ArrayLike = "auto",
    mu_stages: int | None = None,
    tol: float = 1e-9,
    max_iter: int | None = None,
    max_time: float | None = None,
    callback: Callback | None = None,
) -> Result:
    """Find a second-order critical point of the low-rank K-means relaxation, and round it to labels.

    Minimises −‖XᵀU‖² − μ Σ log U over the n×r matrices with UUᵀ1 = 1 and ‖U‖² = K, for centred X.

    Parameters
    ----------
    X : array-like of shape (n, d)
        A row a point. It is not modified.
    n_clusters : int
        K.
    rank : int, optional
        r > K. By default K + 1, or that of a factor given as `init`.
    mu : float, optional
        The barrier weight, in the data's squared units. By default 1e-5 times the mean squared norm of a
        centred row, divided by r.
    method : {"simplex", "product", "cubic"}
        The fast form; the paper's Algorithm 1; or its geometry with an exactly solved cubic model.
    random_state : int, Generator, RandomState or None
        Seeds the start.
    init : {"auto", "random", "spectral"}, labels of shape (n,) or a feasible factor of shape (n, r)
        "random" ignores the data. "spectral" splits it along random leading principal directions.
        "auto" is "spectral" for `simplex` and "random" otherwise.
    mu_stages : int, optional
        Solve this many problems, each from the last one's solution and with a tenth of its μ, ending at `mu`.
        By default one, except that `product` and `cubic` reach the default μ in four.
    tol : float
        Stop when the gradient norm is at most tol·(‖X‖² + μnr) and the curvature is not negative.
    max_iter : int, optional
        Over all stages. By default 500 for `simplex` and 20,000 otherwise.
    max_time : float, optional
        Seconds; checked after each iteration.
    callback : callable, optional
        Called with an `Iterate` at the start and after each iteration, with the clock paused. True stops the run.

    Examples
    --------
    >>> result = solve([[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]], 2, random_state=0)
    >>> result.converged, len(set(result.labels[:3])), len(set(result.labels))
    (True, 1, 2)
    """
    if method not in _MAX_ITER:
        raise ValueError(f"method must be one of {', '.join(_MAX_ITER)}, not {method!r}.")
    if not 0 < tol < 1:
        raise ValueError(f"tol must lie between 0 and 1, not {tol!r}.")
    if mu_stages is None:
        mu_stages = _DEFAULT_STAGES[method] if mu is None else 1
    mu_stages = check_count("mu_stages", mu_stages)
    limit = _MAX_ITER[method] if max_iter is None else max_iter
    monitor = Monitor(partial(round_factor, n_clusters=n_clusters), limit, max_time, callback)
    if isinstance(init, str) and init == "auto":
        init = "spectral" if method == "simplex" else "random"
    if rank is None and np.ndim(init) == 2:
        rank = np.shape(init)[1]

    with workers() as threads:
        problem = make_problem(X, n_clusters, rank, mu)
        monitor.mu = problem.mu
        if problem.n_clusters in (1, len(problem.data)):
            return _only_partition(problem, monitor)
        _check_size(problem, method)
        stages = [replace(problem, mu=problem.mu * _STAGE_RATIO**power) for power in range(mu_stages - 1, 0, -1)]
        assignments = starting_assignments(problem, init, make_generator(random_state))
        factor, status = _run_stages([*stages, problem], assignments, method, monitor, tol, threads)
        result = monitor.result(factor, monitor.trace.objective[-1], status)
    if status in (Status.CONVERGED, Status.STALLED) and not _carries_partition(problem, factor):
        warnings.warn(f"With mu={problem.mu:.3g}: {Status.NO_PARTITION.advice}", NoPartitionWarning, stacklevel=2)
        return replace(result, status=Status.NO_PARTITION)
    return result


def _check_size(problem: Problem, method: str) -> None:
    (n_samples, n_features), rank = problem.data.shape, problem.rank
    order = rank * (n_features + 2) + (0 if method == "simplex" else rank * (rank - 1) // 2)
    advice = "Reduce the columns with PCA, lower the rank, or use RiemannianKMeans, which does so itself."
    if order > _MAX_ORDER:
        raise ValueError(
            f"A Newton system of order {order}, about r(d + 2), is past the limit of {_MAX_ORDER}. {advice}"
        )
    per_row = n_features + 9 * rank if method == "simplex" else 2 * rank**3 + 2 * rank * n_features
    check_memory(n_samples * per_row + 5 * order**2 + 400 * rank**2, f"The {method} method", advice)


def _run_stages(
    stages: list[Problem], assignments: Array, method: str, monitor: Monitor, tol: float, threads: Workers
) -> tuple[Array, Status]:
    simplex = SimplexNewton(stages[0], assignments, threads) if method == "simplex" else None
    factor = assignments if simplex else to_factor(assignments)
    for monitor.stage, problem in enumerate(stages):
        monitor.mu = problem.mu
        stage_tol = tol if problem is stages[-1] else max(tol, _STAGE_TOL)
        if simplex:
            status = simplex.minimize(problem, monitor, stage_tol)
        else:
            step = newton.ShiftedNewtonStep(problem) if method == "product" else cubic.CubicStep(problem)
            factor, status = newton.minimize(problem, factor, monitor, stage_tol, step)
        if status not in (Status.CONVERGED, Status.STALLED):
            break
    return simplex.get_factor() if simplex else factor, status


def _only_partition(problem: Problem, monitor: Monitor) -> Result:
    """K = 1 and K = n leave one feasible UUᵀ. For K = n it has zeros, so the objective omits the barrier."""
    n_samples = len(problem.data)
    if problem.n_clusters == 1:
        factor = np.full((n_samples, problem.rank), (n_samples * problem.rank) ** -0.5)
        objective = problem.objective(factor)
    else:
        factor, objective = np.eye(n_samples, problem.rank), -problem.scatter
    monitor.begin(objective, 0.0, factor.copy)
    return monitor.result(factor, objective, Status.CONVERGED)


def _carries_partition(problem: Problem, factor: Array) -> bool:
    """False if the barrier is heavy and U has its shape: every eigenvalue of UᵀU but the first at (K − 1)/(r − 1)."""
    is_heavy = problem.mu * factor.size > _HEAVY * explained_scatter(problem.data, factor)
    flat_level = (problem.n_clusters - 1) / (problem.rank - 1)
    return not (is_heavy and np.linalg.eigvalsh(factor.T @ factor)[0] > _FLAT * flat_level)
