"""The best prices against a fixed pool of centres are found by primal-dual Newton steps on the centres' shares.

The shares y ≥ 0 sum to K, and are a fractional clustering. With the hinge h smoothed over a band ε, and each price
pulled towards its last value λ⁰,

    Φ(y) = Σ_i w_i max_λ [λ − Σ_j y_j h(λ − d_ij) − κ_i (λ − λ⁰_i)²/2]

is convex, and its gradient is minus the centres' profits. At the minimum of Φ − μ Σ log y, centre j earns μ/y_j
less than a common level. Only centres that share rows are coupled, so the Hessian is banded.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs

from core.bounds.prices import kernels
from core.bounds.prices.kernels import Terms
from core.bounds.prices.tiles import TILE_PASS, WIDTH, Tiles
from core.rows.arrays import Array
from core.runtime.budget import CALL, FLOP, Budget
from core.runtime.threads import Workers

_MOST_STEPS = 8
_MOST_FACTORISATIONS = 4  # For one step.
_MOST_BACKTRACKS = 8
_KEPT = 0.1  # No step takes a share below this part of itself.
_SLACK_DRIFT = 30.0  # A slack stays within this factor of μ/y.


class Point(NamedTuple):
    shares: Array
    merit: float
    profits: Array
    prices: Array
    slopes: Array


class PoolProblem:
    """`centres` must be sorted along the first axis, which keeps the band narrow."""

    def __init__(
        self, tiles: Tiles, centres: Array, terms: Terms, reach: Array, mu: float, budget: Budget, workers: Workers
    ) -> None:
        self._tiles, self._terms, self._mu, self._budget, self._workers = tiles, terms, mu, budget, workers
        self._lists = kernels.within_reach(tiles.arrays, reach, reach.max(axis=1), centres)
        starts, members, _ = self._lists
        reached = np.flatnonzero(np.diff(starts))
        self._span = 1 + int((members[starts[reached + 1] - 1] - members[starts[reached]]).max(initial=0))
        budget.spend(5 * CALL + TILE_PASS * centres.shape[1] * (starts[-1] + len(centres) * len(reach) / WIDTH))

    def solve(self, shares: Array, slacks: Array, tolerance: float) -> tuple[Point, Array]:
        """Step until Newton's decrement is below `tolerance`. A slack is how far a profit is below the level."""
        point = self.evaluate(shares, self._terms.anchor)
        for _ in range(_MOST_STEPS):
            shares = point.shares
            slacks = np.clip(slacks, self._mu / shares / _SLACK_DRIFT, self._mu / shares * _SLACK_DRIFT)
            step, slacks, decrement = self._direction(point, slacks)
            for length in 3.0 ** -np.arange(_MOST_BACKTRACKS):
                moved = np.maximum(shares + length * step, _KEPT * shares)
                trial = self.evaluate(moved * (shares.sum() / moved.sum()), point.prices)
                if trial.merit < point.merit or not decrement > 0:
                    break
            if not trial.merit < point.merit:
                break
            point, slacks = trial, slacks + length * (self._mu / shares - slacks - slacks / shares * step)
            if decrement < tolerance or self._budget.is_late:
                break
        return point, slacks

    def evaluate(self, shares: Array, guess: Array) -> Point:
        prices = guess.copy()
        slopes = np.empty_like(guess)
        weights = self._tiles.weights
        value, profits, passes = self._workers.sum_rows(
            kernels.respond, weights.size, self._lists, weights, self._terms, shares, prices, slopes
        )
        self._budget.spend(2 * CALL + 2 * TILE_PASS * passes)
        return Point(shares, value - self._mu * float(np.log(shares).sum()), profits, prices, slopes)

    def hessian(self, point: Point) -> Array:
        shares, _, _, prices, slopes = point
        band, products = self._workers.sum_rows(
            kernels.curvature, prices.size, self._lists, self._terms, prices, slopes, len(shares), self._span
        )
        self._budget.spend(CALL + 2 * TILE_PASS * self._lists.starts[-1] + 2 * WIDTH * FLOP * products)
        return band

    def _direction(self, point: Point, slacks: Array) -> tuple[Array, Array, float]:
        """Return Newton's step. Where it would take shares far below zero, raise their slacks and solve again."""
        shares, band = point.shares, self.hessian(point)
        diagonal = band[:, 0] * (1 + 1e-12)
        residual = point.profits + self._mu / shares
        residual -= residual @ shares / shares.sum()
        for _ in range(_MOST_FACTORISATIONS):
            used, band[:, 0] = slacks, diagonal + slacks / shares
            root, failure = dpbtrf(band.T, lower=1)
            self._budget.spend(4 * CALL + FLOP * len(shares) * self._span * (self._span + 200))
            if failure:
                return np.zeros_like(shares), slacks, 0.0
            free, level = dpbtrs(root, np.array([residual, np.ones_like(shares)]).T, lower=1)[0].T
            step = free - level * (free.sum() / level.sum())
            overshoot = np.maximum(-step - (1 - _KEPT) * shares, 0)
            if overshoot**2 @ diagonal < residual @ step:
                break
            slacks = slacks * np.maximum(-step / ((1 - 2 * _KEPT) * shares), 1) ** 1.5
        return step, used, float(residual @ step)
