"""The price bound works in three steps: it raises the prices, proves the level, and repairs the prices."""

from dataclasses import replace

import numpy as np

from core.bounds.attempt import Attempt
from core.bounds.bound import Bound
from core.bounds.low_rank.bound import has_residuals
from core.bounds.options import BoundOptions
from core.bounds.prices.ascent import Ascent, Offer
from core.bounds.prices.draws import Draws
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.level import MARGIN, prove_level
from core.bounds.prices.reach import is_within_reach, may_overrun, search_work
from core.bounds.problem import Problem, Shape
from core.bounds.work import PROOF_WORK
from core.rows.arrays import Array
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers
from core.search.descended import local_minimum

_ASCENT_SHARE = 0.65  # Of the work that is left; the rest is kept for the proof.
_PROBE_SHARE = 0.1  # After so much of it, a search that is far out of reach can be told.
_EARLY_MARGIN = 5e-3  # Of the cost, since the prices are still rough then.
_ROUGH_MARGIN = 0.01  # Of the cost. Proving that takes about a tenth of the work of a tight level.
_AIM = 0.6  # The ascent stops at this share of the tolerance, and leaves the rest to the proof.
_MOST_ATTEMPTS, _MOST_REPAIRS = 12, 8
_CLOSE_ENOUGH = 0.004  # A search may give up this share of the gap, and repairs as much again.
_LEAST_MARGIN = 2e-10  # Of the cost: above the roundoff allowance, and below what a proof may lose.
_NEAR_HOPE = 1.5  # Times the gap that the prices hoped for. Within it, no other bound will do much better.
_CHEAP_SEARCH = 0.1  # Work. A dearer search gets more climbs first, since a peak that it finds makes it void.
_EXPLORATION = 0.03  # Of that search's work.


def quota(shape: Shape, options: BoundOptions) -> float:
    """Pay for a proof on small data, and for about 30 rounds of the ascent on large data."""
    return options.effort * (PROOF_WORK + 2e-5 * shape.n_rows)


def expected_gap(attempt: Attempt[Problem]) -> float:
    problem = attempt.problem
    if not has_residuals(attempt):
        return np.inf
    return (
        0.0 if is_within_reach(problem.partition, lambda: problem.residuals.principal_axes[0], attempt.work) else np.inf
    )


def prove(attempt: Attempt[Problem]) -> Bound:
    return raise_prices(attempt.problem.partition, attempt.options.tol, attempt.budget, attempt.problem.first_prices)


def raise_prices(partition: Partition, tol: float, budget: Budget, first_prices: Array | None = None) -> Bound:
    """Return the best price bound within the budget, and whether it is final.

    The partition may be a poor one. A final bound is within the tolerance, or as high as any prices can make it.
    """
    with workers() as threads:
        frame = Frame(partition.data, partition.weights, partition.unit)
        if len(frame.points) < partition.n_clusters:
            return Bound()
        start = local_minimum(frame.points, frame.weights, frame.place(partition.means), budget, threads)
        budget.spend(start.work)
        if not frame.resolves(start):
            return Bound(labels=start.labels[frame.kinds])
        incumbent = Incumbent(frame, start.labels)
        prices = incumbent.first_prices() if first_prices is None else frame.own_prices(first_prices)
        ascent = Ascent(frame, incumbent, prices, budget, threads)
        draws = Draws(frame, ascent, start, budget, threads)

        best, is_final, work = Bound(0.0), False, 0.0
        for attempt in range(_MOST_ATTEMPTS):
            if not _raise(frame, ascent, draws, tol, budget, probes=attempt == 0):
                break
            offer, is_settled = ascent.best, ascent.has_stalled
            if not attempt and may_overrun(frame, ascent.n_clusters, budget.left):
                best = _rough_bound(frame, ascent, budget, threads)
            work = work or search_work(frame, ascent, _margin(offer, ascent, tol), budget)
            if work > budget.left:
                break
            proved, work, can_improve = _prove_and_repair(frame, ascent, work, tol, budget, threads)
            best = max(best, proved, key=lambda bound: bound.value)
            gap = ascent.cost - best.value
            is_final = gap <= tol * ascent.cost or (is_settled and gap <= _NEAR_HOPE * (ascent.cost - offer.hope))
            if gap <= tol * ascent.cost or not (can_improve or (is_settled and draws.polish(tol))):
                break
    return replace(best, labels=draws.best.labels[frame.kinds], converged=is_final)


def prove_given(problem: Problem, given: Array, options: BoundOptions, budget: Budget) -> Bound:
    """Return the bound that the given prices prove, to within `tol`.

    The prices are in the data's unit. The partition only suggests where profits are high.
    """
    partition, tol, budget = problem.partition, options.tol, budget.part(quota(problem.shape, options))
    with workers() as threads:
        frame = Frame(partition.data, partition.weights, partition.unit)
        prices, n_clusters = frame.own_prices(given), partition.n_clusters
        highest = max(
            float(frame.weights @ np.maximum(prices - np.square(frame.points - centre).sum(axis=1), 0))
            for centre in frame.place(partition.means)
        )
        enough = (float(frame.weights @ prices) - (1 - tol / 2) * partition.cost) / n_clusters
        level = prove_level(frame, prices, max(highest * (1 + MARGIN), enough), budget, threads)
    return Bound(frame.bound(prices, level.value, n_clusters), prices[frame.kinds])


def _raise(frame: Frame, ascent: Ascent, draws: Draws, tol: float, budget: Budget, probes: bool) -> bool:
    """Raise the prices, and return whether they promise a positive bound.

    The ascent ends when the promised bound is high enough, when it stalls with no cheaper partition in sight, or when
    its share of the work is spent. If `probes` is set, it gives up early when the proof would be far too expensive.
    """
    part, at_start = budget.part(np.inf, _ASCENT_SHARE), budget.left
    while ascent.best.hope < (1 - _AIM * tol) * ascent.cost and not ascent.has_stalled:
        is_over = budget.left <= (1 - _ASCENT_SHARE) * at_start or part.is_late
        if not is_over:
            ascent.round(tol)
            budget.announce(f"raising prices, gap near {np.clip(1 - ascent.best.hope / ascent.cost, 0, 1):.2%}")
        if (is_over or ascent.has_stalled) and ascent.suggests_cheaper(tol) and not budget.is_spent:
            draws.draw()
        if is_over:
            break
        if probes and budget.left < (1 - _PROBE_SHARE) * at_start and ascent.best.hope > 0:
            probes = False
            if search_work(frame, ascent, _EARLY_MARGIN * ascent.cost / ascent.n_clusters, budget) > budget.left:
                return False
    return ascent.best.hope > 0


def _rough_bound(frame: Frame, ascent: Ascent, budget: Budget, threads: Workers) -> Bound:
    """Prove a level well above the peaks. It is cheap, and stands if the tight proof runs out of work."""
    prices, level = ascent.scout.tiles.flat(ascent.best.prices), ascent.best.level
    proof = prove_level(frame, prices, level + _ROUGH_MARGIN * ascent.cost / ascent.n_clusters, budget, threads)
    return Bound(frame.bound(prices, proof.value, ascent.n_clusters), prices[frame.kinds])


def _prove_and_repair(
    frame: Frame, ascent: Ascent, work: float, tol: float, budget: Budget, threads: Workers
) -> tuple[Bound, float, bool]:
    """Search the boxes at the best offer, and lower the prices wherever a peak is found above the level.

    `work` is what a search is expected to take. Returns the bound, the work of the last search, and whether more
    ascent could do better.
    """
    offer, best, scout = ascent.best, Bound(0.0), ascent.scout
    level, peaks = offer.level + _margin(offer, ascent, tol), ascent.centres[:0]
    budget.announce(f"proving a gap near {max(1 - offer.hope / ascent.cost, 0):.2%}")
    if work > _CHEAP_SEARCH:
        peaks = scout.explore(offer.prices, ascent.centres, _EXPLORATION * work)
    for turn in range(_MOST_REPAIRS):
        if len(peaks):
            ascent.correct(offer, peaks)
            # A repair costs the bound the peaks' excesses. If that spoils the offer, it is better to ascend again.
            is_spoilt = not _is_as_hoped(ascent.best.hope, offer, ascent.cost, _AIM * tol)
            is_worth_it = work > _CHEAP_SEARCH or offer.hope > (1 - tol) * ascent.cost
            if (is_spoilt and is_worth_it and budget.left > 3 * work) or (turn and work > _CHEAP_SEARCH):
                break
            offer = replace(offer, prices=scout.repaired(offer.prices, offer.level, peaks))
        before, prices = budget.spent, scout.tiles.flat(offer.prices)
        proof = prove_level(frame, prices, level, budget, threads, surveys=True)
        work, peaks = budget.spent - before, proof.peaks
        if (value := frame.bound(prices, proof.value, ascent.n_clusters)) > best.value:
            best = Bound(value, prices[frame.kinds])
        if not len(peaks) or _is_as_hoped(best.value, offer, ascent.cost, tol) or budget.is_spent:
            return best, work, False
    return best, work, True


def _is_as_hoped(value: float, offer: Offer, cost: float, tol: float) -> bool:
    return cost - value <= max(tol * cost, (1 + 2 * _CLOSE_ENOUGH) * (cost - offer.hope))


def _margin(offer: Offer, ascent: Ascent, tol: float) -> float:
    """Return how far the level may lie above the peaks. A wider margin makes the search cheaper."""
    gap, cost = ascent.cost - offer.hope, ascent.cost
    return max((tol * cost - gap) / 2, _CLOSE_ENOUGH * gap, _LEAST_MARGIN * cost) / ascent.n_clusters
