"""Where to put a box's pivot, and where to cut it. These choices affect only the speed of the search in `boxes`."""

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import kernel

LOW, HIGH, PIVOT, ORIGIN, MOMENT = range(5)
"""The rows of a box: two corners, the pivot less the middle, and Σ w(x − origin) over the rows that surely pay."""

MASS, PROFIT, SIZE = range(3)
"""Over the same rows: Σ w, Σ w(λ − ‖x − origin‖²) and Σ w(λ + ‖x − origin‖²)."""

_STEPS = 7  # With 4, some searches need half as many boxes again; 20 save none.
_OVERSHOOT = 1.5  # Of Polyak's step, which aims at the level itself.
_TOWARDS_MEAN = 0.2  # A cut near the mean of the best set takes the most from its bound.
_FARTHEST = 100.0  # Times the rows' distance. Roundoff would swamp the bound of a pivot much farther out.
_PINNED = 0.3  # Cutting gains less on an axis where the pivot already holds that mean to a face.


@kernel
def steer(
    table: Array, count: int, box: Array, sums: Array, level: float, scratch: Array, axes: Array
) -> tuple[int, float, float, int]:
    """Lower the bound by subgradient steps on the box's pivot, which is set in place.

    With the pivot at ν from the middle m, and half-widths h, a row's term is λ − ‖x − m‖² + ‖h‖² + 2(x − m)·ν + 2h·|ν|.
    Returns the axis and place of the cut, the best profit met, whose centre is `axes[0]`, and the steps.
    """
    n_features = box.shape[1]
    middle, half, pivot, scale, moment, mean, latest = 1, 2, 3, 4, 5, 6, 7  # The rows of `axes`.
    sure_profit, diagonal, extent = sums[PROFIT], 0.0, 0.0
    for i in range(count):
        scratch[0, i] = table[n_features, i]
    for j in range(n_features):
        place, spread = (box[LOW, j] + box[HIGH, j]) / 2, 0.0
        for i in range(count):
            squared = (table[j, i] - place) ** 2
            scratch[0, i] -= squared
            spread += squared
        shift = place - box[ORIGIN, j]
        sure_profit += shift * (2 * box[MOMENT, j] - sums[MASS] * shift)
        axes[middle, j], axes[half, j], axes[pivot, j] = place, box[HIGH, j] - place, box[PIVOT, j]
        axes[moment, j], axes[mean, j] = box[MOMENT, j] - sums[MASS] * shift, 0.0
        axes[scale, j] = 1 / (spread / max(count, 1) + axes[half, j] ** 2 + 1e-200)
        diagonal += axes[half, j] ** 2
        extent += 1 / axes[scale, j] + (axes[moment, j] / (sums[MASS] or 1.0)) ** 2

    lowest, profit, step, farthest = np.inf, 0.0, 0, _FARTHEST * np.sqrt(extent)
    while step < _STEPS:
        step += 1
        constant, bound = diagonal, sure_profit
        for j in range(n_features):
            constant += 2 * abs(axes[pivot, j]) * axes[half, j]
            bound += 2 * axes[pivot, j] * axes[moment, j]
        bound += sums[MASS] * constant
        for i in range(count):
            scratch[1, i] = scratch[0, i] + constant
        for j in range(n_features):
            slope, place = 2 * axes[pivot, j], axes[middle, j]
            for i in range(count if slope else 0):
                scratch[1, i] += slope * (table[j, i] - place)
        mass, at_middle = sums[MASS], sure_profit
        for i in range(count):
            weight = table[n_features + 1, i] * (scratch[1, i] > 0)
            scratch[2, i] = weight
            bound += weight * scratch[1, i]
            at_middle += weight * scratch[0, i]
            mass += weight
        is_lowest = bound < lowest
        if is_lowest:
            lowest = bound
            for j in range(n_features):
                box[PIVOT, j] = axes[pivot, j]
        if bound <= level:
            break

        real, norm = at_middle, 0.0
        for j in range(n_features):
            offset, place = axes[moment, j], axes[middle, j]
            for i in range(count):
                offset += scratch[2, i] * (table[j, i] - place)
            offset /= mass
            real += mass * offset * offset
            axes[latest, j] = offset
            if is_lowest:
                axes[mean, j] = offset
            if axes[pivot, j]:
                gradient = offset + np.copysign(axes[half, j], axes[pivot, j])
            else:
                gradient = np.copysign(max(abs(offset) - axes[half, j], 0.0), offset)
            scratch[3, j] = gradient * axes[scale, j]
            norm += 2 * mass * gradient * scratch[3, j]
        if real > profit:
            profit = real
            for j in range(n_features):
                axes[0, j] = axes[middle, j] + axes[latest, j]
        if norm == 0:
            break
        for j in range(n_features):
            moved = axes[pivot, j] - _OVERSHOOT * (bound - level) / norm * scratch[3, j]
            axes[pivot, j] = 0.0 if moved * axes[pivot, j] < 0 else min(max(moved, -farthest), farthest)

    axis, widest = 0, 0.0
    for j in range(n_features):
        width = axes[half, j] ** 2 * (_PINNED if box[PIVOT, j] else 1.0)
        if width > widest:
            axis, widest = j, width
    cut = axes[middle, axis] + _TOWARDS_MEAN * min(max(axes[mean, axis], -axes[half, axis]), axes[half, axis])
    return axis, cut, profit, step
