"""The search is one loop, and these are the parts that it is given."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.rows import Rows

IMPROVEMENT = 1 - 1e-12
"""A cost counts as lower only below this multiple of the old one, so that roundoff cannot pass for progress."""

# The least quota pays for about ten swaps of each centre on a first rung. With many clusters, breathing needs less.
_QUOTA, _QUOTA_PER_CLUSTER, _MOST_QUOTA = 0.02, 0.002, 0.25


class Start(NamedTuple):
    """A descent starts from centres in the rows' own space, and under size limits from a guess of their offsets."""

    centres: Array
    offsets: Array | None = None


@dataclass(frozen=True)
class Solution:
    """A solution is a partition of one rung's rows.

    Its centres and offsets are in the rows' own space. Its cost is in a unit of the descent's choice, `breach` is by
    how much it breaks the constraints, and `state` is whatever the descent needs to go on from it.
    """

    labels: Labels
    centres: Array
    cost: float
    offsets: Array | None = None
    breach: float = 0.0
    state: Any = None

    def beats(self, other: "Solution", factor: float = IMPROVEMENT) -> bool:
        """Tell whether this has the smaller breach, or else costs less than `factor` times the other."""
        return (self.breach, self.cost) < (other.breach, factor * other.cost)


class Descent(ABC):
    """A descent finds local minima on one set of rows, and may know a move that leads out of them.

    Each method spends its work from the budget, and returns soon after the budget's deadline.
    """

    patience: float = 0  # So many moves may fail in a row, at an effort of 1.
    quota: float = 0  # All moves together get at most this much work, at an effort of 1.

    @abstractmethod
    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        """Descend from each start, and return the best outcome. However late it is, every row gets a label."""

    def try_move(self, best: Solution, rng: np.random.Generator, budget: Budget) -> Solution:
        """Move some centres and descend. The outcome may be worse than `best`, or be `best` itself."""
        return best

    def finish(self, best: Solution, budget: Budget) -> Solution:
        """Do what only the final partition needs, such as the last, slow steps of the descent."""
        return best


class Constraints(Protocol):
    """Constraints say which partitions are allowed, by giving the descent that keeps to them."""

    def descent(self, rows: Rows, n_clusters: int, is_sample: bool, threads: Workers) -> Descent:
        """Return the descent on all rows, or on a sample whose weights add up to about the same total."""

    def row_work(self, row_length: float, n_clusters: int) -> float:
        """Estimate the work of assigning one row, from which the search plans its rungs under a deadline."""


@dataclass(frozen=True)
class Search:
    """A search starts from the `given` centres, or else from the `seeds` that are made on its first rung."""

    n_clusters: int
    constraints: Constraints
    effort: float
    seeds: Callable[[Rows, int, np.random.Generator, Budget], Sequence[Start]]
    given: Sequence[Start] = ()
    is_guided: bool = True  # Whether samples are drawn by their cost at the centres found so far.


def least_quota(n_clusters: int) -> float:
    """Return the work that moves may do on any rung, however few its rows. So more rows never get less search."""
    return min(_QUOTA + _QUOTA_PER_CLUSTER * n_clusters, _MOST_QUOTA)


def cheapest(outcomes: Sequence[tuple[Solution, float]], budget: Budget) -> Solution:
    """Spend the work of solutions that were found side by side, and return the cheapest of them."""
    budget.spend_together([work for _, work in outcomes])
    return min((solution for solution, _ in outcomes), key=lambda solution: solution.cost)
