"""The allowed work decides how wide the low-rank bound's factors are, and how long they are improved."""

import numpy as np

from core.bounds.low_rank.outright import proves_optimal
from core.bounds.low_rank.residuals import Residuals
from core.bounds.low_rank.spectrum import principal_bound
from core.bounds.low_rank.tuning import LEVEL_TRIALS, tune
from core.rows.partition import Partition
from core.runtime.budget import CALL, EIGEN_FLOP, FACTOR_ENTRY, FLOP, Allowance, Budget
from core.runtime.threads import workers

MAX_GRAM_ORDER = 6000
"""The bound needs the eigenvalues of the smaller Gram matrix. It is not tried beyond this order."""

_MAX_ORDER = 3000
_MAX_CLUSTERS = 300
_EVALUATIONS_PER_WORK = 100  # Beyond this, tuning at one width gains next to nothing.
_ENOUGH_EVALUATIONS = 40
_SAMPLED_ROWS = 2000
_THREADED_ORDER = 500  # Below this, BLAS's threads only slow an eigenvalue problem down.


def is_outright_in_reach(partition: Partition, work: float) -> bool:
    """Tell whether the narrowest factors can be tried with this work."""
    return _is_tractable(partition, 1) and _evaluation_cost(partition, 1) <= work


def is_proved_outright(partition: Residuals, work: float) -> bool:
    width = _widest(partition, (66, 34, 18, 10, 6, 3), work / 3)
    with workers(keep_blas=_order(partition, width) > _THREADED_ORDER):
        return proves_optimal(partition, width)


def low_rank_bound(partition: Residuals, rival: float, goal: float, budget: Budget, allowance: Allowance) -> float:
    """Return the best bound within the budget, or the first one above `goal`.

    `rival` is the value that another bound gives, or is expected to give. A poor level costs the bound more than
    anything else, so the search for it has an allowance of its own.
    """
    work = budget.left
    width = _widest(partition, (12, 6), work / _ENOUGH_EVALUATIONS)
    if width == 1:  # Width is worth more than tuning, and in few dimensions even without it.
        width = _widest(partition, (3,), work / np.clip(partition.n_features, 2, 12))
    cost = _evaluation_cost(partition, width)
    fewest = min(LEVEL_TRIALS, int(allowance.closed_form / cost))
    spare = min(LEVEL_TRIALS, int(allowance.promising_closed_form / cost))
    if max(work / cost, fewest) < spare and _is_promising(partition, allowance):
        fewest = spare
    evaluations = int(np.clip(work / cost, fewest, _EVALUATIONS_PER_WORK * max(work, 1)))

    def goes_on(bound: float) -> bool:
        budget.spend(cost)
        budget.announce(f"low-rank bound, gap {1 - max(bound, rival, 0) / partition.cost:.2%}")
        return bound < goal and not budget.is_late

    with workers(keep_blas=_order(partition, width) > _THREADED_ORDER):
        # With no more columns than K − 1, the principal components leave nothing.
        best = principal_bound(partition) if partition.n_features >= partition.n_clusters else 0.0
        if evaluations and best < goal and _is_tractable(partition, width) and not budget.is_late:
            best = max(best, tune(partition, width, evaluations, rival, goes_on))
    return best


def _is_promising(partition: Residuals, allowance: Allowance) -> bool:
    """Tell whether the closed form leaves a small gap on a sample of the rows, if that is quick to find out."""
    sample = partition.sample(_SAMPLED_ROWS)
    if sample is None or LEVEL_TRIALS * _evaluation_cost(sample, 1) > allowance.closed_form:
        return False
    return tune(sample, 1, LEVEL_TRIALS, 0.0, lambda bound: True) >= (1 - allowance.widest_gap) * sample.cost


def _order(partition: Residuals | Partition, width: int) -> int:
    """Return the order of the eigenvalue problem."""
    pairs = partition.n_clusters * (partition.n_clusters - 1)
    return min(partition.n_samples, partition.n_features + pairs * width)


def _is_tractable(partition: Residuals | Partition, width: int) -> bool:
    return _order(partition, width) <= _MAX_ORDER and partition.n_clusters <= _MAX_CLUSTERS


def _evaluation_cost(partition: Residuals | Partition, width: int) -> float:
    """Estimate the work of computing one bound and its gradient."""
    height = (partition.n_clusters - 1) * width
    calls, per_entry = 50 + partition.n_clusters**2 / 2, FACTOR_ENTRY + 2.5 * FLOP * (height + partition.n_features)
    return calls * CALL + partition.n_samples * height * per_entry + EIGEN_FLOP * _order(partition, width) ** 3


def _widest(partition: Residuals, widths: tuple[int, ...], allowed_cost: float) -> int:
    """Return the first of these widths that is affordable, capped by the data's dimensions, or else 1."""
    useful = (min(width, 2 + partition.n_features, 2 + partition.n_samples) for width in widths)
    return next((width for width in useful if _evaluation_cost(partition, width) <= allowed_cost), 1)
