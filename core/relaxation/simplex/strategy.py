"""A strategy says which axes the factored system keeps, and whether conjugate gradients see to the others."""

from dataclasses import dataclass

import numpy as np

from core.relaxation.problem import Problem
from core.rows.arrays import Array

_OUTSTANDING = 1.5  # An axis stands out if its scatter is this many times that of a middling one.
_LARGEST_LEADING_ORDER = 1500  # With many clusters, fewer axes are kept, so that their system stays below this order.
_PRODUCTS_PER_STEP = 8  # About what conjugate gradients need.
_ROW_AXES = 12
_CALL_WORK = 1.5e6  # What the interpreter adds to one product, in floating-point operations.


@dataclass(frozen=True)
class Strategy:
    """`axes` has the leading axes as columns, or is None if the system always has every axis."""

    axes: Array | None
    is_matrix_free: bool
    n_row_axes: int = 0  # How many rows may join the axes of the preconditioner.

    def factored_axes(self, n_features: int) -> int:
        """Return the most axes in any system that is factored."""
        return self.axes.shape[1] + self.n_row_axes if self.axes is not None and self.is_matrix_free else n_features


def make_strategy(problem: Problem) -> Strategy:
    """Keep the K to 3K principal axes that stand out, if that saves time, and count the work of both ways."""
    (n_samples, n_features), rank = problem.data.shape, problem.rank
    scatters, axes = problem.principal_axes
    middling = scatters[min(n_features // 2, len(scatters) - 1)]
    outstanding = int(np.count_nonzero(scatters > _OUTSTANDING * middling))
    count = min(max(outstanding, problem.n_clusters), 3 * problem.n_clusters, len(scatters))
    count = min(count, max(_LARGEST_LEADING_ORDER // rank - 2, 1))
    if 3 * count > 2 * n_features:
        return Strategy(None, False)
    product = 4 * n_samples * rank * (n_features + count + 10) + _CALL_WORK
    leading = _factoring_work(n_samples, rank, count)
    is_matrix_free = leading + _PRODUCTS_PER_STEP * product < _factoring_work(n_samples, rank, n_features)
    rows_pay = _factoring_work(n_samples, rank, count + _ROW_AXES) < leading + _PRODUCTS_PER_STEP / 2 * product
    n_row_axes = _ROW_AXES if is_matrix_free and rows_pay and count + _ROW_AXES < n_features else 0
    return Strategy(np.ascontiguousarray(axes[:, :count]), is_matrix_free, n_row_axes)


def _factoring_work(n_samples: int, rank: int, n_axes: int) -> float:
    """Count the operations of the rank-n update and of LDLᵀ, which runs at about half the speed."""
    return n_samples * rank * (rank - 1) / 2 * (n_axes + 2) ** 2 + 2 / 3 * (rank * (n_axes + 2)) ** 3
