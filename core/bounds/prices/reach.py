"""A guess from the data's shape, and then a probe of the search, decide whether the price bound is affordable."""

import numpy as np

from core.bounds.prices import boxes
from core.bounds.prices.ascent import Ascent
from core.bounds.prices.frame import Frame
from core.bounds.prices.level import box_visit, root
from core.bounds.problem import Problem
from core.rows.arrays import Array
from core.runtime.budget import CALL, Budget

FEW_AXES = 3
"""With so few axes, the work of a search lies in boxes that are too rare for a probe to meet."""

_ASCENT_COORDINATE = 4e-7  # The least work that a useful ascent takes for a row, for each of its coordinates,
_ASCENT_DIMENSION = 2e-6  # and for the square of the number of dimensions that the rows really fill.
_ASCENT_CLUSTERS = 5e-8  # The same in all, for the cube of K, where clusters have 20 rows or more.
_FEWEST_PASSES = 64  # With D effective dimensions, no search has been seen to visit a row fewer than 64·2^D times.
_MOST_CLUSTERS = 1000  # The pool's band grows as K^1.5 at the least.
_NARROW_PROBE, _WIDE_PROBE = 4, 24  # Estimates from these many boxes are right to about 100 times and 3 times.
_CAUTION = 1.7  # Most estimates are too low, since the rare boxes that hold most of the work go unseen.
_FAVOUR = 1.5  # The probe samples a box by this power of its excess over the level, which best foretold its work.


def is_within_reach(problem: Problem, work: float) -> bool:
    """Tell whether the price bound may be affordable, which it is not if even a lucky run would take more work.

    The effective dimension is (Σs)²/Σs², over the singular values s of the residuals.
    """
    n_rows, n_features, n_clusters = problem.shape
    ascent = n_rows * (min(n_rows, n_features) + 4) * _ASCENT_COORDINATE
    ascent += _ASCENT_CLUSTERS * n_clusters**2 * min(n_clusters, n_rows / 20)
    if n_clusters > _MOST_CLUSTERS or ascent > work:
        return False
    spreads = np.sqrt(np.maximum(problem.residuals.principal_axes[0], 0))
    dimensions = min(spreads.sum() ** 2 / (spreads @ spreads), 100)
    search = _FEWEST_PASSES * 2**dimensions * n_rows * box_visit(len(spreads))
    return bool(ascent + max(search, n_rows * dimensions**2 * _ASCENT_DIMENSION) <= work)


def search_work(frame: Frame, ascent: Ascent, margin: float, budget: Budget) -> float:
    """Estimate the work of proving the best candidate's estimated bound, less the share `margin` of the cost."""
    if frame.points.shape[1] <= FEW_AXES:
        return 0.0
    prices = ascent.scout.tiles.flat(ascent.best.prices)
    level = (float(frame.weights @ prices) - ascent.best.estimated_bound + margin * ascent.cost) / ascent.n_clusters
    work = estimate_work(frame, prices, level, _NARROW_PROBE, budget)
    if budget.left / 100 < work < 10 * budget.left:
        work = estimate_work(frame, prices, level, _WIDE_PROBE, budget)
    return _CAUTION * work


def estimate_work(frame: Frame, prices: Array, level: float, width: int, budget: Budget) -> float:
    """Estimate what `prove_level` would spend, stopping early once that is far above the remaining budget.

    This is Knuth's estimate of a tree's size, in which `width` random boxes of each depth stand for all of them.
    """
    table, sample = root(frame, prices)
    rng = np.random.default_rng(0)
    visit = box_visit(sample.shape[2])
    unbounded = np.array([np.inf])
    standing_for, total = np.ones(1), 0.0
    while len(sample) and total <= 10 * budget.left and not budget.is_late:
        outcomes = [boxes.search(table, box[None], unbounded, level, 1.0) for box in sample]
        _, halves, bounds, profits, visits, undecided = zip(*outcomes, strict=True)
        # In the real search a box looks only at the rows that its parent left undecided.
        total += visit * float(standing_for @ (np.add(visits, undecided) - table.shape[1]))
        budget.spend(len(sample) * CALL + 2 * visit * sum(visits))
        is_open = np.concatenate(profits) == 0
        sample = np.concatenate(halves)
        standing_for = np.repeat(standing_for, [len(pair) for pair in halves])
        chances = is_open * standing_for * np.minimum(np.concatenate(bounds) / level - 1, 1e3) ** _FAVOUR
        for _ in range(5):
            chances = np.minimum(chances * (width / (chances.sum() or 1.0)), 1)
        chosen = np.diff(np.floor(np.cumsum(chances) + rng.random()), prepend=0) > 0
        sample, standing_for = sample[chosen], standing_for[chosen] / chances[chosen]
    return total
