"""Three bounds come from the SDP's dual in closed form: the outright proof, the PCA bound and the low-rank bound."""

from math import inf

import numpy as np
from scipy.optimize import minimize_scalar

from core.bounds.attempt import Attempt
from core.bounds.low_rank.factors import Factors, closed_form, in_cone
from core.bounds.low_rank.outright import proves_optimal
from core.bounds.low_rank.residuals import EIGEN_FLOP, MAX_ORDER, Residuals
from core.bounds.low_rank.spectrum import Spectrum, bound_from, principal_bound
from core.bounds.options import BoundOptions
from core.bounds.problem import Bound, Problem, Shape
from core.runtime.budget import CALL, FLOP, Budget
from core.runtime.threads import workers

_MAX_CLUSTERS = 300
_LEVEL_TRIALS = 6
_SAMPLED_ROWS = 2000
_THREADED_ORDER = 500  # Below this, BLAS's threads only slow an eigenvalue problem down.
_FACTOR_ENTRY = 6e-8  # The work of all the elementwise passes of one bound, for one entry of a factor.


def quota(shape: Shape, options: BoundOptions) -> float:
    """Return the work that decides the factors' width. A default fit gets a quarter of what `certify` gets."""
    return _usual_work(shape) * (options.effort if options.is_full else max(options.effort, 0.25) / 4)


def prove_outright(attempt: Attempt[Problem]) -> Bound:
    """Return the cost itself if the closed form proves the partition optimal, and otherwise 0."""
    problem = attempt.problem
    if not (attempt.has_residuals and _trials(problem.shape, 1, attempt.budget.work_in_time)):
        return Bound()
    width = _widest(problem.shape, (66, 34, 18, 10, 6, 3), attempt.work / 3)
    with workers(keep_blas=_order(problem.shape, width) > _THREADED_ORDER):
        is_optimal = proves_optimal(problem.residuals, width)
    return Bound(problem.partition.cost, converged=True) if is_optimal else Bound()


def prove_by_pca(attempt: Attempt[Problem]) -> Bound:
    """Return the PCA bound, which is 0 if K − 1 principal components leave no scatter at all."""
    shape = attempt.problem.shape
    if not attempt.has_residuals or shape.row_length < shape.n_clusters:
        return Bound()
    with workers(keep_blas=_order(shape, 0) > _THREADED_ORDER):
        return Bound(principal_bound(attempt.problem.residuals))


def expected_gap(attempt: Attempt[Problem]) -> float:
    """Return the gap on a sample of the rows, or 0 if the bound is quick or any gap is worth its work."""
    problem = attempt.problem
    # A block's share of the quota could buy too few trials to judge it by, so it counts as a table of its own here.
    quick_work = min(quota(problem.shape, attempt.options), attempt.budget.work_in_time) / 2
    if not (attempt.has_residuals and _trials(problem.shape, 1, _trial_work(attempt))):
        return inf
    if attempt.options.widest_gap >= 1 or _trials(problem.shape, 1, quick_work) == _LEVEL_TRIALS:
        return 0.0
    if (sample := problem.residuals.sample(_SAMPLED_ROWS)) is None:
        return inf
    n_trials = _trials(_shape_of(sample), 1, quick_work)
    return 1 - _search_level(sample, 1, 1.0, n_trials, inf, attempt.budget) / sample.cost if n_trials else inf


def prove(attempt: Attempt[Problem], strength: float = 1.0, patience: int = 1) -> Bound:
    """Return the best bound from the widest factors that are affordable. `patience` multiplies the levels tried."""
    problem = attempt.problem
    width = _widest(problem.shape, (12, 6, 3), attempt.work / 2 / _LEVEL_TRIALS)
    n_trials = patience * _trials(problem.shape, width, _trial_work(attempt))
    goal = (1 - attempt.options.tol) * problem.partition.cost
    return Bound(_search_level(problem.residuals, width, strength, n_trials, goal, attempt.budget))


def bound_of_factors(residuals: Residuals, factors: Factors) -> float:
    """Return the bound that these factors prove. It is −∞ unless they pass the check that makes B ≥ 0."""
    if not in_cone(factors):
        return -inf
    spectrum = Spectrum(residuals, factors)
    return bound_from(residuals, spectrum.total, spectrum.values)


def _search_level(
    residuals: Residuals, width: int, strength: float, n_trials: int, goal: float, budget: Budget
) -> float:
    """Search for the closed form's best level, and return the highest bound met, or the first one above `goal`."""
    shape = _shape_of(residuals)
    # Cancelling the coupling between clusters lowers the level that is needed, towards a K-th of this.
    spread = residuals.principal_axes[0][0]
    bounds = [0.0]

    def loss(log_level: float) -> float:
        if max(bounds) < goal and len(bounds) <= n_trials and not budget.is_late:
            factors = closed_form(residuals, spread * np.exp(log_level), width, strength)
            bounds.append(bound_of_factors(residuals, factors))
            budget.spend(_work_of_trial(shape, width))
            budget.announce(f"low-rank bound, gap {1 - max(bounds) / residuals.cost:.2%}")
        return -max(bounds[-1], -residuals.scatter * residuals.n_samples)  # The search needs a finite value.

    with workers(keep_blas=_order(shape, width) > _THREADED_ORDER):
        minimize_scalar(loss, bounds=(-np.log(2 * shape.n_clusters), np.log(2)), options={"maxiter": n_trials})
    return max(bounds)


def _usual_work(shape: Shape) -> float:
    return 1 + 2.5e-7 * shape.n_rows * (shape.n_clusters + shape.row_length)


def _trial_work(attempt: Attempt[Problem]) -> float:
    """Return the work for the search of the level. A poor level costs the most, so no effort is too low for it."""
    return min(max(attempt.budget.left, _usual_work(attempt.problem.shape)), attempt.budget.work_in_time)


def _shape_of(residuals: Residuals) -> Shape:
    return Shape(residuals.n_samples, residuals.n_features, residuals.n_clusters)


def _order(shape: Shape, width: int) -> float:
    """Return the order of the eigenvalue problem."""
    return min(shape.n_rows, shape.row_length + shape.n_clusters * (shape.n_clusters - 1) * width)


def _work_of_trial(shape: Shape, width: int) -> float:
    """Estimate the work of one bound from factors of this width. It is infinite beyond the limits on their size."""
    order = _order(shape, width)
    if order > MAX_ORDER or shape.n_clusters > _MAX_CLUSTERS:
        return inf
    height = (shape.n_clusters - 1) * width
    calls = 50 + shape.n_clusters**2 / 2
    per_entry = _FACTOR_ENTRY + 2.5 * FLOP * (height + shape.row_length)
    return calls * CALL + shape.n_rows * height * per_entry + EIGEN_FLOP * order**3


def _trials(shape: Shape, width: int, work: float) -> int:
    """Count the trials of a level that this work pays for."""
    each = _work_of_trial(shape, width)
    return int(min(work / each, _LEVEL_TRIALS)) if each < inf and work > 0 else 0


def _widest(shape: Shape, widths: tuple[int, ...], work: float) -> int:
    """Return the first of these widths at which this work pays for a trial, capped by the data's rank, or else 1."""
    useful = (min(width, 2 + int(shape.row_length), 2 + shape.n_rows) for width in widths)
    return next((width for width in useful if _trials(shape, width, work)), 1)
