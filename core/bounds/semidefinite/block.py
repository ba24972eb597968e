"""The bound on one block of rows runs ADMM, and decides when it turns to double precision and when it stops."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.bounds.semidefinite import work
from core.bounds.semidefinite.admm import Admm, DualPoint
from core.bounds.semidefinite.proof import Masses, pair_costs, proved_bound
from core.bounds.semidefinite.start import first_state
from core.rows.arrays import Array, Labels
from core.rows.partition import partition_of
from core.runtime.budget import Budget
from core.runtime.threads import Workers

_PENALTY = 2.0  # ρ, in mean costs of a cluster. Half or twice as much takes a third more steps.
_BOXED_PENALTY = 4.0  # Under size limits, whose multipliers start at zero and have far to go.
_LOOK_EVERY = 5  # Steps between estimates of the bound.
_BOXED_LOOK_EVERY = 15  # Under size limits, an estimate takes as long as several steps.
_OFFERS_APART = 1.1  # Times the steps so far, since a proof that falls short is wasted.
_DOUBLE_GAP = 3e-5  # Singles resolve no gap much below this.
_PROGRESS, _FEWEST_STEPS = 0.02, 300  # A run has stalled once two thirds of its steps have closed so little of the gap.


@dataclass(frozen=True)
class Block:
    """A block holds rows with entries below 2 in size, and a good partition of them.

    `goal` is a bound that would be enough.
    """

    rows: Any
    weights: Array
    labels: Labels
    n_clusters: int
    goal: float
    masses: Masses | None = None  # The limits, if the block is all the rows.


def bound_block(
    block: Block, most_steps: float, lanes: int, budget: Budget, workers: Workers, with_cuts: bool = True
) -> float:
    """Return the best bound within the budget, while `lanes` blocks are worked on at once.

    With no steps, this is the PCA bound.
    """
    size, weights, n_clusters = len(block.weights), block.weights, block.n_clusters
    if size <= n_clusters:
        return 0.0
    costs, (partition, _, unit) = pair_costs(block.rows, weights), partition_of(block.rows, block.labels, weights)
    budget.spend(work.of_start(size, block.rows.size / size, most_steps > 0) / lanes)

    def proof(dual: DualPoint, scale: float) -> float:
        budget.spend(work.of_proof(size) / lanes)
        matrix = np.multiply(dual.matrix, scale, dtype=np.float64)
        return proved_bound(costs, weights, n_clusters, matrix, dual.cuts, scale * dual.multipliers, block.masses)

    penalty = _penalty(block.masses) * partition.plain_cost(unit) / n_clusters
    if not (most_steps and penalty > 1e-150):
        return proof(DualPoint(costs), 1.0)
    proved = 0.0
    with np.errstate(all="ignore"):  # Vast ratios of weights can overflow a single. The last sound point is kept.
        run = _Run(costs / penalty, weights, partition.labels, n_clusters, workers, block.masses)
        for dual in run.candidates(block.goal / penalty, most_steps, lanes, budget, with_cuts):
            if (proved := max(proved, proof(dual, penalty))) >= block.goal:
                break
    return proved


def _penalty(masses: Masses | None) -> float:
    return _PENALTY if masses is None else _BOXED_PENALTY


class _Run:
    """This is one run of ADMM, on costs in units of ρ."""

    def __init__(
        self, costs: Array, weights: Array, labels: Labels, n_clusters: int, workers: Workers, masses: Masses | None
    ) -> None:
        self._masses = masses
        self._problem, self._workers, self._cost = (costs, weights, n_clusters), workers, n_clusters / _penalty(masses)
        self._admm = Admm(*self._problem, *first_state(costs, weights, labels, n_clusters), workers, masses)

    def candidates(
        self, goal: float, most_steps: float, lanes: int, budget: Budget, with_cuts: bool
    ) -> Iterator[DualPoint]:
        """Yield the dual points that are worth a proof.

        Now and then that is one which seems to meet the goal, and at the end it is the best one.
        """
        size, best = len(self._problem[1]), DualPoint(self._problem[0])
        estimates, steps, next_offer, reserve = [-np.inf], 0, 0.0, work.of_proof(size)
        look_every = _LOOK_EVERY if self._masses is None else _BOXED_LOOK_EVERY
        with suppress(np.linalg.LinAlgError):
            while not self._workers.is_cancelled:
                admm, steps = self._admm, steps + 1
                admm.step(with_cuts)
                n_vectors = admm.subspace.vectors.shape[1]
                budget.spend(work.of_step(size, n_vectors, len(admm.cuts), admm.dtype.itemsize, lanes))
                is_last = steps >= most_steps or budget.left <= reserve / lanes or budget.work_in_time <= 1.5 * reserve
                if steps % look_every and not is_last:
                    continue
                if (estimate := admm.estimate()) > estimates[-1]:
                    best = admm.dual
                estimates.append(max(estimates[-1], estimate))
                gap, gain = self._cost - estimates[-1], estimates[-1] - estimates[len(estimates) // 3]
                budget.announce(f"semidefinite bound, a block's gap near {np.clip(gap / self._cost, 0, 1):.2%}")
                if is_last or not np.isfinite(estimate) or (steps >= _FEWEST_STEPS and gain <= _PROGRESS * abs(gap)):
                    break
                if estimate >= goal and steps >= next_offer:
                    next_offer = _OFFERS_APART * steps
                    yield best
                if abs(gap) < _DOUBLE_GAP * self._cost and admm.dtype == np.float32:
                    state = admm.copy.astype(np.float64), admm.dual, admm.subspace.vectors
                    self._admm = Admm(*self._problem, *state, self._workers, self._masses)
                    estimates = [-np.inf] * len(estimates)  # Those of singles may be too high.
        if not self._workers.is_cancelled:
            yield best
