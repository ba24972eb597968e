"""The search that proves a level: no centre c has a profit f(c) = Σ w_i (λ_i − ‖x_i − c‖²)₊ above it.

Let c* maximise f, and let S be the rows that pay it. Then c* is the mean of S. For a box that holds c*, a row that
is nearer than √λ_i to all of the box is in S, and one that is farther from all of it is not. For any pivot v,

    f(c*) = Σ_S w_i (λ_i − ‖x_i − v‖² + ‖c* − v‖²) ≤ Σ_S w_i (λ_i − ‖x_i − v‖² + R²),

where R is the distance from v to the box's farthest corner. An undecided row counts if its term is positive. So
if f(c*) is above the level, the box of c* is never closed.

Nothing that `steering` returns is trusted: every pivot is valid, and every cut leaves two boxes that cover the old
one. No value here is reached by more than n + 2d + 16 operations, so it errs by at most that many units of
roundoff times the sum of its terms' sizes. Twice that is added. `frame` allows for underflow.

`table` has a column for each row: its d coordinates, its price and its weight. `steering` has the layout of a box.
"""

import numpy as np

from core.bounds.prices.steering import HIGH, LOW, MASS, MOMENT, ORIGIN, PIVOT, PROFIT, SIZE, steer
from core.rows.arrays import EPSILON, Array
from core.runtime.jit import strict_kernel

BOX_VISITS = 40
"""A pass over a box costs as much as this many rows, however few it has."""

_SPARE_BOXES = 1000  # A call returns early once it holds about this many more open boxes than it was given.
_NEARLY_MET = 4.0  # A box is set aside once its bound is no more than this many times as far above the level.


@strict_kernel
def _sort_rows(table: Array, count: int, box: Array, sums: Array, scratch: Array, roundoff: float) -> int:
    """Of the first `count` rows, add those surely in S to the sums, and bring the undecided ones to the front."""
    n_features = box.shape[1]
    for i in range(count):
        scratch[0, i] = scratch[1, i] = 0.0
    for j in range(n_features):
        low, high = box[LOW, j], box[HIGH, j]
        for i in range(count):
            above, below = table[j, i] - low, high - table[j, i]
            nearest, farthest = (above, below) if above < below else (below, above)
            scratch[0, i] += nearest * nearest if nearest < 0 else 0.0
            scratch[1, i] += farthest * farthest
    if sums[MASS] == 0:  # Sums are measured from a point near their rows, so that little cancels.
        for j in range(n_features):
            box[ORIGIN, j] = (box[LOW, j] + box[HIGH, j]) / 2
    undecided = 0
    for i in range(count):
        price, weight = table[n_features, i], table[n_features + 1, i]
        if price <= scratch[0, i] * (1 - roundoff):
            continue
        if price > scratch[1, i] * (1 + roundoff):
            squared = 0.0
            for j in range(n_features):
                offset = table[j, i] - box[ORIGIN, j]
                box[MOMENT, j] += weight * offset
                squared += offset * offset
            sums[MASS] += weight
            sums[PROFIT] += weight * (price - squared)
            sums[SIZE] += weight * (price + squared)
            continue
        if undecided < i:
            for j in range(n_features + 2):
                table[j, i], table[j, undecided] = table[j, undecided], table[j, i]
        undecided += 1
    return undecided


@strict_kernel
def _bound(table: Array, count: int, box: Array, sums: Array, scratch: Array, roundoff: float) -> float:
    """At least f(c*) if the box holds c*. The first `count` rows are the undecided ones."""
    n_features = box.shape[1]
    radius = shift = cross = moment = 0.0  # R², ‖v − origin‖², (v − origin)·moment and ‖moment‖²/mass
    for i in range(count):
        scratch[0, i] = 0.0
    for j in range(n_features):
        pivot = (box[LOW, j] + box[HIGH, j]) / 2 + box[PIVOT, j]
        reach, offset = max(pivot - box[LOW, j], box[HIGH, j] - pivot), pivot - box[ORIGIN, j]
        radius += reach * reach
        shift += offset * offset
        cross += offset * box[MOMENT, j]
        moment += box[MOMENT, j] / (sums[MASS] or 1.0) * box[MOMENT, j]
        for i in range(count):
            step = table[j, i] - pivot
            scratch[0, i] += step * step
    total = sums[PROFIT] + 2 * cross + sums[MASS] * (radius - shift)
    size = 2 * sums[SIZE] + sums[MASS] * (radius + 2 * shift)
    for i in range(count):
        price, weight = table[n_features, i], table[n_features + 1, i]
        total += weight * max(price + radius - scratch[0, i], 0.0)
        size += weight * (price + radius + scratch[0, i])
    if count == 0:  # S is known, and so is its profit.
        return min(sums[PROFIT] + moment + roundoff * 4 * sums[SIZE], total + roundoff * size)
    return total + roundoff * size


@strict_kernel
def _copy(source: Array, first: int, target: Array, second: int) -> None:
    for row in range(source.shape[1]):
        for j in range(source.shape[2]):
            target[second, row, j] = source[first, row, j]


@strict_kernel
def search(
    table: Array, given: Array, given_bounds: Array, level: float, most_visits: float
) -> tuple[float, Array, Array, Array, float, int]:
    """Close or halve boxes, depth first from the last one given, until none is left or the visits are used up.

    A box near a centre with a profit above the level is set aside, with that centre as its origin.
    Returns the level, which has risen if a box could not be halved; the boxes still open, their bounds, and the
    profits of those set aside (else 0); the visits to rows; and the undecided rows of the last box.
    """
    n_features, n_rows = given.shape[2], table.shape[1]
    roundoff = EPSILON * (n_rows + 2 * n_features + 16)
    room = len(given) + _SPARE_BOXES  # The stack grows from the front, and the boxes set aside from the back.
    boxes, sums, counts = np.empty((room, 5, n_features)), np.empty((room, 3)), np.empty(room, np.intp)
    bounds, profits, scratch = np.empty(room), np.zeros(room), np.empty((4, max(n_rows, n_features)))
    axes = np.empty((8, n_features))
    for top in range(len(given)):
        _copy(given, top, boxes, top)
        for j in range(n_features):
            boxes[top, MOMENT, j] = 0.0
        sums[top, MASS] = sums[top, PROFIT] = sums[top, SIZE] = 0.0
        counts[top], bounds[top] = n_rows, given_bounds[top]
    top, aside, visits, count = len(given) - 1, room, 0.0, 0
    while top >= 0 and visits < most_visits and top + 2 < aside:
        box, own = boxes[top], sums[top]
        count = _sort_rows(table, counts[top], box, own, scratch, roundoff)
        axis, cut, profit, steps = steer(table, count, box, own, level, scratch, axes)
        bound = _bound(table, count, box, own, scratch, roundoff)
        visits += counts[top] + BOX_VISITS + (steps + 1) * (count + BOX_VISITS)
        if bound < bounds[top]:  # Not so if the pivot overflowed.
            bounds[top] = bound
        if bounds[top] <= level:
            top -= 1
        elif bounds[top] - level < _NEARLY_MET * (profit - level):
            aside -= 1
            _copy(boxes, top, boxes, aside)
            for j in range(n_features):
                boxes[aside, ORIGIN, j] = axes[0, j]
            bounds[aside], profits[aside], top = bounds[top], profit, top - 1
        elif count == 0 or not box[LOW, axis] < cut < box[HIGH, axis]:
            level, top = bounds[top], top - 1
        else:
            _copy(boxes, top, boxes, top + 1)
            for j in range(3):
                sums[top + 1, j] = own[j]
            counts[top] = counts[top + 1] = count
            bounds[top + 1] = bounds[top]
            boxes[top, HIGH, axis] = boxes[top + 1, LOW, axis] = cut
            top += 1
    for index in range(aside, room):
        top += 1
        _copy(boxes, index, boxes, top)
        bounds[top], profits[top] = bounds[index], profits[index]
    return level, boxes[: top + 1], bounds[: top + 1], profits[: top + 1], visits, count
