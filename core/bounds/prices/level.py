"""The search over boxes runs in slices, so that it uses several threads and can stop at any time with a proof."""

from typing import NamedTuple

import numpy as np

from core.bounds.prices import boxes
from core.bounds.prices.frame import Frame
from core.bounds.prices.steering import HIGH, LOW, ORIGIN
from core.rows.arrays import Array
from core.runtime.budget import CALL, Budget
from core.runtime.threads import Workers

MARGIN = 1e-10
"""A level is put this share above a profit that has been met, to clear the roundoff allowance."""

_LANES = 4  # Fixed, so that the result does not depend on the number of threads.
_BOXES_PER_LANE = 250
_FIRST_SLICE, _LONGEST_SLICE = 2e-4, 0.04  # Work for one lane. A slice is twice as long as the last.


class Level(NamedTuple):
    """No centre's profit is above `value`. `peaks` are the centres met above the level that was asked for."""

    value: float
    peaks: Array
    is_complete: bool


def prove_level(
    frame: Frame, prices: Array, level: float, budget: Budget, workers: Workers, surveys: bool = False
) -> Level:
    """Prove `level` if it holds, and else the highest profit. A search that is stopped proves its highest open box.

    One that `surveys` keeps to the level as long as it can, so as to meet every peak above it.
    """
    table, queue = root(frame, prices)
    bounds = np.array([np.inf])
    profits = np.zeros(1)
    visit = box_visit(queue.shape[2])
    alone = frame.weights * prices  # What a centre on a row earns at the least.
    peaks, work = [frame.points[alone > level]], _FIRST_SLICE
    level = max(level, float(alone.max()) * (1 + MARGIN))

    def search(lane: np.ndarray) -> tuple[float, Array, Array, Array, float, int]:
        return boxes.search(table.copy(), queue[lane], bounds[lane], level, work / visit)

    while len(queue):
        if (profits > level).all() or (not surveys and profits.max() > level):
            level = profits.max() * (1 + MARGIN)
        waiting = np.flatnonzero(profits <= level)
        chosen = waiting[np.argsort(bounds[waiting], kind="stable")][-_LANES * _BOXES_PER_LANE :]
        levels, *outcome, visits, _ = zip(
            *workers.map(search, [chosen[lane::_LANES] for lane in range(min(_LANES, len(chosen)))]), strict=True
        )
        peaks += [found[met > 0, ORIGIN] for found, _, met in zip(*outcome, strict=True)]
        queue, bounds, profits = (
            np.concatenate([np.delete(old, chosen, axis=0), *new])
            for old, new in zip((queue, bounds, profits), outcome, strict=True)
        )
        level = max(levels)
        budget.spend(10 * CALL + sum(visits) * visit)
        if budget.is_spent:
            break
        work = min(2 * work, _LONGEST_SLICE)
    return Level(float(bounds.max(initial=level)), np.concatenate(peaks), not len(queue))


def box_visit(n_features: float) -> float:
    """Estimate the work for one row in one pass over a box. The row's price and weight count as six coordinates."""
    return 1.2e-10 * (n_features + 6)


def root(frame: Frame, prices: Array) -> tuple[Array, Array]:
    """Return the table of rows, and the box around them, which holds the mean of any set."""
    box = np.zeros((1, 5, frame.points.shape[1]))
    table = np.array([*frame.points.T, prices, frame.weights])
    box[0, LOW] = table[:-2].min(axis=1)
    box[0, HIGH] = table[:-2].max(axis=1)
    return table, box
