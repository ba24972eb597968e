"""The ascent raises the prices: it solves against a pool of centres, adds those that then earn more, and repeats.

One number, the `precision`, is the share of the cost that smoothing may blur. It falls as the rounds settle.
"""

from typing import NamedTuple

import numpy as np

from core.bounds.prices import peaks
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.kernels import Terms
from core.bounds.prices.pool import PoolProblem
from core.bounds.prices.scout import CLIMB_STEPS, Peaks, Scout
from core.bounds.prices.tiles import TILE_PASS
from core.bounds.progress import STALL
from core.rows.arrays import Array
from core.runtime.budget import CALL, Budget
from core.runtime.threads import Workers

_FIRST_PRECISION = 0.03
_SHARPENING = 0.4  # The precision falls by this factor after a round that gains and misses less than it.
_FINEST = 0.005  # Of the gap, or of twenty tolerances: more precision changes nothing.
_BARRIER = 0.6  # μ times the pool's size, over the precision times the cost.
_NEWTON_TOLERANCE = 0.03  # In the same unit.
# Among many rows a band ε blurs the bound by about ε², but among few by about ε. Wide bands need smaller pools.
_BAND_AMONG_MANY, _BAND_AMONG_FEW, _FEW_ROWS = 2.0, 100.0, 20
_WEAKEST_PULL = 0.3  # κ times a price's size.
_POOL_PER_CLUSTER, _SPARE_POOL = 5, 40
_IN_USE = 0.02  # A centre with this share or more makes room for one more in the pool.
_NEW_PER_CLUSTER, _SPARE_NEW = 5, 20
_ALIKE = 0.3  # A new centre is dropped if one nearby earns all but this part of its excess.
_SEEDS_PER_CLUSTER = 10
_SMOOTH_ROWS = 400  # With more rows in a cluster the profit has few peaks, and fewer climbs find them.
_PATIENCE = 10  # Rounds in a row that each close no more than `STALL` of the gap.


class Candidate(NamedTuple):
    """These are tiled prices to be proved, the level that the pool earns at them, and the bound that they may give."""

    prices: Array
    level: float
    estimated_bound: float


class Ascent:
    def __init__(self, frame: Frame, incumbent: Incumbent, prices: Array, budget: Budget, workers: Workers) -> None:
        self.scout = scout = Scout(frame, incumbent, prices, budget, workers)
        self._frame, self._budget, self._workers, self.n_clusters = frame, budget, workers, incumbent.n_clusters
        self._tiles, self.prices = scout.tiles, scout.tiles.tiled(prices)
        # The mean price in each row's cluster. Bands and steps are measured against it.
        self._usual = scout.tiles.tiled((incumbent.totals(prices) / incumbent.masses)[incumbent.labels])
        self._rows_each = len(prices) / self.n_clusters
        self.precision, self._pull, self._idle = _FIRST_PRECISION, 1.0, 0
        self.centres, self.shares = incumbent.centres, np.ones(self.n_clusters)
        self._slacks = np.zeros(self.n_clusters)
        self.best = Candidate(self.prices, 0.0, -np.inf)
        self._pool_value = -np.inf  # The bound if no centre earned more than the pool's heavy ones.
        self._admit(scout.climb(self.prices, scout.seeds(_SPARE_NEW + _NEW_PER_CLUSTER * self.n_clusters), 1), 0.0)

    @property
    def has_stalled(self) -> bool:
        return self._idle >= _PATIENCE

    @property
    def cost(self) -> float:
        """Return the cost of the best partition known."""
        return self.scout.incumbent.cost

    @property
    def gap(self) -> float:
        """Return the gap that the best prices are estimated to leave."""
        return 1 - self.best.estimated_bound / self.cost

    def suggests_cheaper(self, tol: float) -> bool:
        """If the pool's own bound stays below the cost, its shares describe something cheaper than the partition."""
        return 1 - self._pool_value / self.cost > max(tol, self.precision / 10)

    def round(self, tol: float) -> None:
        cost, anchor = self.cost, self.prices
        band, sizes = self._solve_pool()
        pool = self.scout.climb(self.prices, self.centres, 0)
        level = float(np.average(pool.profits, weights=self.shares**2))
        found = self._look_around()
        candidate = self._candidate(self.prices, level, found)
        self._pool_value = self._value(self.prices, level)
        is_progress = candidate.estimated_bound > self.best.estimated_bound + STALL * (cost - candidate.estimated_bound)
        self._idle = 0 if is_progress else self._idle + 1
        self._keep_if_best(candidate)
        if cost - self._pool_value < self.precision * cost:
            self._try_proving_prices(band, found)
        miss = np.maximum(self._excesses(found, level) - self._excesses(pool, level), 0).sum() / cost
        gain = self._pull * float(np.vdot(self._tiles.weights / sizes, (self.prices - anchor) ** 2)) / cost
        self._admit(found, level)

        # As in a trust region: pull harder if new centres took back more than the step gained.
        if miss > max(2 * gain, self.precision):
            self._pull *= 2
        elif miss < max(gain, self.precision / 2):
            self._pull = max(self._pull / 2, _WEAKEST_PULL)
        if miss < self.precision and 3 * gain < self.precision:
            finest = _FINEST * max(20 * tol, self.gap)
            self.precision = min(max(_SHARPENING * self.precision, finest), _FIRST_PRECISION)
        self._budget.spend(50 * CALL + 40 * TILE_PASS * len(anchor))

    def correct(self, candidate: Candidate, starts: Array) -> None:
        """Climb from these centres at the candidate's prices.

        If that lowers its estimated bound, the peaks join the pool and the ascent is ready to go on.
        """
        found, cost = self.scout.climb(candidate.prices, starts, 3 * CLIMB_STEPS), self.cost
        corrected = self._candidate(candidate.prices, candidate.level, found)
        if corrected.estimated_bound < self.best.estimated_bound - 1e-11 * cost:
            self._admit(found, candidate.level)
            self.best, self._idle = corrected, 0
            self.precision = max(
                self.precision, min(self._excesses(found, candidate.level).sum() / cost, _FIRST_PRECISION)
            )

    def adopt(self, incumbent: Incumbent) -> None:
        self.scout.incumbent, self._idle = incumbent, 0
        self._add(incumbent.centres)

    def _solve_pool(self) -> tuple[Array, Array]:
        """Move the prices, shares and slacks. Return the band, and the size of each price."""
        order = np.argsort(self.centres[:, 0], kind="stable")
        self.centres, shares = self.centres[order], self.shares[order] * (self.n_clusters / self.shares.sum())
        cost, root = self.cost, np.sqrt(self.precision)
        sizes = (self.prices + self._usual) / 2 + 1e-9 * cost / self._frame.weights.sum()
        crowding = np.sqrt(max(self._rows_each / _FEW_ROWS, 1))
        band = min(_BAND_AMONG_MANY * root, _BAND_AMONG_FEW * self.precision * crowding) * sizes
        reach = self.prices + band + 2 * root * sizes  # A price seldom rises by more in one round.
        terms = Terms(anchor=self.prices, pull=self._pull / sizes, band=band)
        mu = _BARRIER * self.precision * cost / len(shares)
        problem = PoolProblem(self._tiles, self.centres, terms, reach, mu, self._budget, self._workers)
        slacks = np.where(self._slacks[order] > 0, self._slacks[order], mu / shares)
        point, self._slacks = problem.solve(shares, slacks, _NEWTON_TOLERANCE * self.precision * cost)
        self.shares, self.prices = point.shares, np.clip(point.prices, 0, self._frame.highest_price)
        return band, sizes

    def _look_around(self) -> Peaks:
        """Climb from the pool's heavy centres, from near all of them, and from seeds."""
        scout, effort = self.scout, np.clip(_SMOOTH_ROWS / self._rows_each, 0.2, 1)
        ranked = self.centres[np.argsort(-self.shares, kind="stable")]
        heavy = ranked[: int(effort * 4 * self.n_clusters) + _SPARE_NEW]
        near = ranked[: int(effort * len(ranked)) + 1]
        seeds = scout.seeds(int(effort * _SEEDS_PER_CLUSTER * self.n_clusters) + _SPARE_NEW)
        return scout.climb(self.prices, np.vstack([heavy, scout.jittered(near), scout.jittered(near), seeds]))

    def _try_proving_prices(self, band: Array, found: Peaks) -> None:
        tiles = self._tiles
        flat, level = self.scout.incumbent.proving_prices(tiles.flat(self.prices), tiles.flat(band))
        prices = tiles.tiled(flat)
        highest = found.centres[np.argsort(-found.profits)[: len(self.centres)]]
        candidate = self._candidate(prices, level, self.scout.climb(prices, np.vstack([highest, self.centres]), 2))
        self._keep_if_best(candidate)

    def _keep_if_best(self, candidate: Candidate) -> None:
        if candidate.estimated_bound > self.best.estimated_bound:
            self.best = candidate

    def _value(self, prices: Array, level: float) -> float:
        return float(np.vdot(self._tiles.weights, prices)) - self.n_clusters * level

    def _candidate(self, prices: Array, level: float, found: Peaks) -> Candidate:
        """Peaks above the level cost a higher level, or a repair, which takes about twice their excesses."""
        excesses = self._excesses(found, level)
        loss = min(2 * excesses.sum(), len(excesses) * excesses.max())
        return Candidate(prices, level, self._value(prices, level) - loss)

    def _excesses(self, found: Peaks, level: float) -> Array:
        """Return the most that a centre earns above the level, in the region of each of the incumbent's clusters."""
        excesses = np.zeros(self.n_clusters)
        is_above = found.profits > level
        np.maximum.at(excesses, self.scout.incumbent.owners(found.centres[is_above]), found.profits[is_above] - level)
        return excesses

    def _admit(self, found: Peaks, level: float) -> None:
        """Drop the pool's lightest centres, and add the best of these that differ from the rest."""
        room = _POOL_PER_CLUSTER * self.n_clusters + _SPARE_POOL + np.count_nonzero(self.shares > _IN_USE)
        kept = np.argsort(-self.shares, kind="stable")[:room]
        self.centres, self.shares, self._slacks = self.centres[kept], self.shares[kept], self._slacks[kept]
        blur = self.precision * self.cost / self.n_clusters
        order = np.argsort(-found.profits, kind="stable")[: np.count_nonzero(found.profits > max(level - blur, 0))]
        centres, profits, masses = (values[order] for values in found)
        radii = _ALIKE * np.maximum(profits - level, blur) / masses  # At the distance δ, a centre earns mass·δ² less.
        quotas = np.full(self.n_clusters, _NEW_PER_CLUSTER + _SPARE_NEW // self.n_clusters)
        owners = self.scout.incumbent.owners(centres)
        self._add(centres[peaks.distinct(np.vstack([self.centres, centres]), len(kept), radii, owners, quotas)])

    def _add(self, centres: Array) -> None:
        share = _IN_USE * min(1, 10 * np.sqrt(self.precision))
        self.centres = np.vstack([self.centres, centres])
        self.shares = np.r_[self.shares, np.full(len(centres), share)]
        self._slacks = np.r_[self._slacks, np.zeros(len(centres))]
