"""The search within limits takes Lloyd's steps with the limited assignment, and swaps centres."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from core.rows.arrays import Array, Labels
from core.rows.sums import total_weights
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.nearest import cluster_means
from core.search.solution import IMPROVEMENT
from core.sizes.assignment import Assigner, Plan
from core.sizes.frame import Frame
from core.sizes.limits import Limits
from core.sizes.whole import exchanged, rounded

_LOOK_AHEAD = 0.5  # Of the centres' last move. It about halves the number of steps.
_TRIAL_GAIN = 2e-5  # A swap's descent ends at a step that gains less than this share,
_CLOSE = 1e-4  # and is finished only if it is then so close to the best.
_PATIENCE, _PATIENCE_PER_CLUSTER = 30, 5  # Swaps in a row that may fail, at an effort of 1.
_STEPS_PER_PAIR = 12  # Of clusters. All swaps together get so many of Lloyd's steps, at an effort of 1,
_LEAST_SWAP_WORK, _MOST_SWAP_WORK = 0.8, 6.0  # as far as their work is in this range.
_HOPELESS = 15  # A swap's descent is given up if so many steps like its last would not bring it close.
_LUMPY_ROWS, _SHAKEN_ROWS = 20, 6  # With fewer rows for a cluster, a plan that splits rows is a poor guide.
_DESCENT_WORK, _DESCENT_WORK_PER_ROW = 0.5, 2e-6  # After this much, a descent ends wherever it is.
_SAMPLE_ROWS, _SAMPLE_ROWS_PER_CLUSTER = 50_000, 100  # Three times as many rows are first searched on a sample.


class Limited(NamedTuple):
    """This is a partition with its offsets.

    The better of two has the smaller breach of the limits, or else the lower cost.
    """

    breach: float
    cost: float
    centres: Array
    plan: Plan
    is_settled: bool = False  # Whether the plan is the cheapest one for these centres, its own means.

    def beats(self, other: "Limited") -> bool:
        return (self.breach, self.cost) < (other.breach, IMPROVEMENT * other.cost)


def matched(labels: Labels, weights: Array, limits: Limits) -> Labels:
    """Renumber the clusters so that their totals come as near to their own limits as they can."""
    if limits.is_uniform:
        return labels
    breaches = limits.breaches(total_weights(labels, weights, len(limits.low))[:, None])
    return linear_sum_assignment(np.square(breaches / limits.high.max()))[1][labels]


def search_within(
    data: Any,
    weights: Array,
    labels: Labels,
    limits: Limits,
    effort: float,
    swap_share: float,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[[str], None],
) -> tuple[Labels, Array]:
    """From a partition that breaks the limits, return the best one found that keeps them, and its offsets.

    `swap_share` scales the work on swaps alone.
    """
    n_rows, n_clusters, order = len(labels), len(limits.low), np.argsort(labels, kind="stable")
    frame, weights, labels = Frame.of(data, order), weights[order], labels[order]  # A cluster's rows are then close.
    if are_counts := not np.ptp(weights):
        weights, limits = np.ones(n_rows), Limits(np.rint(limits.low / weights[0]), np.rint(limits.high / weights[0]))
    centres, offsets = cluster_means(frame.rows, weights, labels, n_clusters), np.zeros(n_clusters + 1)
    with workers() as threads:
        search = LimitedSearch(Assigner(frame.rows, budget, threads), weights, limits, are_counts, effort, rng)
        if (step := n_rows // max(_SAMPLE_ROWS, _SAMPLE_ROWS_PER_CLUSTER * n_clusters)) > 2:
            sample = search.on_sample(step)
            best = sample.swapped(sample.finished(centres, offsets, labels[::step]), swap_share)
            report("within the limits on a sample")
            centres, offsets, swap_share = best.centres, best.plan.offsets, 0.0  # More swaps would only mend a breach.
        best = search.swapped(search.finished(centres, offsets, labels), swap_share)
        if not limits.are_kept(best.plan.labels, weights):
            raise ValueError(
                "The search found no way to fit these weights into the limits without splitting a row, though one may "
                f"exist. Allow more room between the limits, or more {'time' if budget.is_late else 'effort'}."
            )
        labels, offsets = best.plan.labels, best.plan.offsets
        if best.is_settled and are_counts:
            offsets = search.assigner.cleared(best.centres, offsets, labels)
    found = np.empty_like(labels)
    found[order] = labels
    return found, (offsets[:-1] - offsets[:-1].min()) * frame.unit * frame.unit


@dataclass(frozen=True)
class LimitedSearch:
    """This searches for the best partition within limits.

    `are_counts` says that all weights are 1 and all limits are integers, so that no plan splits a row.
    """

    assigner: Assigner
    weights: Array
    limits: Limits
    are_counts: bool
    effort: float
    rng: np.random.Generator
    may_split: bool = False  # A sample gives only centres and offsets, so its rows need not be whole.

    def on_sample(self, step: int) -> "LimitedSearch":
        """Return the search on every `step`-th row, with its share of the limits and of the time."""
        weights, rows = self.weights[::step].copy(), self.assigner.rows[::step].copy()
        limits = self.limits.in_unit(self.weights.sum() / weights.sum())
        if self.are_counts:
            limits = Limits(np.floor(limits.low), np.ceil(limits.high))
        assigner = replace(self.assigner, rows=rows, budget=self.assigner.budget.part(np.inf, 1 / 3))
        return replace(self, assigner=assigner, weights=weights, limits=limits, may_split=True)

    def swapped(self, best: Limited, share: float) -> Limited:
        """Swap centres until too many swaps in a row have failed. A breach of the limits earns more work."""
        n_clusters, failures = len(best.centres), 0
        budget, steps = self.assigner.budget, _STEPS_PER_PAIR * n_clusters**2
        step_work = self.assigner.step_work(n_clusters)
        end = budget.spent + share * self.effort * np.clip(steps * step_work, _LEAST_SWAP_WORK, _MOST_SWAP_WORK)
        last_end = budget.spent + max(self.effort, 1) * _MOST_SWAP_WORK
        patience = _PATIENCE + _PATIENCE_PER_CLUSTER * n_clusters
        # Exchanges of single rows gain the more, the smaller the clusters are.
        close = 1 + _CLOSE + (2 * n_clusters / len(self.weights)) ** 2
        is_lumpy = not self.are_counts and len(self.weights) < _LUMPY_ROWS * n_clusters
        while not budget.is_late and (
            failures < patience * max(self.effort, 1) and budget.spent < last_end
            if best.breach
            else failures < patience * self.effort and budget.spent < end
        ):
            if is_lumpy and self.rng.random() < 1 / 2:
                trial: Limited | None = self._shaken(best)
            else:
                goal = np.inf if best.breach else close * best.cost
                moved = self.descended(*self._swap(best), best.plan.labels, _TRIAL_GAIN, goal)
                is_same = self.are_counts and IMPROVEMENT * best.cost <= moved.cost <= best.cost / IMPROVEMENT
                is_worthy = moved.cost < goal and not is_same
                trial = self.finished(moved.centres, moved.plan.offsets, moved.plan.labels) if is_worthy else None
            best, failures = (trial, 0) if trial is not None and trial.beats(best) else (best, failures + 1)
        return best

    def finished(self, centres: Array, offsets: Array, labels: Labels) -> Limited:
        """Descend to the end, make the rows whole, and exchange those near the borders."""
        found = self.descended(centres, offsets, labels, 0.0 if self.are_counts else _TRIAL_GAIN)
        if self.may_split:
            return found
        if not self.are_counts:
            return self._exchanged(rounded(self.assigner, found.centres, self.weights, self.limits, found.plan), found)
        if found.is_settled and (whole := self._exchanged(found.plan.labels, found)).beats(found):
            return self.descended(whole.centres, whole.plan.offsets, whole.plan.labels, 0.0)
        return found

    def descended(
        self, centres: Array, offsets: Array, labels: Labels, least_gain: float, goal: float = np.inf
    ) -> Limited:
        """Take at least one step, and go on while the steps gain this share of the cost and the goal is in sight."""
        budget, look_ahead = self.assigner.budget, _LOOK_AHEAD
        end = budget.spent + max(self.effort, 1) * (_DESCENT_WORK + _DESCENT_WORK_PER_ROW * len(labels))
        best = self._measured(self.assigner.assign(centres, self.weights, self.limits, offsets, labels), centres)
        ahead = best.centres
        while budget.spent < end and not budget.is_late:
            plan = self.assigner.assign(ahead, self.weights, self.limits, best.plan.offsets, best.plan.labels)
            step, last = self._measured(plan, ahead), best
            best = step if step.beats(last) else last
            if best is step and best.cost - _HOPELESS * (last.cost - best.cost) > goal:
                break
            if best.cost < (1 - least_gain) * last.cost:
                ahead = best.centres + look_ahead * (best.centres - last.centres) if look_ahead else best.centres
            elif ahead is not last.centres:  # Looking ahead has stopped paying.
                ahead, look_ahead = best.centres, 0.0
            else:
                return best._replace(plan=best.plan._replace(offsets=plan.offsets), is_settled=best is last)
        return best

    def _shaken(self, best: Limited) -> Limited:
        """Give a few rows to clusters at random, and mend that by exchanges."""
        labels, rows = best.plan.labels.copy(), self.rng.integers(len(self.weights), size=_SHAKEN_ROWS)
        labels[rows] = self.rng.integers(len(best.centres), size=len(rows))
        return self._exchanged(labels, best)

    def _exchanged(self, labels: Labels, near: Limited) -> Limited:
        """Return these labels after exchanges, with the offsets of a partition near them."""
        weights, limits, offsets = self.weights, self.limits, near.plan.offsets
        if not (self.assigner.budget.is_late and limits.are_kept(labels, weights)):
            labels = exchanged(self.assigner, weights, limits, labels, offsets)
        breach = np.abs(limits.breaches(total_weights(labels, weights, len(near.centres)))).sum()
        return self._measured(Plan(labels, weights, labels[:0], offsets), near.centres)._replace(breach=float(breach))

    def _measured(self, plan: Plan, centres: Array) -> Limited:
        return Limited(0.0, *self.assigner.measure(plan, centres), plan)

    def _swap(self, best: Limited) -> tuple[Array, Array]:
        """Move a centre to a row of another cluster, mostly from where offsets are low to where they are high.

        If the clusters' limits differ, two centres may trade places instead.
        """
        centres, offsets, rng = best.centres.copy(), best.plan.offsets.copy(), self.rng
        noise = rng.standard_normal(len(centres))
        is_guided = np.ptp(offsets[:-1]) > 0 and rng.random() < 2 / 3
        order = np.argsort(offsets[:-1] + 2 * rng.random() * offsets[:-1].std() * noise if is_guided else noise)
        moved, crowded = order[0], order[-1]
        members = np.flatnonzero(best.plan.labels == crowded)
        if not len(members) or (not self.limits.is_uniform and rng.random() < 1 / 2):
            centres[[moved, crowded]] = centres[[crowded, moved]]
        else:
            row = self.assigner.rows[[rng.choice(members)]]
            centres[moved], offsets[moved] = (row.toarray() if sparse.issparse(row) else row)[0], offsets[crowded]
        return centres, offsets
