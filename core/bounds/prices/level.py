"""Runs the search over boxes in slices, so that it uses several threads and can stop at any time with a proof."""

from dataclasses import dataclass

import numpy as np

from core.bounds.prices import boxes
from core.bounds.prices.frame import Frame
from core.bounds.prices.steering import HIGH, LOW, ORIGIN
from core.rows.arrays import Array
from core.runtime.budget import CALL, Budget, box_visit
from core.runtime.threads import Workers

MARGIN = 1e-10
"""A level is put this share above a profit that has been met, to clear the roundoff allowance."""

_LANES = 4  # Fixed, so that the result does not depend on the number of threads.
_BOXES_PER_LANE = 250
_FIRST_SLICE, _LONGEST_SLICE = 2e-4, 0.04  # Work for one lane. A slice is twice as long as the last.
_FAVOUR = 1.5  # The estimate samples a box by this power of its excess over the level, which best foretold its work.


@dataclass(frozen=True)
class Level:
    """No centre's profit is above `value`. `peaks` are the centres met above the level that was asked for."""

    value: float
    peaks: Array
    is_complete: bool


def prove_level(
    rows: Frame,
    prices: Array,
    level: float,
    budget: Budget,
    workers: Workers,
    surveys: bool = False,
    gives_up: bool = False,
) -> Level:
    """Prove `level` if it holds, and else the highest profit. A search that is stopped proves its highest open box.

    One that `surveys` keeps to the level as long as it can, so as to meet every peak above it. One that `gives_up`
    stops once it has met such a peak and the slices have become long.
    """
    table, queue = _root(rows, prices)
    bounds, profits, visit = np.array([np.inf]), np.zeros(1), box_visit(queue.shape[2])
    alone = rows.weights * prices  # What a centre on a row earns at the least.
    peaks, work = [rows.points[alone > level]], _FIRST_SLICE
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
        if budget.is_spent or (gives_up and work >= _LONGEST_SLICE and profits.any()):
            break
        work = min(2 * work, _LONGEST_SLICE)
    return Level(float(bounds.max(initial=level)), np.concatenate(peaks), not len(queue))


def estimate_work(rows: Frame, prices: Array, level: float, width: int, budget: Budget) -> float:
    """About what `prove_level` would spend, or something far above what is left of the budget.

    Knuth's estimate of a tree's size, from `width` random boxes of each depth that stand for all of them.
    """
    table, sample = _root(rows, prices)
    rng, visit, unbounded = np.random.default_rng(0), box_visit(sample.shape[2]), np.array([np.inf])
    standing_for, total = np.ones(1), 0.0
    while len(sample) and total <= 10 * budget.left and not budget.is_late:
        outcomes = [boxes.search(table, box[None], unbounded, level, 1.0) for box in sample]
        _, halves, bounds, profits, visits, undecided = zip(*outcomes, strict=True)
        # In the real search a box looks only at the rows that its parent left undecided.
        total += visit * float(standing_for @ (np.add(visits, undecided) - table.shape[1]))
        budget.spend(len(sample) * CALL + 2 * visit * sum(visits))
        is_open = np.concatenate(profits) == 0
        sample, standing_for = np.concatenate(halves), np.repeat(standing_for, [len(pair) for pair in halves])
        chances = is_open * standing_for * np.minimum(np.concatenate(bounds) / level - 1, 1e3) ** _FAVOUR
        for _ in range(5):
            chances = np.minimum(chances * (width / (chances.sum() or 1.0)), 1)
        chosen = np.diff(np.floor(np.cumsum(chances) + rng.random()), prepend=0) > 0
        sample, standing_for = sample[chosen], standing_for[chosen] / chances[chosen]
    return total


def _root(rows: Frame, prices: Array) -> tuple[Array, Array]:
    """The table of rows, and the box around them, which holds the mean of any set."""
    box = np.zeros((1, 5, rows.points.shape[1]))
    table = np.array([*rows.points.T, prices, rows.weights])
    box[0, LOW], box[0, HIGH] = table[:-2].min(axis=1), table[:-2].max(axis=1)
    return table, box
