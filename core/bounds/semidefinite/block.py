"""The bound on one block of rows runs ADMM, and decides when it turns to double precision and when it stops."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from core.bounds.bound import Bound
from core.bounds.progress import Progress
from core.bounds.semidefinite.admm import Admm, DualPoint, Sdp
from core.bounds.semidefinite.proof import Masses, pair_costs, proved_bound
from core.bounds.semidefinite.start import first_point
from core.bounds.semidefinite.work import BlockWork
from core.rows.arrays import Array, Labels
from core.rows.partition import partition_of
from core.runtime.budget import Budget
from core.runtime.threads import Workers

PENALTY = 2.0
"""This is ρ, in mean costs of a cluster. Half or twice as much takes a third more steps."""

DOUBLE_GAP = 3e-5
"""Singles resolve no gap much below this."""

_BOXED_PENALTY = 4.0  # Under size limits, whose multipliers start at zero and have far to go.
_LOOK_EVERY = 5  # Steps between estimates of the bound.
_BOXED_LOOK_EVERY = 15  # Under size limits, an estimate takes as long as several steps.
_PROOFS_APART = 1.1  # Times the steps so far, since a proof that falls short is wasted.
_PROGRESS, _FEWEST_STEPS = 0.02, 300  # A run has stalled once two thirds of its steps have closed so little of the gap.


@dataclass(frozen=True)
class Block:
    """A block holds rows with entries below 2 in size, and a good partition of them."""

    rows: Any
    weights: Array
    labels: Labels
    n_clusters: int
    goal: float  # A bound that would be enough.
    is_only: bool = True  # Whether it holds all the rows. Only then can it have limits.
    masses: Masses | None = None


@dataclass(frozen=True)
class Schedule:
    """A run ends after `most_steps`, or once its progress shows that it will miss `target_gap`."""

    most_steps: float = inf
    target_gap: float = inf
    with_cuts: bool = True


def bound_block(block: Block, schedule: Schedule, budget: Budget, workers: Workers) -> Bound:
    """Return the best bound within the budget. With no steps, this is the PCA bound."""
    size, weights, n_clusters = len(block.weights), block.weights, block.n_clusters
    if size <= n_clusters:
        return Bound()
    work = BlockWork(size, block.rows.size / size, block.is_only)
    budget.spend(work.of_start(schedule.most_steps > 0))
    costs = pair_costs(block.rows, weights)
    partition, _, weight_unit = partition_of(block.rows, block.labels, weights)
    cost = partition.plain_cost(weight_unit)
    penalty = (PENALTY if block.masses is None else _BOXED_PENALTY) * cost / n_clusters

    def proof(dual: DualPoint, scale: float) -> float:
        budget.spend(work.of_proof())
        matrix = np.multiply(dual.matrix, scale, dtype=np.float64)
        return proved_bound(costs, weights, n_clusters, matrix, dual.cuts, scale * dual.multipliers, block.masses)

    if not (schedule.most_steps and penalty > 1e-150):
        return Bound(proof(DualPoint(costs), 1.0))
    proved = 0.0
    with np.errstate(all="ignore"):  # Vast ratios of weights can overflow a single. The last sound point is kept.
        run = _Run(Sdp(costs / penalty, weights, n_clusters, block.masses), schedule, work, budget, workers)
        for dual in run.candidates(partition.labels, cost / penalty, block.goal / penalty):
            proved = max(proved, proof(dual, penalty))
            if proved >= block.goal:
                break
    return Bound(proved, converged=run.progress.has_converged)


class _Run:
    """This is one run of ADMM, on costs in units of ρ."""

    def __init__(self, sdp: Sdp, schedule: Schedule, work: BlockWork, budget: Budget, workers: Workers) -> None:
        self._sdp, self._schedule, self._work, self._budget, self._workers = sdp, schedule, work, budget, workers
        self.progress = Progress()

    def candidates(self, labels: Labels, cost: float, goal: float) -> Iterator[DualPoint]:
        """Start from a partition of this cost, and yield the dual points that are worth a proof.

        Now and then that is one which seems to meet the goal, and at the end it is the best one.
        """
        sdp, budget, workers = self._sdp, self._budget, self._workers
        admm = Admm(sdp, first_point(sdp, labels), workers)
        best, estimates = DualPoint(sdp.costs), [-inf]
        steps, next_proof = 0, 0.0
        with suppress(np.linalg.LinAlgError):
            while not workers.is_cancelled:
                steps = self._step_until_look(admm, steps)
                estimate = admm.estimate()
                if estimate > estimates[-1]:
                    best = admm.dual
                estimates.append(max(estimates[-1], estimate))
                gap = 1 - estimates[-1] / cost
                self.progress.record(budget.spent, gap)
                budget.announce(f"semidefinite bound, a block's gap near {np.clip(gap, 0, 1):.2%}")

                recent_gain = (estimates[-1] - estimates[len(estimates) // 3]) / cost
                has_stalled = steps >= _FEWEST_STEPS and recent_gain <= _PROGRESS * abs(gap)
                is_hopeless = self.progress.will_stay_above(self._schedule.target_gap, budget.left)
                if self._is_last(steps) or has_stalled or is_hopeless or not np.isfinite(estimate):
                    break
                if estimate >= goal and steps >= next_proof:
                    next_proof = _PROOFS_APART * steps
                    yield best
                if abs(gap) < DOUBLE_GAP and admm.dtype == np.float32:
                    admm = admm.in_doubles()
                    estimates = [-inf] * len(estimates)  # Those of singles may be too high.
        del admm  # The proof needs its memory.
        if not workers.is_cancelled:
            yield best

    def _step_until_look(self, admm: Admm, steps: int) -> int:
        """Take the steps up to the next estimate of the bound, and return how many the run has taken in all."""
        for _ in range(_LOOK_EVERY if self._sdp.masses is None else _BOXED_LOOK_EVERY):
            admm.step(self._schedule.with_cuts)
            steps += 1
            n_vectors = admm.subspace.vectors.shape[1]
            self._budget.spend(self._work.of_step(n_vectors, len(admm.cuts), admm.dtype.itemsize))
            if self._is_last(steps) or self._workers.is_cancelled:
                break
        return steps

    def _is_last(self, steps: int) -> bool:
        """Tell whether the steps are used up, or only the work or the time of a proof is left."""
        proof, budget = self._work.of_proof(), self._budget
        is_short_of_time = budget.work_in_time <= 1.5 * proof / self._work.share
        return steps >= self._schedule.most_steps or budget.left <= proof or is_short_of_time
