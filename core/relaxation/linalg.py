"""Symmetric indefinite systems are solved here, and their negative eigenvalues are counted."""

import numpy as np
from scipy.linalg.lapack import dsytrf, dsytrs

from core.rows.arrays import Array


class SymmetricFactor:
    """This is the Bunch–Kaufman factorisation LDLᵀ of a symmetric matrix, which it overwrites."""

    def __init__(self, matrix: Array) -> None:
        self._packed, self._pivots, info = dsytrf(matrix.T, lower=1, lwork=32 * len(matrix), overwrite_a=1)
        self.singular = info > 0

    @property
    def n_negative(self) -> int:
        """Count the negative eigenvalues. A 2×2 pivot, marked by two negative indices, has one of each sign."""
        is_paired = self._pivots < 0
        return int(np.count_nonzero(self._packed.diagonal()[~is_paired] < 0) + np.count_nonzero(is_paired) // 2)

    @property
    def n_positive(self) -> int:
        return len(self._pivots) - self.n_negative

    def solve(self, right_side: Array) -> Array:
        return dsytrs(self._packed, self._pivots, right_side, lower=1)[0]
