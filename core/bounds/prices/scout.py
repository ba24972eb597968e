"""The scout finds centres that earn much at given prices, by climbs from well-chosen starts."""

from typing import NamedTuple

import numpy as np

from core.bounds.prices import peaks
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.tiles import TILE_PASS, Tiles
from core.rows.arrays import Array
from core.runtime.budget import CALL, Budget
from core.runtime.threads import Workers

CLIMB_STEPS = 8

_JITTER = 0.5  # The longest random step from a known centre, in radii of its cluster.
_TOWARDS_CENTRE = 0.7  # A seed lies up to this share of the way from its row to a centre.
_WORTH_THREADS = 3e6  # Coordinates times steps, below which handing work to a thread costs more than it saves.
_JOBS = 8


class Peaks(NamedTuple):
    centres: Array
    profits: Array
    masses: Array  # The weight of the rows that pay each.


class Scout:
    """Prices are tiled, as `tiles` does it."""

    def __init__(self, frame: Frame, incumbent: Incumbent, prices: Array, budget: Budget, workers: Workers) -> None:
        self.incumbent = incumbent
        self.tiles = Tiles(frame.points, frame.weights)
        self.rng = np.random.default_rng(0)
        self._frame, self._budget, self._workers = frame, budget, workers
        self._chances = np.cumsum(frame.weights * prices)
        self._first_prices = prices
        budget.spend(2 * CALL * len(self.tiles.weights))

    def climb(self, prices: Array, starts: Array, steps: int = CLIMB_STEPS, max_profit: float = np.inf) -> Peaks:
        """With a `max_profit`, the prices are lowered in place wherever a climb ends above it."""
        tiles, centres = self.tiles, starts.copy()
        arguments = (tiles.arrays, prices, prices.max(axis=1))
        is_shared = max_profit == np.inf and tiles.points.size * (steps + 1) * len(starts) > _WORTH_THREADS
        jobs = np.array_split(centres, _JOBS if is_shared else 1)
        profits, masses, visits = zip(
            *self._workers.map(lambda job: peaks.climb(*arguments, job, steps, max_profit), jobs), strict=True
        )
        self._budget.spend(len(jobs) * CALL + TILE_PASS * sum(visits) * (1 + centres.shape[1]) / (1 + is_shared))
        return Peaks(centres, np.concatenate(profits), np.concatenate(masses))

    def seeds(self, count: int) -> Array:
        """Draw places between a row, drawn by its price or uniformly, and one of the centres nearest to it."""
        rng, points, neighbours = self.rng, self._frame.points, self.incumbent.neighbours
        chosen = np.searchsorted(self._chances, rng.random(count) * self._chances[-1])
        chosen[: count // 3] = rng.integers(len(points), size=count // 3)
        towards = self.incumbent.centres[neighbours[chosen, rng.integers(neighbours.shape[1], size=count)]]
        return points[chosen] + _TOWARDS_CENTRE * rng.random((count, 1)) * (towards - points[chosen])

    def jittered(self, centres: Array) -> Array:
        incumbent = self.incumbent
        radii = np.sqrt(incumbent.totals(self._first_prices) / incumbent.masses / centres.shape[1])
        lengths = _JITTER * radii[incumbent.owners(centres)] * self.rng.random(len(centres))
        return centres + self.rng.standard_normal(centres.shape) * lengths[:, None]

    def explore(self, prices: Array, known: Array, work: float) -> Array:
        """Return the highest peaks that about this much work finds, from anywhere and near the best so far."""
        end = self._budget.spent + work
        count = 200 + 10 * self.incumbent.n_clusters
        best = known
        while self._budget.spent < end and not self._budget.is_late:
            near_best = self.jittered(best[self.rng.integers(len(best), size=count)])
            centres, profits, _ = self.climb(prices, np.vstack([best, near_best, self.seeds(count)]))
            best = centres[np.unique(-np.round(profits / (profits.max() or 1.0), 9), return_index=True)[1][:count]]
        return np.vstack([best, known])

    def repaired(self, prices: Array, level: float, starts: Array) -> Array:
        """Return the prices, lowered wherever a climb from these centres ends above the level.

        That costs the bound each excess once, where a higher level would cost it the largest K times.
        """
        starts, profits, _ = self.climb(prices, starts)
        prices = prices.copy()
        self.climb(prices, starts[np.argsort(-profits)[: np.count_nonzero(profits > level)]], max_profit=level)
        return prices
