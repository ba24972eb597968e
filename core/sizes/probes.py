"""The benchmark of capacities measures what whole rows cost, against a partition in which rows may split."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.interface import IMPROVEMENT
from core.sizes.assignment import Assigner
from core.sizes.frame import Frame
from core.sizes.limits import check_limits


def split_cost(data: Array, weights: Array, capacity: float, centres: Array, labels: Labels) -> float:
    """Return the cost at the end of a descent from these centres in which a row may be shared among clusters."""
    frame = Frame.around(data, centres, labels)
    limits = check_limits(None, capacity, len(centres), weights)
    assigner = Assigner(frame.rows, weights[frame.order], limits, Budget(np.inf), Workers())
    centres, offsets = frame.place(centres, np.zeros(len(centres)))
    labels = labels[frame.order]
    least = np.inf
    while True:
        plan = assigner.assign(centres, offsets, labels)
        step = assigner.measure(plan, centres)
        if step.cost >= IMPROVEMENT * least:
            return least * frame.unit**2
        least, centres, offsets, labels = step.cost, step.centres, plan.offsets, plan.labels
