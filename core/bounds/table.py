"""One ordered table holds every lower bound, and one loop tries those that may narrow the gap."""

from collections.abc import Callable
from enum import Flag, auto
from functools import partial
from math import inf
from typing import Any, NamedTuple

from core.bounds import blocks, limited
from core.bounds.attempt import Attempt
from core.bounds.certificate import Certificate
from core.bounds.low_rank import bound as low_rank
from core.bounds.options import BoundOptions
from core.bounds.prices import bound as prices
from core.bounds.problem import AnyProblem, Bound, ChunkedProblem, Shape
from core.bounds.semidefinite import bound as semidefinite
from core.runtime.budget import Budget


class Case(Flag):
    """Rows in memory without limits are `OPEN`, until the prices have `CONVERGED` and weaker relaxations are futile."""

    OPEN = auto()
    CONVERGED = auto()
    LIMITED = auto()
    CHUNKED = auto()


class LowerBound(NamedTuple):
    """A lower bound proves what it can in its `cases`, which is 0 if it is out of reach.

    `expected_gap` is a forecast, for little work, that errs on the hopeful side. `quota` is the work that the bound
    may do on a table of some shape. It never falls as rows are added, and grows no faster than they do. `time_share` is
    the bound's share of what is left of `max_time`; the rest is kept for those after it.
    """

    cases: Case
    prove: Callable[[Attempt[Any]], Bound]
    expected_gap: Callable[[Attempt[Any]], float] = lambda attempt: 0.0
    quota: Callable[[Shape, BoundOptions], float] = lambda shape, options: inf
    time_share: float = 1.0


def lower_bound(problem: AnyProblem, options: BoundOptions, budget: Budget) -> tuple[AnyProblem, Certificate]:
    """Bound the optimum of a problem. Return the cheapest partition that was met, with its certificate."""
    bound = best_bound(problem, options, budget)
    improved = problem.improved(bound.labels)
    return improved, improved.certificate(bound)


def best_bound(problem: AnyProblem, options: BoundOptions, budget: Budget) -> Bound:
    """Try the bounds in turn until the gap is within `tol`. Return the highest, with any cheaper labels that were met.

    The first bound that applies is the quick test of optimality, which is tried whatever `tol` is.
    """
    given, best, whole = problem, Bound(), problem.whole or problem.shape
    if options.certificate == "none" or not problem.needs_bound or budget.is_late:
        return best
    obstacle = limited.obstacle(problem, options, limited.TIME_SHARE * budget.work_in_time)
    for method in BOUNDS:
        if budget.is_late or _case_of(problem, best) not in method.cases:
            continue
        quota = method.quota(whole, options) * (problem.shape.n_rows / whole.n_rows)
        attempt = Attempt(problem, options, best, budget.part(quota, method.time_share))
        if method.expected_gap(attempt) < min(problem.gap(best), options.widest_gap):
            bound = method.prove(attempt)
            best = bound if bound.value >= best.value else best
            problem = problem.improved(bound.labels)
        if not problem.needs_bound or problem.gap(best) <= options.tol:
            break
    else:
        limited.warn_of(obstacle, problem, budget)
    return best._replace(labels=None if problem is given else problem.labels)


def expected_work(shape: tuple[int, float], n_clusters: int, options: BoundOptions) -> float:
    """Estimate the work of `lower_bound` on so many rows of such a length, for a progress bar."""
    if options.certificate == "none" or options.tol >= 1:
        return 0.0
    return blocks.work_of_bounds(Shape(*shape, n_clusters), options)


def _case_of(problem: AnyProblem, best: Bound) -> Case:
    if isinstance(problem, ChunkedProblem):
        return Case.CHUNKED
    if problem.limits is not None:
        return Case.LIMITED
    return Case.CONVERGED if best.converged else Case.OPEN


# Three of the bounds come from those of simpler problems, which go through this table in their turn.
_without_limits = partial(limited.prove_without_limits, best_bound)
_block_by_block = partial(blocks.prove_by_blocks, lower_bound)

BOUNDS = (
    LowerBound(Case.OPEN | Case.LIMITED, low_rank.prove_outright, quota=low_rank.quota, time_share=0.2),
    LowerBound(Case.OPEN, prices.prove, prices.expected_gap, prices.quota, time_share=0.7),
    LowerBound(Case.OPEN, low_rank.prove_by_pca),
    LowerBound(Case.OPEN, low_rank.prove, low_rank.expected_gap, low_rank.quota, time_share=0.5),
    LowerBound(Case.OPEN, semidefinite.prove, semidefinite.expected_gap, semidefinite.quota),
    LowerBound(Case.OPEN | Case.CONVERGED, semidefinite.prove_by_long_run),
    LowerBound(Case.LIMITED, _without_limits, limited.expected_gap_if_slack, time_share=limited.TIME_SHARE),
    LowerBound(Case.LIMITED, limited.prove, quota=limited.quota, time_share=limited.TIME_SHARE),
    LowerBound(Case.LIMITED, _without_limits, limited.expected_gap_if_binding),
    LowerBound(Case.CHUNKED, blocks.prove_in_one_pass),
    LowerBound(Case.CHUNKED, _block_by_block, blocks.expected_gap),
)
