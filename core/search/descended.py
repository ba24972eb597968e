"""The price bound's present calls reach the search through this file."""

import numpy as np

from core.runtime.budget import Budget
from core.search.descents import descended, improved  # noqa: F401
from core.search.nearest import squared_distances
from core.search.rows import Rows
from core.search.solution import Solution


def local_minimum(data, weights, centres, budget, threads, effort=0, rng=None):  # type: ignore
    own = Budget(budget.left if effort else np.inf, budget.deadline)
    found = improved(Rows(data, weights), centres, effort, rng, own)
    cost = float(weights @ squared_distances(data, found.centres, found.labels))
    return Solution(found.labels, found.centres, cost, own.spent)
