"""The price bound's entry points, and the order of its work: raise the prices, search the boxes, and repeat."""

from dataclasses import dataclass, replace

import numpy as np

from core.bounds.bound import Bound
from core.bounds.prices.ascent import Ascent, Offer
from core.bounds.prices.draws import Rounding
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.level import MARGIN, Level, estimate_work, prove_level
from core.rows.arrays import Array, Labels
from core.rows.partition import Partition
from core.runtime.budget import ASCENT_COORDINATE, ASCENT_DIMENSION, Budget, box_visit
from core.runtime.threads import Workers, workers
from core.search.large import descend_all
from core.search.solution import Solution

_FEWEST_PASSES = 64  # With D effective dimensions, no search has been seen to visit a row fewer than 64·2^D times.
_MOST_CLUSTERS = 1000  # The pool's band grows as K^1.5 at the least.
_ASCENT_SHARE = 0.65  # Of the work that is left; the rest is kept for the proof.
_AIM = 0.6  # The ascent stops at this share of the tolerance, and leaves the rest to the proof.
_ROUNDING_EVERY = 4  # Rounds.
_MOST_ATTEMPTS, _MOST_REPAIRS = 12, 8
_CLOSE_ENOUGH = 0.004  # A search may give up this share of the gap, and repairs as much again.
_LEAST_MARGIN = 2e-10  # Of the cost: above the rounding allowance, and below what a proof may lose.
_CHEAP_SEARCH = 0.1  # Work. A dearer search gets more climbs first, since a peak that it finds makes it void.
_EXPLORATION = 0.03  # Of that search's work.
_SURELY_CHEAP_AXES = 3
_NARROW_PROBE, _WIDE_PROBE = 4, 24  # Estimates from these many boxes are right to about 100 times and 3 times.
_CAUTION = 1.7  # Most estimates are too low, since the rare boxes that hold most of the work go unseen.
_CONCESSIONS = (0.0, 5e-3, 3e-2)  # The gap that is given up, in turn, to bring a search within the budget.
_LAST_CONCESSIONS = (0.1, 0.25)  # Only with more clusters than axes, where the low-rank bound says even less.


@dataclass(frozen=True)
class PriceBound:
    """A proved bound in the rows' unit, with its prices, and the best partition met.

    It is final if it is within the tolerance or as high as prices go, which no low-rank bound can pass.
    """

    value: float
    prices: Array
    labels: Labels
    is_final: bool


def is_within_reach(partition: Partition, scatters: Array, work: float) -> bool:
    """False where even a lucky ascent and search would cost more. `scatters` are along the residuals' own axes."""
    n_samples, n_features = partition.data.shape
    ascent = n_samples * (min(n_samples, n_features) + 4) * ASCENT_COORDINATE
    if partition.n_clusters > _MOST_CLUSTERS or ascent > work:
        return False
    spreads = np.sqrt(np.maximum(scatters, 0))
    dimensions = min(spreads.sum() ** 2 / (spreads @ spreads), 100)
    search = _FEWEST_PASSES * 2**dimensions * n_samples * box_visit(len(spreads))
    return bool(ascent + max(search, n_samples * dimensions**2 * ASCENT_DIMENSION) <= work)


def raise_prices(
    partition: Partition, tol: float, budget: Budget, first_prices: Array | None = None
) -> tuple[Bound, bool]:
    """The best bound within the budget, from a partition that may be a poor one, and whether it is final."""
    with workers() as threads:
        frame = Frame(partition.data, partition.weights, partition.unit)
        if len(frame.points) < partition.n_clusters:
            return Bound(0.0), False
        start = descend_all(frame.points, frame.weights, frame.place(partition.means), budget, threads)
        budget.spend(start.work)
        if not frame.resolves(start):
            return Bound(0.0, None, start.labels[frame.kinds]), False
        prices = None if first_prices is None else frame.own_prices(first_prices)
        found = _Prover(frame, start, tol, budget, threads, prices).run()
    return Bound(found.value, found.prices[frame.kinds], found.labels[frame.kinds]), found.is_final


def check_prices(partition: Partition, given: Array, tol: float, budget: Budget) -> Bound:
    """The bound of prices in the data's unit, to within `tol`. The partition only suggests where profits are high."""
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


class _Prover:
    def __init__(
        self, rows: Frame, start: Solution, tol: float, budget: Budget, workers: Workers, first_prices: Array | None
    ) -> None:
        self._rows, self._tol, self._budget, self._workers = rows, tol, budget, workers
        incumbent = Incumbent(rows, start.labels)
        self._n_clusters, self._value = incumbent.n_clusters, 0.0
        self._prices = incumbent.first_prices() if first_prices is None else first_prices
        self._ascent = Ascent(rows, incumbent, self._prices, budget, workers)
        self._rounding = Rounding(rows, self._ascent, start, budget, workers)
        self._search_work: float | None = None
        self._concession = 0.0  # What the level is raised by, to bring the search within the budget.

    @property
    def _cost(self) -> float:
        return self._rounding.best.cost

    def run(self) -> PriceBound:
        ascent, budget = self._ascent, self._budget
        for _ in range(_MOST_ATTEMPTS):
            self._ascend(budget.part(_ASCENT_SHARE * budget.left, _ASCENT_SHARE))
            offer, is_settled = ascent.best, ascent.has_stalled
            if not offer.hope > 0 or not self._prove(offer) or self._is_as_hoped(offer) or budget.is_spent:
                break
        is_final = self._value >= (1 - self._tol) * self._cost or (is_settled and self._is_as_hoped(offer))
        return PriceBound(self._value, self._prices, self._rounding.best.labels, is_final)

    def _ascend(self, part: Budget) -> None:
        ascent, end, rounds = self._ascent, self._budget.spent + part.left, 0

        def is_over() -> bool:
            return ascent.best.hope >= (1 - _AIM * self._tol) * self._cost or part.is_late or self._budget.spent >= end

        while not (is_over() or ascent.has_stalled):
            ascent.round(self._tol)
            rounds += 1
            self._budget.announce(f"raising prices, gap near {np.clip(1 - ascent.best.hope / self._cost, 0, 1):.2%}")
            # If the pool's own bound stays below the cost, its shares describe something cheaper than the partition.
            has_gap = 1 - ascent.pool_value / self._cost > max(self._tol, ascent.precision / 10)
            if has_gap and not is_over() and (rounds % _ROUNDING_EVERY == 0 or ascent.has_stalled):
                self._rounding.round()
                if ascent.has_stalled and not self._is_out_of_reach(ascent.best):
                    spare = self._budget.left - _CAUTION * (self._search_work or 0.0)
                    self._rounding.polish(part.part(min(end - self._budget.spent, spare)))

    def _is_as_hoped(self, offer: Offer) -> bool:
        gap = self._cost - self._value
        return gap <= max(self._tol * self._cost, (1 + 2 * _CLOSE_ENOUGH) * (self._cost - offer.hope))

    def _is_spoilt(self, offer: Offer) -> bool:
        """Whether the peaks found since the offer was made call for more ascent, and not for a repair alone."""
        gap = self._cost - self._ascent.best.hope
        return gap > max(_AIM * self._tol * self._cost, (1 + _CLOSE_ENOUGH) * (self._cost - offer.hope))

    def _margin(self, offer: Offer) -> float:
        """What the level may lie above the peaks. A search is the cheaper for it."""
        gap, cost = self._cost - offer.hope, self._cost
        return max((self._tol * cost - gap) / 2, _CLOSE_ENOUGH * gap, _LEAST_MARGIN * cost) / self._n_clusters

    def _hoped_level(self, offer: Offer) -> float:
        income = float(np.vdot(self._ascent.scout.tiles.weights, offer.prices))
        return (income - offer.hope) / self._n_clusters + self._margin(offer)

    def _is_out_of_reach(self, offer: Offer) -> bool:
        if self._search_work is None:
            self._search_work = self._plan_search(offer)
        return self._search_work > self._budget.left

    def _plan_search(self, offer: Offer) -> float:
        """The work of a search. Sets the concession."""
        rows, budget, level = self._rows, self._budget, self._hoped_level(offer)
        if rows.points.shape[1] <= _SURELY_CHEAP_AXES:
            return 0.0
        prices = self._ascent.scout.tiles.flat(offer.prices)
        work = estimate_work(rows, prices, level, _NARROW_PROBE, budget)
        concessions = _CONCESSIONS + (_LAST_CONCESSIONS if self._n_clusters > rows.points.shape[1] else ())
        for gap in concessions if budget.left / 100 < work < 10 * budget.left else ():
            self._concession = gap * self._cost / self._n_clusters
            work = estimate_work(rows, prices, level + self._concession, _WIDE_PROBE, budget)
            if not budget.left < _CAUTION * work < 10 * budget.left:
                break
        return _CAUTION * work

    def _prove(self, offer: Offer) -> bool:
        """Search the boxes at these prices, or find what is wrong with them. False if another try cannot help."""
        ascent, budget = self._ascent, self._budget
        budget.announce(f"proving a gap near {max(1 - offer.hope / self._cost, 0):.2%}")
        if self._is_out_of_reach(offer):
            return False
        work = self._search_work or 0.0
        if work <= _CHEAP_SEARCH:
            return self._search_and_repair(offer)

        can_repeat, level = budget.left > 3 * work, self._hoped_level(offer) + self._concession
        starts = ascent.scout.explore(offer.prices, ascent.centres, _EXPLORATION * work)
        if ascent.correct(offer, starts) > level:
            if can_repeat and self._is_spoilt(offer):
                return True
            offer = replace(offer, prices=ascent.scout.repaired(offer.prices, offer.level, starts))
        proof = self._search(offer, level, surveys=can_repeat, gives_up=can_repeat)
        return bool(len(proof.peaks)) and ascent.correct(offer, proof.peaks) > level

    def _search_and_repair(self, offer: Offer) -> bool:
        """Where a search is cheap, it is the surest way to find the peaks that the climbs have missed."""
        ascent, level = self._ascent, offer.level + self._margin(offer) + self._concession
        for _ in range(_MOST_REPAIRS):
            proof = self._search(offer, level, surveys=True, gives_up=False)
            if not len(proof.peaks) or self._is_as_hoped(offer) or self._budget.is_spent:
                return bool(len(proof.peaks))
            ascent.correct(offer, proof.peaks)
            had_met_goal = offer.hope > (1 - self._tol) * self._cost
            if (had_met_goal and self._is_spoilt(offer)) or (self._search_work or 0.0) > _CHEAP_SEARCH:
                break
            offer = replace(offer, prices=ascent.scout.repaired(offer.prices, offer.level, proof.peaks))
        return True

    def _search(self, offer: Offer, level: float, surveys: bool, gives_up: bool) -> Level:
        before, prices = self._budget.spent, self._ascent.scout.tiles.flat(offer.prices)
        proof = prove_level(self._rows, prices, level, self._budget, self._workers, surveys, gives_up)
        spent = self._budget.spent - before
        self._search_work = spent if proof.is_complete else max(spent, self._search_work or 0.0)
        value = self._rows.bound(prices, proof.value, self._n_clusters)
        if value > self._value:
            self._value, self._prices = value, prices
        return proof
