"""The best bound that low-rank factors give: a search over the closed form's level, then L-BFGS on every entry."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import minimize, minimize_scalar
from scipy.special import expit

from core.bounds.low_rank.factors import CONE_SLACK, Factors, closed_form, in_cone
from core.bounds.low_rank.residuals import Residuals
from core.bounds.low_rank.spectrum import Spectrum, bound_from
from core.rows.arrays import Array

LEVEL_TRIALS = 6
_FEWEST_TUNING_STEPS = 8
_MOST_GAIN = 10  # Tuning has been seen to divide the gap of the closed form by up to 8.
_SMOOTHING = 0.01  # The temperature of the smoothed eigenvalue sum, as a share of the first gap.


def tune(partition: Residuals, width: int, evaluations: int, rival: float, goes_on: Callable[[float], bool]) -> float:
    """The largest valid bound met in about this many eigenvalue computations.

    `goes_on` hears the best bound after each, and can stop the work. There is no tuning if it could not pass `rival`.
    """
    best = _Best(partition, goes_on)
    # Cancelling the coupling between clusters lowers the level that is needed, towards a K-th of this.
    spread = partition.principal_axes[0][0]
    trials = min(evaluations, LEVEL_TRIALS)
    with suppress(_Stopped):
        minimize_scalar(
            lambda log_level: -best.offer(closed_form(partition, spread * np.exp(log_level), width))[0],
            bounds=(-np.log(2 * partition.n_clusters), np.log(2)),
            options={"maxiter": trials},
        )
        can_pass = 0 < partition.cost - best.bound < _MOST_GAIN * (partition.cost - rival)
        if evaluations - trials >= _FEWEST_TUNING_STEPS and (can_pass or rival <= 0 < partition.cost - best.bound):
            _Tuning(best).run(evaluations - trials)
    return best.bound


class _Stopped(Exception):
    pass


class _Best:
    """Keeps the best of the factors offered, after checking that they are valid."""

    def __init__(self, partition: Residuals, goes_on: Callable[[float], bool] = lambda bound: True) -> None:
        self.partition, self._goes_on = partition, goes_on
        self.bound = -np.inf
        self.factors: Factors = []

    def offer(self, factors: Factors, vectors: bool = False) -> tuple[float, Spectrum]:
        spectrum = Spectrum(self.partition, factors, vectors=vectors)
        bound = bound_from(self.partition, spectrum.total, spectrum.values)
        if bound > self.bound and in_cone(factors):
            self.bound, self.factors = bound, factors
        if not self._goes_on(self.bound):
            raise _Stopped
        return bound, spectrum


class _Tuning:
    """L-BFGS on a smoothed bound. A column (s, f) stands for (√(s² + ‖f‖²), f), which cannot leave the cone."""

    def __init__(self, best: _Best) -> None:
        self._best = best
        self._shapes = [block.shape for block in best.factors]
        partition = best.partition
        self._gap = partition.cost - best.bound
        self._temperature = _SMOOTHING * self._gap
        self._unit = np.sqrt(self._gap / partition.n_clusters) / 3  # L-BFGS's first step has length one.

    def run(self, evaluations: int) -> None:
        start = [block.copy() for block in self._best.factors]
        for block in start:
            slack = block[:, 0] ** 2 - np.square(block[:, 1:]).sum(axis=1)
            block[:, 0] = np.sqrt(slack + 1e-4 * block[:, 0].mean() ** 2)  # At s = 0 the gradient in s vanishes.
        flat = np.concatenate([block.ravel() for block in start]) / self._unit
        options = {"maxfun": evaluations, "maxcor": 8, "ftol": 1e-7, "gtol": 0}
        minimize(self._loss, flat, jac=True, method="L-BFGS-B", options=options)

    def _loss(self, flat: Array) -> tuple[float, Array]:
        partition = self._best.partition
        pieces = np.split(flat * self._unit, np.cumsum([np.prod(shape) for shape in self._shapes])[:-1])
        free = [piece.reshape(shape) for piece, shape in zip(pieces, self._shapes, strict=True)]
        factors = [block.copy() for block in free]
        for block in factors:
            block[:, 0] = (1 + 2 * CONE_SLACK) * np.sqrt(np.einsum("sji,sji->si", block, block) + 1e-280)
        spectrum = self._best.offer(factors, vectors=True)[1]
        leading_sum, occupations = _smoothed_sum(spectrum.values, partition.n_clusters - 1, self._temperature)

        # The gradient in B is Z = YYᵀ, so that in F_ab is 2·F_ba Z_ba.
        count = max(int(np.sum((occupations > 1e-6) & (spectrum.values > 1e-3 * self._temperature))), 1)
        roots = [
            np.column_stack([own / np.sqrt(partition.total_mass), part * np.sqrt(occupations[-count:])])
            for own, part in zip(partition.roots, spectrum.leading_vectors(count), strict=True)
        ]
        moments = np.vstack([block @ root for block, root in zip(spectrum.blocks, roots, strict=True)])
        shares = np.split(2 * moments[spectrum.partners], partition.n_clusters)
        gradients = []
        for share, root, variables, block in zip(shares, roots, free, factors, strict=True):
            gradient = (share @ root.T).reshape(block.shape)
            through_height = gradient[:, :1] / block[:, :1] * (1 + 2 * CONE_SLACK) ** 2
            gradient[:, 0] = 0
            gradients.append((gradient + through_height * variables).ravel())
        loss = spectrum.total + leading_sum - (partition.scatter - partition.cost)
        return loss / self._gap, np.concatenate(gradients) * (self._unit / self._gap)


def _smoothed_sum(values: Array, count: int, temperature: float) -> tuple[float, Array]:
    """min over z of count·z + τ Σ softplus((λ − z)/τ), a smooth sum of the `count` largest λ, and its gradient."""
    low, high = values[-count] - 40 * temperature, values[-count] + 40 * temperature
    for _ in range(40):
        level = (low + high) / 2
        occupations = expit((values - level) / temperature)
        low, high = (level, high) if occupations.sum() > count else (low, level)
    return count * level + temperature * float(np.logaddexp(0, (values - level) / temperature).sum()), occupations
