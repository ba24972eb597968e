"""Within size limits, the search takes Lloyd's steps whose assignment is a transport problem, and moves centres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from core.rows.arrays import Array, Labels
from core.rows.sums import total_weights
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.interface import IMPROVEMENT, Descent, Solution, Start
from core.search.nearest import nearest_centres
from core.search.rows import Rows
from core.sizes.assignment import Assigner, Step, row_work
from core.sizes.exchanges import exchanged
from core.sizes.frame import Frame
from core.sizes.limits import Limits, in_rows
from core.sizes.moves import moved, shaken
from core.sizes.packing import bisected, placed
from core.sizes.whole import made_whole, no_packing

_LOOK_AHEAD = 0.5  # Of the centres' last move. It about halves the number of steps.
_TRIAL_GAIN = 2e-5  # A move's descent ends at a step that gains less than this share,
_CLOSE = 1e-4  # and is finished only if it is then so close to the best.
_PATIENCE, _PATIENCE_PER_PAIR = 20, 4  # Moves in a row that may fail. There are moves for each pair of clusters.
_MOVES_WORK, _STEPS_PER_MOVE = 0.8, 10  # The former is for all moves on one rung.
_HOPELESS = 15  # A move's descent is given up if so many steps like its last would not bring it close.
_LUMPY_ROWS = 20  # With fewer rows for a cluster, a plan that splits rows is a poor guide.
_RESCUE_WORK = 3.0  # For further moves, before limits are refused.
_BISECTED_ROWS = 100  # For a cluster. With more, a bisection takes longer than several of Lloyd's steps.
_DESCENT_WORK, _DESCENT_WORK_PER_ROW = 0.5, 2e-6  # After this much, a descent ends wherever it is.


@dataclass(frozen=True)
class SizeLimits:
    """These constraints keep each cluster's total weight within its limits."""

    limits: Limits

    def descent(self, rows: Rows, n_clusters: int, is_sample: bool, threads: Workers) -> "TransportDescent":
        return TransportDescent(rows, self.limits, is_sample, threads)

    def row_work(self, row_length: float, n_clusters: int) -> float:
        return 3 * row_work(row_length, n_clusters)  # Early steps spend most of their work on paths.


def matched(labels: Labels, weights: Array, limits: Limits) -> Labels:
    """Renumber the clusters so that their totals come as near to their own limits as they can."""
    if limits.is_uniform:
        return labels
    breaches = limits.breaches(total_weights(labels, weights, len(limits.low))[:, None])
    return linear_sum_assignment(np.square(breaches / limits.high.max()))[1][labels]


class TransportDescent(Descent):
    """This descent keeps size limits. A sample gives only centres and offsets, so its rows may stay split."""

    _frame: Frame
    _assigner: Assigner

    def __init__(self, rows: Rows, limits: Limits, is_sample: bool, threads: Workers) -> None:
        self._rows, self._limits, self._is_sample, self._threads = rows, limits, is_sample, threads
        self._n_clusters = len(limits.low)
        self._are_counts = not np.ptp(rows.weights)
        variety = 1 if limits.is_uniform else 2  # Moves must also find out which cluster gets which limits.
        self.patience = variety * (_PATIENCE + _PATIENCE_PER_PAIR * math.comb(self._n_clusters, 2))
        # The quota shrinks on a rung so large that it could not pay for a move of each cluster.
        work = variety * _MOVES_WORK
        move_work = _STEPS_PER_MOVE * rows.n_rows * row_work(rows.row_length, self._n_clusters)
        self.quota = work * min(work / (self._n_clusters * move_work), 1)

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        """Descend from the first start. The partition keeps the limits if any rule of packing can."""
        centres, offsets = starts[0]
        guess = np.zeros(len(centres)) if offsets is None else offsets
        labels = nearest_centres(self._rows.data, centres, self._threads, guess)
        self._frame = frame = Frame.around(self._rows.data, centres, labels)
        weights = self._rows.weights[frame.order]
        # A sample's total is only about that of all rows, so it may need limits in proportion.
        total, low, high = weights.sum(), self._limits.low.sum(), self._limits.high.sum()
        limits = self._limits.in_unit(np.clip(total, low, high) / total if self._is_sample else 1.0)
        self._assigner = Assigner(frame.rows, *in_rows(weights, limits), budget, self._threads)
        start = *frame.place(centres, guess), labels[frame.order]
        may_bisect = offsets is None and len(labels) <= _BISECTED_ROWS * len(centres)
        step = self._descended_from_afar(*start) if may_bisect else self._descended(*start, _TRIAL_GAIN)
        return self._completed(step, may_pack=True)

    def try_move(self, best: Solution, rng: np.random.Generator, budget: Budget) -> Solution:
        self._assigner.budget, step, n_rows = budget, best.state, self._rows.n_rows
        if self._assigner.is_late:
            budget.left = 0  # No further move fits either.
            return best
        is_lumpy = not (self._are_counts or self._is_sample) and n_rows < _LUMPY_ROWS * self._n_clusters
        if is_lumpy and rng.random() < 1 / 2:
            return self._solution(exchanged(self._assigner, shaken(self._assigner, step, rng)))
        # Exchanges of single rows gain the more, the smaller the clusters are.
        goal = np.inf if best.breach else best.cost * (1 + _CLOSE + (2 * self._n_clusters / n_rows) ** 2)
        trial = self._descended(*moved(self._assigner, step, rng), _TRIAL_GAIN, goal)
        is_same = self._are_counts and IMPROVEMENT * best.cost <= trial.cost <= best.cost / IMPROVEMENT
        if is_same or trial.cost >= goal or budget.is_spent or self._assigner.is_late:
            return best
        return self._completed(trial, may_pack=False)

    def finish(self, best: Solution, budget: Budget) -> Solution:
        """Refuse a partition that breaks the limits, and make the offsets fit to label new rows."""
        rng = np.random.default_rng(0)
        rescue = budget.part(_RESCUE_WORK)
        for _ in range(int(self.patience)):  # However small the effort, a refusal is worse than a few more moves.
            if not best.breach or rescue.is_spent:
                break
            best = min(best, self.try_move(best, rng, rescue), key=lambda found: found.breach)
        if best.breach:
            raise no_packing(f", or more {'time' if budget.is_late else 'effort'}")
        step = best.state
        self._assigner.budget, offsets = budget, step.plan.offsets
        if step.is_settled and self._are_counts and not self._assigner.is_late:
            offsets = self._assigner.cleared(step.centres, offsets, step.plan.labels)
        return replace(best, offsets=self._frame.restore(step.centres, offsets - offsets[:-1].min())[1])

    def _descended_from_afar(self, centres: Array, offsets: Array, labels: Labels) -> Step:
        """Descend from centres that know nothing of the limits, or if that is slow, maybe from a bisection instead.

        With many small clusters, the first assignment to such centres has to move most rows along very long paths.
        """
        assigner, budget = self._assigner, self._assigner.budget
        assigner.budget = trial = budget.part(_DESCENT_WORK, 1 / 2)
        step = self._descended(centres, offsets, labels, _TRIAL_GAIN)
        is_slow, assigner.budget = trial.is_spent or assigner.is_late, budget
        if not is_slow:
            return step
        labels = bisected(assigner.rows, assigner.weights, assigner.limits, centres)
        other = self._placed(self._assigner.whole(labels, centres, offsets).centres, offsets, labels)
        return self._continued(other if other.cost < step.cost else step, _TRIAL_GAIN)

    def _descended(
        self, centres: Array, offsets: Array, labels: Labels, least_gain: float, goal: float = np.inf
    ) -> Step:
        """Take at least one step, and go on while the steps gain this share of the cost and the goal is in sight."""
        budget, look_ahead = self._assigner.budget, _LOOK_AHEAD
        end = budget.spent + _DESCENT_WORK + _DESCENT_WORK_PER_ROW * len(labels)
        plan = self._assigner.assign(centres, offsets, labels)
        if not plan.is_complete:
            return self._placed(centres, plan.offsets, plan.labels)
        best = self._assigner.measure(plan, centres)
        ahead = best.centres
        while budget.spent < end and not budget.is_spent:
            plan = self._assigner.assign(ahead, best.plan.offsets, best.plan.labels)
            if not plan.is_complete:
                break
            step, last = self._assigner.measure(plan, ahead), best
            best = step if step.cost < IMPROVEMENT * last.cost else last
            if best is step and best.cost - _HOPELESS * (last.cost - best.cost) > goal:
                break
            if best.cost < (1 - least_gain) * last.cost:
                ahead = best.centres + look_ahead * (best.centres - last.centres) if look_ahead else best.centres
            elif ahead is not last.centres:  # Looking ahead has stopped paying.
                ahead, look_ahead = best.centres, 0.0
            else:
                plan = best.plan._replace(offsets=plan.offsets)
                return best._replace(plan=plan, sites=ahead, is_settled=best is last)
        return best

    def _continued(self, step: Step, least_gain: float) -> Step:
        if step.is_settled or self._assigner.is_late:
            return step
        last = self._descended(step.centres, step.plan.offsets, step.plan.labels, least_gain)
        return last if IMPROVEMENT * last.cost <= step.cost else step

    def _completed(self, step: Step, may_pack: bool) -> Solution:
        """Make the rows of a descent's last step whole, and exchange those near the borders."""
        if self._is_sample:
            return self._solution(step)
        if not self._are_counts:
            return self._solution(made_whole(self._assigner, step.centres, step.plan, may_pack))
        step = self._continued(step, 0.0)
        if step.is_settled and not self._assigner.is_late:
            polished = exchanged(self._assigner, step)
            step = self._continued(polished, 0.0) if polished.cost < IMPROVEMENT * step.cost else step
        return self._solution(step)

    def _placed(self, centres: Array, offsets: Array, labels: Labels) -> Step:
        return self._assigner.whole(placed(self._assigner, centres, offsets, labels), centres, offsets)

    def _solution(self, step: Step) -> Solution:
        assigner, labels = self._assigner, step.plan.labels
        breach = 0.0 if self._is_sample else assigner.limits.breach(labels, assigner.weights)
        # On the next rung, offsets misplace few rows only with the very centres that they were found for.
        centres, offsets = self._frame.restore(step.sites if self._is_sample else step.centres, step.plan.offsets)
        return Solution(self._frame.in_data_order(labels), centres, step.cost, offsets, breach, step)
