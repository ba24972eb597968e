"""The bound on one block of rows runs ADMM, and decides when it turns to double precision and when it stops."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np

from core.bounds.problem import Bound
from core.bounds.progress import STALL, Progress
from core.bounds.semidefinite.admm import BOXED, FREE, Admm, DualPoint, Sdp
from core.bounds.semidefinite.blocks import scaled_rows
from core.bounds.semidefinite.proof import Masses, pair_costs, proved_bound
from core.bounds.semidefinite.splits import BlockWork
from core.rows.arrays import Array, Labels
from core.rows.partition import Partition, partition_of
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers

_DOUBLE_GAP = 3e-5  # Singles resolve no gap much below this.
_PROOFS_APART = 1.1  # Times the steps so far, since a proof that falls short is wasted.
_FEWEST_STEPS = 300  # Before a run may count as stalled, which is judged by the last two thirds of its steps.


class Schedule(NamedTuple):
    """A run ends after `most_steps`, or once its progress shows that it will miss `target_gap`."""

    most_steps: float = inf
    target_gap: float = inf
    with_cuts: bool = True


class Block:
    """A block is more than K rows of a good partition, with their weights. Only all its rows can have `masses`."""

    def __init__(
        self, partition: Partition, rows: Labels | slice, weights: Array, budget: Budget, masses: Masses | None = None
    ) -> None:
        data = scaled_rows(partition, rows)
        size = len(weights)
        n_clusters = partition.n_clusters
        own, _, weight_unit = partition_of(data, partition.labels[rows], weights)
        self.tuning = FREE if masses is None else BOXED
        self._labels, self._cost, self._budget = own.labels, own.plain_cost(weight_unit), budget
        self._penalty = self.tuning.penalty * self._cost / n_clusters  # ρ
        self._sdp = Sdp(pair_costs(data, weights), weights, n_clusters, masses)
        self._work = BlockWork(size, data.size / size, n_clusters, is_only=size == partition.n_samples)
        self._progress, self._steps, self._proved = Progress(), 0, 0.0
        self.reach = 1.0  # The share of the cost that the run may reach. The goal falls with it.

    def bound(self, goal: float, schedule: Schedule) -> Bound:
        """Return the best bound within the budget, or the first to reach `goal`. With no steps, it is the PCA bound."""
        self._budget.spend(self._work.of_start(schedule.most_steps > 0))
        if not (schedule.most_steps and self._penalty > 1e-150):
            return Bound(self._prove(DualPoint(self._sdp.costs), 1.0))
        # Vast ratios of weights can overflow a single. The last sound point is kept.
        with workers() as threads, np.errstate(all="ignore"):
            unproved = self._run(goal, schedule, threads)  # The run has ended, since the proof needs its memory.
            if unproved is not None and not threads.is_cancelled:
                self._prove(unproved, self._penalty)
        return Bound(self._proved, converged=self._progress.has_converged)

    def highest_value(self, admm: Admm, estimate: float) -> float:
        """Return the most that the run can reach, in units of ρ. With cuts, nothing but the cost is known."""
        return inf

    def _run(self, goal: float, schedule: Schedule, threads: Workers) -> DualPoint | None:
        """Step until the goal is proved, or else return the best dual point. ADMM's costs are in units of ρ."""
        budget, penalty, cost = self._budget, self._penalty, self._cost / self._penalty
        sdp = self._sdp._replace(costs=self._sdp.costs / penalty)
        admm = Admm.from_partition(sdp, self._labels, self.tuning, threads)
        best, estimates = DualPoint(sdp.costs), [-inf]
        next_proof = 0.0
        with suppress(np.linalg.LinAlgError):
            while not threads.is_cancelled:
                is_last = self._step_until_look(admm, schedule, threads)
                estimate = admm.estimate()
                if estimate > estimates[-1]:
                    best = admm.dual
                estimates.append(max(estimates[-1], estimate))
                highest = min(cost, self.highest_value(admm, estimate))
                self.reach = highest / cost
                gap = 1 - estimates[-1] / highest
                self._progress.record(budget.spent, gap)
                budget.announce(f"semidefinite bound, a block's gap near {np.clip(gap, 0, 1):.2%}")

                recent_gain = (estimates[-1] - estimates[len(estimates) // 3]) / highest
                has_stalled = self._steps >= _FEWEST_STEPS and recent_gain <= STALL * abs(gap)
                is_hopeless = self._progress.will_stay_above(schedule.target_gap, budget.left)
                if is_last or has_stalled or is_hopeless or not np.isfinite(estimate):
                    break
                if estimate >= self.reach * goal / penalty and self._steps >= next_proof:
                    next_proof = _PROOFS_APART * self._steps
                    if self._prove(best, penalty) >= self.reach * goal:
                        return None
                if abs(gap) < _DOUBLE_GAP and admm.dtype == np.float32:
                    admm = admm.in_doubles()
                    estimates = [-inf] * len(estimates)  # Those of singles may be too high.
        return best

    def _step_until_look(self, admm: Admm, schedule: Schedule, threads: Workers) -> bool:
        """Step up to the next estimate. Tell whether the steps are used up, or only a proof's work or time is left."""
        budget, proof = self._budget, self._work.of_proof()
        for _ in range(self.tuning.look_every):
            admm.step(schedule.with_cuts)
            self._steps += 1
            budget.spend(self._work.of_step(admm.subspace.vectors.shape[1], len(admm.cuts), admm.dtype.itemsize))
            is_spent = budget.left <= proof or budget.work_in_time <= 1.5 * proof / self._work.share
            if self._steps >= schedule.most_steps or is_spent or threads.is_cancelled:
                return True
        return False

    def _prove(self, dual: DualPoint, scale: float) -> float:
        """Return the highest bound that this point, times `scale`, or an earlier one has proved."""
        self._budget.spend(self._work.of_proof())
        costs, weights, n_clusters, masses = self._sdp
        matrix = np.multiply(dual.matrix, scale, dtype=np.float64)
        value = proved_bound(costs, weights, n_clusters, matrix, dual.cuts, scale * dual.multipliers, masses)
        self._proved = max(self._proved, value)
        return self._proved
