"""An attempt holds all that one lower bound is given."""

from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

from core.bounds.low_rank.residuals import EIGEN_FLOP, MAX_GRAM_ORDER
from core.bounds.options import BoundOptions
from core.bounds.problem import AnyProblem, Bound, Problem
from core.runtime.budget import CALL, FLOP, TERM, Budget

PROOF_WORK = 2.5
"""Any fit may spend this on a bound that is likely to leave a small gap."""

_Kind = TypeVar("_Kind", bound=AnyProblem)


@dataclass(frozen=True)
class Attempt(Generic[_Kind]):
    """`best` is the highest bound so far, and `budget` holds this bound's quota and its share of the time."""

    problem: _Kind
    options: BoundOptions
    best: Bound
    budget: Budget

    @property
    def work(self) -> float:
        """Return the work that both the quota and the clock allow."""
        return min(self.budget.left, self.budget.work_in_time)

    @property
    def target_gap(self) -> float:
        """Return the gap that a default fit needs this bound to get below. `certify` lets every bound run on."""
        return inf if self.options.widest_gap >= 1 else min(self.options.widest_gap, self.problem.gap(self.best))

    @property
    def has_residuals(self) -> bool:
        """Tell whether the rows are held and dense, with time for their principal axes. LAPACK ignores the clock."""
        problem = self.problem
        if not isinstance(problem, Problem) or problem.sample.is_sparse:
            return False
        order = min(problem.sample.data.shape)
        work = problem.sample.data.size * (10 * TERM + FLOP * order) + 2 * EIGEN_FLOP * order**3
        return order <= MAX_GRAM_ORDER and work + 2 * CALL * problem.shape.n_clusters <= self.budget.work_in_time
