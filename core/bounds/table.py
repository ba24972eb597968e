"""One ordered table holds every lower bound, and one loop tries those that may narrow the gap."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf
from typing import Any, Generic, NamedTuple

from core.bounds import blocks, limited
from core.bounds.attempt import AnyProblem, Attempt
from core.bounds.bound import Bound
from core.bounds.certificate import Certificate
from core.bounds.low_rank import bound as low_rank
from core.bounds.options import BoundOptions
from core.bounds.prices import bound as prices
from core.bounds.problem import ChunkedProblem, Problem, Shape
from core.bounds.semidefinite import bound as semidefinite
from core.runtime.budget import Budget


@dataclass(frozen=True)
class LowerBound:
    """A lower bound says which problems it takes, forecasts its gap for little work, and proves what it can.

    `expected_gap` errs on the hopeful side, and is infinite if the bound is out of reach. `quota` is the work that the
    bound may do on a table of some shape. It never falls as rows are added, and grows no faster than they do.
    `time_share` is the bound's share of what is left of `max_time`; the rest is kept for those after it.
    """

    applies: Callable[[Attempt[Any]], bool]
    expected_gap: Callable[[Attempt[Any]], float]
    prove: Callable[[Attempt[Any]], Bound]
    quota: Callable[[Shape, BoundOptions], float] = lambda shape, options: inf
    time_share: float = 1.0

    def budget(self, problem: Problem | ChunkedProblem, options: BoundOptions, budget: Budget) -> Budget:
        whole = problem.whole or problem.shape
        return budget.part(self.quota(whole, options) * (problem.shape.n_rows / whole.n_rows), self.time_share)


class Bounded(NamedTuple, Generic[AnyProblem]):
    """This is the cheapest partition that was met, with its certificate."""

    problem: AnyProblem
    certificate: Certificate


def lower_bound(problem: AnyProblem, options: BoundOptions, budget: Budget) -> Bounded[AnyProblem]:
    """Bound the optimum of a problem. The result holds a cheaper partition if a bound has met one."""
    bound = best_bound(problem, options, budget)
    improved = problem.improved(bound.labels)
    return Bounded(improved, improved.certificate(bound))


def best_bound(problem: AnyProblem, options: BoundOptions, budget: Budget) -> Bound:
    """Try the bounds in turn until the gap is within `tol`. Return the highest, with any cheaper labels that were met.

    The first bound that applies is the quick test of optimality, which is tried whatever `tol` is.
    """
    best, labels = Bound(), None
    if options.certificate == "none" or not problem.needs_bound or budget.is_late:
        return best
    obstacle = limited.obstacle(problem, options, budget)
    for method in BOUNDS:
        attempt = Attempt(problem, options, best, method.budget(problem, options, budget))
        if budget.is_late or not method.applies(attempt):
            continue
        if method.expected_gap(attempt) < min(problem.gap(best), options.widest_gap):
            bound = method.prove(attempt)
            best = bound if bound.value >= best.value else best
            problem = problem.improved(bound.labels)
            labels = problem.labels if problem is not attempt.problem else labels
        if not problem.needs_bound or problem.gap(best) <= options.tol:
            break
    else:
        limited.warn_of(obstacle, problem, budget)
    return replace(best, labels=labels)


def expected_work(shape: tuple[int, float], n_clusters: int, options: BoundOptions) -> float:
    """Estimate the work of `lower_bound` on so many rows of such a length, for a progress bar."""
    if options.certificate == "none" or options.tol >= 1:
        return 0.0
    return blocks.work_of_bounds(Shape(*shape, n_clusters), options)


def _in_memory(attempt: Attempt[Any]) -> bool:
    return isinstance(attempt.problem, Problem)


def _in_chunks(attempt: Attempt[Any]) -> bool:
    return isinstance(attempt.problem, ChunkedProblem)


def _limited(attempt: Attempt[Any]) -> bool:
    return _in_memory(attempt) and attempt.problem.limits is not None


def _free(attempt: Attempt[Any]) -> bool:
    return _in_memory(attempt) and attempt.problem.limits is None


def _still_open(attempt: Attempt[Any]) -> bool:
    """Tell whether the weaker relaxations are worth a try, which they are not once the prices have converged."""
    return _free(attempt) and not attempt.best.converged


# Three of the bounds come from those of simpler problems, which go through this table in their turn.
_without_limits = partial(limited.prove_without_limits, best_bound)
_block_by_block = partial(blocks.prove_by_blocks, lower_bound)

BOUNDS = (
    LowerBound(_in_memory, low_rank.expected_outright_gap, low_rank.prove_outright, low_rank.quota, 0.2),
    LowerBound(_free, prices.expected_gap, prices.prove, prices.quota, 0.7),
    LowerBound(_still_open, low_rank.expected_pca_gap, low_rank.prove_by_pca),
    LowerBound(_still_open, low_rank.expected_gap, low_rank.prove, low_rank.quota, 0.5),
    LowerBound(_still_open, semidefinite.expected_gap, semidefinite.prove, semidefinite.quota),
    LowerBound(_free, semidefinite.expected_long_run_gap, semidefinite.prove_by_long_run),
    LowerBound(_limited, limited.expected_gap_if_slack, _without_limits, time_share=limited.TIME_SHARE),
    LowerBound(_limited, limited.expected_gap, limited.prove, limited.quota, limited.TIME_SHARE),
    LowerBound(_limited, limited.expected_gap_if_binding, _without_limits),
    LowerBound(_in_chunks, blocks.expected_one_pass_gap, blocks.prove_in_one_pass),
    LowerBound(_in_chunks, blocks.expected_gap, _block_by_block),
)
