"""Symmetric indefinite systems are solved here, and their negative eigenvalues are counted."""

import numpy as np
from scipy.linalg.lapack import dsytrf, dsytrs

from core.rows.arrays import Array
from core.runtime.jit import kernel


class SymmetricFactor:
    """This is the Bunch–Kaufman factorisation LDLᵀ of a symmetric matrix, which it overwrites."""

    def __init__(self, matrix: Array) -> None:
        self._packed, self._pivots, info = dsytrf(matrix.T, lower=1, lwork=32 * len(matrix), overwrite_a=1)
        self.singular = info > 0

    @property
    def n_negative(self) -> int:
        return _count_negative(self._packed, self._pivots)

    @property
    def n_positive(self) -> int:
        return len(self._pivots) - self.n_negative

    def solve(self, right_side: Array) -> Array:
        return dsytrs(self._packed, self._pivots, right_side, lower=1)[0]


@kernel
def _count_negative(packed: Array, pivots: np.ndarray) -> int:
    """Bunch–Kaufman's 2×2 pivots, marked by two negative indices, have one eigenvalue of each sign."""
    singles = paired = 0
    for i in range(len(pivots)):
        if pivots[i] < 0:
            paired += 1
        elif packed[i, i] < 0:
            singles += 1
    return singles + paired // 2
