"""The price bound works in three steps: it raises the prices, proves the level, and repairs the prices."""

from math import inf

import numpy as np

from core.bounds.attempt import PROOF_WORK, Attempt
from core.bounds.options import BoundOptions
from core.bounds.prices.ascent import Ascent, Candidate
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.level import MARGIN, prove_level
from core.bounds.prices.reach import FEW_AXES, is_within_reach, search_work
from core.bounds.problem import Bound, Problem, Shape
from core.bounds.progress import Progress
from core.rows.arrays import Array, Labels
from core.rows.partition import COST_ERROR
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers
from core.search.descents import improved
from core.search.rows import Rows

_ASCENT_SHARE = 0.65  # Of the work that is left; the rest is kept for the proof.
_PROBE_SHARE = 0.1  # After so much of it, a search that is far out of reach can be told.
_ROUGH_MARGIN = 0.01  # Of the cost. Proving that takes a tenth to a half of the work of a tight level.
_AIM = 0.6  # The ascent stops at this share of the tolerance, and leaves the rest to the proof.
_MOST_ATTEMPTS, _MOST_REPAIRS = 12, 8
_CLOSE_ENOUGH = 0.004  # A search may give up this share of the gap, and repairs as much again.
_NEAR_ESTIMATE = 1.5  # Times the gap that the ascent estimated. Within it, no other bound will do much better.
_CHEAP_SEARCH = 0.1  # Work. A dearer search gets more climbs first, since a peak that it finds makes it void.
_EXPLORATION = 0.03  # Of that search's work.


def quota(shape: Shape, options: BoundOptions) -> float:
    """Pay for a proof on small data, and for about 30 rounds of the ascent on large data."""
    return options.effort * (PROOF_WORK + 2e-5 * shape.n_rows)


def expected_gap(attempt: Attempt[Problem]) -> float:
    return 0.0 if attempt.has_residuals and is_within_reach(attempt.problem, attempt.work) else inf


def prove(attempt: Attempt[Problem]) -> Bound:
    """Return the best price bound within the budget, and the best partition met. The given one may be poor."""
    partition = attempt.problem.partition
    with workers() as threads:
        frame = Frame(partition.data, partition.weights, partition.unit)
        if len(frame.points) < partition.n_clusters:
            return Bound()
        labels = _searched(frame, frame.place(partition.means), 0, attempt.budget)
        if not frame.resolves(labels, partition.n_clusters):
            return Bound(labels=labels[frame.kinds])
        return _ColumnGeneration(frame, Incumbent(frame, labels), attempt, threads).run()


def prove_given(problem: Problem, given: Array, options: BoundOptions, budget: Budget) -> Bound:
    """Return the bound that the given prices prove, to within `tol`.

    The prices are in the data's unit. The partition only suggests where profits are high.
    """
    partition, budget = problem.partition, budget.part(quota(problem.shape, options))
    with workers() as threads:
        frame = Frame(partition.data, partition.weights, partition.unit)
        prices = frame.own_prices(given)
        highest = max(
            float(frame.weights @ np.maximum(prices - np.square(frame.points - centre).sum(axis=1), 0))
            for centre in frame.place(partition.means)
        )
        enough = (float(frame.weights @ prices) - (1 - options.tol / 2) * partition.cost) / partition.n_clusters
        level = prove_level(frame, prices, max(highest * (1 + MARGIN), enough), budget, threads)
    return Bound(frame.bound(prices, level.value, partition.n_clusters), prices[frame.kinds])


def _searched(frame: Frame, centres: Array, effort: float, budget: Budget) -> Labels:
    return improved(Rows(frame.points, frame.weights), centres, effort, np.random.default_rng(0), budget).labels


class _ColumnGeneration:
    """This alternates between the ascent and the proof of its best prices, and keeps the highest bound proved."""

    def __init__(self, frame: Frame, incumbent: Incumbent, attempt: Attempt[Problem], threads: Workers) -> None:
        self._frame, self._threads, self._budget = frame, threads, attempt.budget
        self._tol, self._target_gap = attempt.options.tol, attempt.target_gap
        given = attempt.problem.first_prices
        prices = incumbent.first_prices() if given is None else frame.own_prices(given)
        self._ascent = Ascent(frame, incumbent, prices, attempt.budget, threads)
        self._best = Bound()
        self._search_work = 0.0  # What the last search over boxes took, or the first is expected to take.

    def run(self) -> Bound:
        ascent, converged = self._ascent, False
        for turn in range(_MOST_ATTEMPTS):
            if not self._ascend(probes=turn == 0):
                break
            estimated_gap, has_stalled = ascent.gap, ascent.has_stalled
            if turn == 0:
                self._prepare_proof()
            if self._search_work > self._budget.left:
                break
            can_improve = self._prove_and_repair()
            gap = 1 - self._best.value / ascent.cost
            converged = gap <= self._tol or (has_stalled and gap <= _NEAR_ESTIMATE * estimated_gap)
            if gap <= self._tol or not can_improve:
                break
        return self._best._replace(labels=ascent.scout.incumbent.labels[self._frame.kinds], converged=converged)

    def _ascend(self, probes: bool) -> bool:
        """Raise the prices, and return whether they are worth a proof.

        The ascent ends when its estimate is high enough, when it stalls or falls behind its target with no cheaper
        partition in sight, or when its share of the work is spent. If `probes` is set, it also gives up when a probe
        shows that the proof would be too expensive.
        """
        ascent, budget, progress = self._ascent, self._budget, Progress(self._budget.spent)
        share, at_start = budget.part(inf, _ASCENT_SHARE), budget.left
        while ascent.gap > _AIM * self._tol and not ascent.has_stalled:
            work_left = budget.left - (1 - _ASCENT_SHARE) * at_start
            if work_left <= 0 or share.is_late:
                self._round_to_partition()
                break
            ascent.round(self._tol)
            progress.record(budget.spent, ascent.gap)
            budget.announce(f"raising prices, gap near {np.clip(ascent.gap, 0, 1):.2%}")
            if ascent.has_stalled or progress.will_stay_above(self._target_gap, work_left):
                if not self._round_to_partition():
                    break
                progress = Progress(budget.spent)  # The gap so far was partly that of a poor partition.
            if probes and budget.left < (1 - _PROBE_SHARE) * at_start and ascent.gap < 1:
                probes = False
                if search_work(self._frame, ascent, _ROUGH_MARGIN / 2, budget) > budget.left:  # The prices are rough.
                    return False
        return ascent.gap < min(self._target_gap, 1)

    def _round_to_partition(self) -> bool:
        """If the pool describes something cheaper, search from its heaviest centres. Tell whether that gave a gain."""
        frame, ascent, budget = self._frame, self._ascent, self._budget
        if budget.is_spent or not ascent.suggests_cheaper(self._tol):
            return False
        heaviest = ascent.centres[np.argsort(-ascent.shares, kind="stable")[: ascent.n_clusters]]
        labels = _searched(frame, heaviest, 1, budget.part(budget.left / 4))
        if not frame.resolves(labels, ascent.n_clusters):
            return False
        incumbent = Incumbent(frame, labels)
        is_cheaper = incumbent.cost < (1 - 10 * COST_ERROR) * ascent.cost
        if is_cheaper:
            ascent.adopt(incumbent)
        return is_cheaper

    def _prepare_proof(self) -> None:
        """Estimate the work of a tight proof. If it may not end, prove a rough level first, if that is affordable."""
        frame, ascent, budget = self._frame, self._ascent, self._budget
        self._search_work = search_work(frame, ascent, self._margin(), budget)
        may_not_end = frame.points.shape[1] <= FEW_AXES or self._search_work > budget.left
        if may_not_end and search_work(frame, ascent, _ROUGH_MARGIN, budget) <= budget.left:
            self._prove(ascent.best.prices, ascent.best.level + _ROUGH_MARGIN * ascent.cost / ascent.n_clusters)

    def _prove_and_repair(self) -> bool:
        """Prove the best candidate, and lower its prices wherever a peak is found above the level.

        Return whether more ascent could do better.
        """
        ascent, budget = self._ascent, self._budget
        candidate, peaks = ascent.best, ascent.centres[:0]
        level = candidate.level + self._margin() * ascent.cost / ascent.n_clusters
        budget.announce(f"proving a gap near {max(ascent.gap, 0):.2%}")
        if self._search_work > _CHEAP_SEARCH:
            peaks = ascent.scout.explore(candidate.prices, ascent.centres, _EXPLORATION * self._search_work)
        for turn in range(_MOST_REPAIRS):
            if len(peaks):
                ascent.correct(candidate, peaks)
                if self._prefers_ascent(candidate, has_searched=turn > 0):
                    break
                candidate = candidate._replace(prices=ascent.scout.repaired(candidate.prices, candidate.level, peaks))
            before = budget.spent
            peaks = self._prove(candidate.prices, level, surveys=True)
            self._search_work = budget.spent - before
            if not len(peaks) or self._is_as_estimated(self._best.value, candidate, self._tol) or budget.is_spent:
                return False
        return True

    def _prefers_ascent(self, candidate: Candidate, has_searched: bool) -> bool:
        """Tell whether to ascend again. A repair costs the bound the peaks' excesses, and needs another search."""
        ascent, is_dear = self._ascent, self._search_work > _CHEAP_SEARCH
        if is_dear and has_searched:
            return True
        is_spoilt = not self._is_as_estimated(ascent.best.estimated_bound, candidate, _AIM * self._tol)
        was_enough = candidate.estimated_bound > (1 - self._tol) * ascent.cost
        return is_spoilt and (is_dear or was_enough) and self._budget.left > 3 * self._search_work

    def _prove(self, tiled_prices: Array, level: float, surveys: bool = False) -> Array:
        """Search the boxes, keep the bound if it is the highest so far, and return the peaks above the level."""
        frame, prices = self._frame, self._ascent.scout.tiles.flat(tiled_prices)
        proof = prove_level(frame, prices, level, self._budget, self._threads, surveys)
        value = frame.bound(prices, proof.value, self._ascent.n_clusters)
        if value > self._best.value:
            self._best = Bound(value, prices[frame.kinds])
        return proof.peaks

    def _is_as_estimated(self, value: float, candidate: Candidate, tol: float) -> bool:
        cost = self._ascent.cost
        return cost - value <= max(tol * cost, (1 + 2 * _CLOSE_ENOUGH) * (cost - candidate.estimated_bound))

    def _margin(self) -> float:
        """Return the share of the cost that the proof may give up. A wider margin makes the search cheaper."""
        return max((self._tol - self._ascent.gap) / 2, _CLOSE_ENOUGH * self._ascent.gap, 2 * MARGIN)
