"""`solve` checks the input, picks μ and a start, runs a method, and rounds the result."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from core.relaxation.monitor import Callback, Monitor
from core.relaxation.problem import Problem, explained_scatter, make_problem, without_empty_axes
from core.relaxation.product.cubic import CubicStep
from core.relaxation.product.newton import KAPPA_MINUS, KAPPA_PLUS, ProductNewton, ShiftedNewtonStep, StepRule
from core.relaxation.result import Result, Status
from core.relaxation.rounding import round_factor
from core.relaxation.simplex.conjugate import leading_axes
from core.relaxation.simplex.escape import Escape
from core.relaxation.simplex.newton import SimplexNewton
from core.relaxation.start import starting_assignments, to_factor
from core.rows.arrays import Array, Seed, check_count, make_generator
from core.runtime.deadline import Deadline
from core.runtime.limits import check_memory
from core.runtime.threads import workers

_METHODS = ("simplex", "product", "cubic")
_STAGE_RATIO = 10.0  # Of one barrier weight to the next.
_STAGE_TOL = 1e-5  # An earlier stage only provides a start.
_MAX_PRODUCT_ORDER = 6000  # Factoring a larger Newton system takes seconds, and a run needs hundreds.
_SIZE_ADVICE = "Reduce the columns with PCA, lower the rank, or use RiemannianKMeans, which does so itself."
_HEAVY = 0.25  # The barrier is heavy once μnr is above this share of ‖XᵀU‖².
_FLAT = 0.85  # UᵀU is flat once its smallest eigenvalue is above this share of the one that the barrier alone gives.


class NoPartitionWarning(UserWarning):
    """`solve` issues this warning when the barrier weight μ is too large for the solution to carry a partition.

    Past this phase transition, the barrier shapes the solution and the data does not. Lower `mu`, or leave it unset.
    """


def solve(
    X: ArrayLike,
    n_clusters: int,
    rank: int | None = None,
    mu: float | None = None,
    method: str | StepRule = "simplex",
    random_state: Seed = None,
    *,
    init: str | ArrayLike = "auto",
    mu_stages: int | None = None,
    tol: float = 1e-9,
    max_iter: int | None = None,
    max_time: float | None = None,
    callback: Callback | None = None,
    escape: bool | None = None,
    kappa_minus: float | None = None,
    kappa_plus: float | None = None,
) -> Result:
    """Find a second-order critical point of the low-rank K-means relaxation, and round it to labels.

    The relaxation replaces the labels by a positive n × r matrix U, called the factor. For centred X, it minimises f(U)
    = −‖XᵀU‖² − μ Σ log Uᵢⱼ subject to UUᵀ1 = 1 and ‖U‖² = K. The logarithmic term is a barrier that keeps the entries
    of U positive.

    Parameters
    ----------
    X : array-like of shape (n, d)
        This is the data, with one point in each row. It is not modified.
    n_clusters : int
        This is the number of clusters, K.
    rank : int, optional
        This is the number of columns of the factor, r, which must exceed K. By default it is K + 1, or the rank of a
        factor that is given as `init`.
    mu : float, optional
        This is the barrier weight μ, in the data's squared units. By default it is 1e-5 times the mean squared norm of
        a centred row, divided by r.
    method : {"simplex", "product", "cubic"} or callable, default="simplex"
        "simplex" is the fast form of the method. "product" is Algorithm 1 of the paper, which works on a product
        manifold. "cubic" uses the same geometry, and solves the cubic model of each step exactly. A callable is
        a step rule of your own in that geometry, with the defaults and the stopping test of "product". It takes a
        `LocalModel`, and returns the next one as `model.moved(step)`, or None if it finds no step.
    random_state : int, Generator, RandomState or None, default=None
        It seeds the starting point and the search that `escape` turns on.
    init : {"auto", "random", "spectral"} or array-like of shape (n,) or (n, r), default="auto"
        It sets the starting point. "random" ignores the data, and "spectral" splits the data along random leading
        principal directions. "auto" means "spectral" for the "simplex" method and "random" otherwise. An array gives
        either a label for each row or a feasible factor.
    mu_stages : int, optional
        The solver works through this many problems, ending at `mu`. Each starts from the solution of the one before,
        and has a tenth of its μ. By default there is one stage, except that "product" and "cubic" reach the default μ
        in four.
    tol : float, default=1e-9
        The solver stops when the norm of the gradient is at most tol·(‖X‖² + μnr) and the curvature is not negative.
    max_iter : int, optional
        It limits the iterations of all stages together. The default is 500 for "simplex" and 20,000 otherwise.
    max_time : float, optional
        It limits the time, in seconds. The limit is checked after each iteration.
    callback : callable, optional
        It is called with an `Iterate` at the start and after each iteration, while the clock is paused. If it returns
        True, the run stops.
    escape : bool, optional
        An escape is a jump to a lower point that Newton's steps were not heading for, such as one with a centre moved
        to another cluster. If True, the solver looks for one when progress first slows and at each critical point, and
        goes on from there. By default "simplex" does so; the other methods cannot. `Result.n_escapes` counts the jumps.
    kappa_minus, kappa_plus : float, optional
        These are κ₋ and κ₊ of Algorithm 1, and apply only to "product". The regularisation λ is divided by κ₋ after a
        step that lowers f, and is otherwise multiplied by κ₊. The defaults are the paper's 1.1 and 1.3.

    Returns
    -------
    Result
        It holds the labels, the factor, the reason for stopping, the work done, and a trace of the iterations.

    Warns
    -----
    NoPartitionWarning
        This is issued if `mu` is so large that the solution carries no partition.

    Examples
    --------
    >>> result = solve([[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]], 2, random_state=0)
    >>> result.converged, len(set(result.labels[:3])), len(set(result.labels))
    (True, 1, 2)
    """
    if not (callable(method) or method in _METHODS):
        raise ValueError(f"method must be one of {', '.join(_METHODS)}, or a step rule, not {method!r}.")
    if not 0 < tol < 1:
        raise ValueError(f"tol must lie between 0 and 1, not {tol!r}.")
    if escape is not None and not isinstance(escape, bool | np.bool_):
        raise ValueError(f"escape must be True, False or None, not {escape!r}.")
    is_simplex = method == "simplex"
    if escape and not is_simplex:
        raise ValueError(f"Only method='simplex' has the escape; {method!r} is the paper's method as it stands.")
    rule_for = _step_rules(method, kappa_minus, kappa_plus)
    if mu_stages is None:  # At one μ, the product geometry needs iterations in proportion to 1/√μ.
        mu_stages = 1 if is_simplex or mu is not None else 4
    mu_stages = check_count("mu_stages", mu_stages)
    if max_iter is None:
        max_iter = 500 if is_simplex else 20_000
    monitor = Monitor(partial(round_factor, n_clusters=n_clusters), max_iter, max_time, callback)
    if isinstance(init, str) and init == "auto":
        init = "spectral" if is_simplex else "random"
    if rank is None and np.ndim(init) == 2:
        rank = np.shape(init)[1]

    with workers() as threads:
        problem = make_problem(X, n_clusters, rank, mu)
        monitor.mu = problem.mu
        if problem.n_clusters in (1, len(problem.data)):
            return _only_partition(problem, monitor)
        rng = make_generator(random_state)
        solver: SimplexNewton | ProductNewton
        if is_simplex:
            problem = without_empty_axes(problem)
            stages = _barrier_stages(problem, mu_stages)
            axes = leading_axes(problem)
            _check_simplex_size(problem, axes)
            search = Escape(problem, rng, Deadline(is_stopped=monitor.is_late)) if escape is None or escape else None
            solver = SimplexNewton(stages[0], starting_assignments(problem, init, rng), axes, search, threads)
        else:
            stages = _barrier_stages(problem, mu_stages)
            _check_product_size(problem, method if isinstance(method, str) else "product")
            solver = ProductNewton(to_factor(starting_assignments(problem, init, rng)), rule_for)
        for monitor.stage, stage in enumerate(stages):
            monitor.mu = stage.mu
            status = solver.minimize(stage, monitor, tol if stage is problem else max(tol, _STAGE_TOL))
            if status not in (Status.CONVERGED, Status.STALLED):
                break
        factor = solver.get_factor()
        monitor.n_factorizations, monitor.n_rejected = solver.work.n_factorizations, solver.work.n_rejected
        result = monitor.result(factor, monitor.trace.objective[-1], status)
    # A user's rule may stall anywhere, even at the start, which is as flat as a solution for too large a μ.
    is_solved = status is Status.CONVERGED or (status is Status.STALLED and not callable(method))
    if is_solved and not _carries_partition(problem, factor):
        warnings.warn(f"With mu={problem.mu:.3g}: {Status.NO_PARTITION.advice}", NoPartitionWarning, stacklevel=2)
        return replace(result, status=Status.NO_PARTITION)
    return result


def _barrier_stages(problem: Problem, count: int) -> list[Problem]:
    """Return problems with falling μ, of which the last is `problem` itself."""
    return [*(replace(problem, mu=problem.mu * _STAGE_RATIO**power) for power in range(count - 1, 0, -1)), problem]


def _step_rules(method: str | StepRule, minus: float | None, plus: float | None) -> Callable[[Problem], StepRule]:
    """Check κ₋ and κ₊, and return a function that gives the step rule for a stage on the product manifold."""
    if method != "product" and (minus, plus) != (None, None):
        raise ValueError(f"kappa_minus and kappa_plus belong to Algorithm 1, method='product', and not to {method!r}.")
    if callable(method):
        return lambda _: method
    if method == "cubic":
        return CubicStep
    minus = KAPPA_MINUS if minus is None else minus
    plus = KAPPA_PLUS if plus is None else plus
    if not (isinstance(minus, Real) and isinstance(plus, Real) and 1 <= minus < np.inf and 1 < plus < np.inf):
        raise ValueError(f"kappa_minus must be at least 1 and kappa_plus above 1, not {minus!r} and {plus!r}.")
    return partial(ShiftedNewtonStep, kappa_minus=minus, kappa_plus=plus)


def _check_simplex_size(problem: Problem, axes: Array | None) -> None:
    n_samples, n_features = problem.data.shape
    rank = problem.rank
    order = rank * ((n_features if axes is None else axes.shape[1]) + 2)
    n_floats = n_samples * (4 * n_features + 16 * rank) + 5 * order**2 + 400 * rank**2 + 10 * rank * n_features
    check_memory(n_floats, "The simplex method", _SIZE_ADVICE)


def _check_product_size(problem: Problem, method: str) -> None:
    n_samples, n_features = problem.data.shape
    rank = problem.rank
    order = rank * (n_features + 2) + rank * (rank - 1) // 2
    if order > _MAX_PRODUCT_ORDER:
        raise ValueError(
            f"A Newton system of order {order}, about r(d + 2), is past the limit of {_MAX_PRODUCT_ORDER} for "
            f"method={method!r}; 'simplex' has none. {_SIZE_ADVICE}"
        )
    n_floats = n_samples * (2 * rank**3 + 2 * rank * n_features) + 5 * order**2 + 400 * rank**2
    check_memory(n_floats, f"The {method} method", _SIZE_ADVICE)


def _only_partition(problem: Problem, monitor: Monitor) -> Result:
    """Return the result for a problem that has only one partition.

    K = 1 and K = n leave one feasible UUᵀ. For K = n it has zeros, so the objective omits the barrier.
    """
    n_samples = len(problem.data)
    if problem.n_clusters == 1:
        factor = np.full((n_samples, problem.rank), (n_samples * problem.rank) ** -0.5)
        objective = problem.objective(factor)
    else:
        factor, objective = np.eye(n_samples, problem.rank), -problem.scatter
    monitor.begin(objective, 0.0, factor.copy)
    monitor.n_factorizations = monitor.n_rejected = 0
    return monitor.result(factor, objective, Status.CONVERGED)


def _carries_partition(problem: Problem, factor: Array) -> bool:
    """Tell whether the data, and not the barrier, has shaped U.

    The answer is False if the barrier is heavy and every eigenvalue of UᵀU but the first is near (K − 1)/(r − 1).
    """
    is_heavy = problem.mu * factor.size > _HEAVY * explained_scatter(problem.data, factor)
    flat_level = (problem.n_clusters - 1) / (problem.rank - 1)
    return not (is_heavy and np.linalg.eigvalsh(factor.T @ factor)[0] > _FLAT * flat_level)
