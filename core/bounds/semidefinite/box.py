"""Under size limits, ADMM also keeps the caps on N and the multipliers of the bounds on its diagonal."""

import numpy as np

from core.bounds.semidefinite import kernels
from core.bounds.semidefinite.proof import Masses
from core.rows.arrays import Array

_AT_CAP = 1 - 1e-6  # Of the cap, which a single has rounded.


class Box:
    """This is the box that `proof` describes. `diagonals` are those of `admm`: N_ii, A_ii and 1/ω_i."""

    def __init__(self, masses: Masses, weights: Array, dtype: np.dtype) -> None:
        self.masses, self.ends = masses, 1 / np.array([masses.high, masses.low])
        self.caps = (np.outer(np.sqrt(weights), np.sqrt(weights)) / masses.low).astype(dtype)
        self.lifts, self._weights = np.zeros(len(weights)), weights  # The former are B_ii.

    def resume(self, start: Array, copy: np.ndarray, matrix: np.ndarray, highest: Array) -> None:
        """Take over the part of an earlier run's Q that stands for the limits, into `start` and the lifts."""
        np.copyto(start, np.maximum(matrix, highest), where=copy > _AT_CAP * self.caps)
        np.fill_diagonal(start, matrix.diagonal())
        self.lifts = highest.diagonal() - matrix.diagonal()

    def release(self, diagonals: Array) -> None:
        """Put N_ii where it would be without its bounds, as `kernels.sweep` takes it."""
        diagonals[0] -= self.lifts * diagonals[2]

    def clip(self, diagonals: Array) -> None:
        """Bring N_ii back into the box, and count what that takes as its new multiplier."""
        copies, gains, softness = diagonals
        lifts = (np.clip(copies, *np.outer(self.ends, self._weights)) - copies) / softness
        copies += lifts * softness
        gains += lifts - self.lifts
        self.lifts = lifts

    def lowered(self, matrix: Array, highest: Array, state: np.ndarray) -> Array:
        """Make Q symmetric, and at most `highest` where T is far below its cap, since B < 0 costs dearly there."""
        is_low = state < self.caps / 2
        np.fill_diagonal(is_low, False)
        np.minimum(matrix, highest, out=matrix, where=is_low)
        kernels.mirror(matrix, 0, len(matrix))
        return matrix
