"""Centre swaps among a few neighbouring clusters at a time, whose work does not grow with the other clusters."""

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.runtime.budget import CALL, ROW_VISIT, SLICE, TERM, Budget
from core.runtime.threads import Workers
from core.search.breathing import row_costs
from core.search.candidate import Candidate
from core.search.descended import local_minimum
from core.search.solution import IMPROVEMENT, Solution

_FEWEST, _MOST = 5, 12  # Clusters in a region. Fewer cannot rearrange, and more are seldom needed.
_TYPICAL_PASSES = 100  # Of a descent.
_SWAPS = 10  # In each region; enough to outweigh the work of cutting it out.
_REGIONS = 4  # At a time, if they are disjoint. Fixed, so that the result does not depend on the threads.
_APART = 0.3  # The share of regions made of two far groups, between which a centre can move.


def is_affordable(n_rows: int, n_features: int, n_clusters: int, work: float) -> bool:
    """Whether this work covers a few regions, whose descents are short enough to be waited for on Ctrl-C."""
    size = min(_MOST, n_clusters)
    each = _TYPICAL_PASSES * TERM * n_rows * size / n_clusters * (size + n_features + 20)
    return each <= min(work / 4, 10 * SLICE)


def improve_regions(
    data: Array,
    weights: Array,
    best: Solution,
    patience: int,
    rng: np.random.Generator,
    budget: Budget,
    workers: Workers,
) -> Solution:
    """Improve region after region, until the budget is spent or `patience` of them in a row have failed."""
    failures = 0
    while failures < patience and not budget.is_spent and best.cost > 0:
        costs = totals_by(best.labels, row_costs(data, weights, best))
        centres, labels, gain = best.centres.copy(), best.labels.copy(), 0.0

        def improve(
            job: tuple[Labels, int], centres: Array = centres, labels: Labels = labels
        ) -> tuple[Labels, Candidate]:
            is_member = np.zeros(len(centres), dtype=bool)
            is_member[job[0]] = True
            rows = np.flatnonzero(is_member.take(labels))
            candidate = Candidate(data[rows], weights[rows], centres[job[0]], budget)
            candidate.try_swaps(_SWAPS, budget.left, np.random.default_rng(job[1]), budget, workers)
            return rows, candidate

        # Rows cross the borders of regions only in the descent below, which is worth it after a few changes.
        since_gain = 0
        while failures < patience and not budget.is_spent and since_gain * _MOST < 2 * len(centres):
            regions = _disjoint_regions(centres, costs, rng)
            outcomes = workers.map(improve, [(region, int(rng.integers(2**63))) for region in regions])
            for region, (rows, candidate) in zip(regions, outcomes, strict=True):
                failures, since_gain = failures + 1, since_gain + (gain > 0)
                if candidate.cost < costs[region].sum() - (1 - IMPROVEMENT) * 1e3 * best.cost:
                    gain, failures = gain + costs[region].sum() - candidate.cost, 0
                    centres[region], labels[rows], costs[region] = (
                        candidate.centres,
                        region[candidate.labels],
                        candidate.costs,
                    )
            budget.spend_together([candidate.work for _, candidate in outcomes])
            budget.spend(len(regions) * (25 * CALL + 2 * len(data) * ROW_VISIT))
        if gain:
            best = local_minimum(data, weights, centres, budget, workers)
            budget.spend(best.work + 8 * TERM * data.size)
    return best


def _disjoint_regions(centres: Array, costs: Array, rng: np.random.Generator) -> list[Labels]:
    """Each is the centres nearest to one of them, or to a cheap one and a costly one."""
    is_free, regions = np.ones(len(centres), dtype=bool), []
    for _ in range(_REGIONS):
        size, anchors = rng.integers(_FEWEST, _MOST + 1), rng.integers(len(centres), size=(2, 8))
        if rng.random() < _APART:
            anchors = np.array([anchors[0, costs[anchors[0]].argmin()], anchors[1, costs[anchors[1]].argmax()]])
        else:
            anchors = anchors[0, :1]
        nearest = np.argsort(np.square(centres - centres[anchors, None]).sum(axis=2), kind="stable")
        region = np.unique(nearest[:, : size // len(anchors)])
        if is_free[region].all():
            is_free[region] = False
            regions.append(region)
    return regions
