"""The benchmark of capacities measures what whole rows cost, against a partition in which rows may split."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.sizes.assignment import Assigner
from core.sizes.frame import Frame
from core.sizes.limits import check_limits
from core.sizes.search import LimitedSearch


def split_cost(data: Array, weights: Array, capacity: float, centres: Array, labels: Labels) -> float:
    """Return the cost at the end of a descent from these centres in which a row may be shared among clusters."""
    frame = Frame.of(data, np.arange(len(data)))
    limits = check_limits(None, capacity, len(centres), weights)
    assigner = Assigner(frame.rows, Budget(np.inf), Workers())
    search = LimitedSearch(assigner, weights, limits, False, np.inf, np.random.default_rng(0))
    return search.descended(frame.place(centres), np.zeros(len(centres) + 1), labels, 0.0).cost * frame.unit**2
