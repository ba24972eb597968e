"""An attempt holds all that one lower bound is given."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from core.bounds.bound import Bound
from core.bounds.options import BoundOptions
from core.bounds.problem import ChunkedProblem, Problem
from core.runtime.budget import Budget

AnyProblem = TypeVar("AnyProblem", Problem, ChunkedProblem)


@dataclass(frozen=True)
class Attempt(Generic[AnyProblem]):
    """`best` is the highest bound so far, and `budget` holds this bound's quota and its share of the time."""

    problem: AnyProblem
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
        if self.options.widest_gap >= 1:
            return float("inf")
        return min(self.options.widest_gap, self.problem.gap(self.best))
