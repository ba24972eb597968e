"""`certify`: how far a partition can be from the best one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Labels, check_count, check_data
from core.certificate import sdp
from core.certificate.ascent import LEVEL_TRIALS, low_rank_bound
from core.certificate.exact import proves_optimal
from core.certificate.partition import Partition
from core.certificate.spectrum import principal_bound
from core.limits import check_effort, check_gram_size
from core.threads import workers

TOLERANCE = 1e-9
"""A partition is called optimal if no other can cost less by more than this share."""

_COST_ROUNDING = 1e-12  # Covers the error of the cost itself, a pairwise sum of squares.
_MAX_ORDER = 3000
_MAX_CLUSTERS = 300
_MAX_EVALUATIONS = 100
_ENOUGH_EVALUATIONS = 40


@dataclass(frozen=True)
class Certificate:
    """A partition's cost, and a cost that no partition into as many clusters can go below.

    Attributes
    ----------
    cost : float
        The sum of squared distances from the rows to their clusters' means.
    lower_bound : float
        At most the optimal cost; rounding error has been subtracted.
    gap : float
        1 − lower_bound/cost, and 0 where the cost is 0.
    """

    cost: float
    lower_bound: float
    gap: float

    @property
    def optimal(self) -> bool:
        """Whether the gap is at most 1e-9. False does not mean that a better partition exists."""
        return self.gap <= TOLERANCE


def certify(
    X: ArrayLike, labels: ArrayLike, *, method: str = "linear", effort: float = 1.0, max_iter: int = 400
) -> Certificate:
    """Bound the best possible K-means cost from below, and compare a partition with that bound.

    Parameters
    ----------
    X : array-like of shape (n, d)
    labels : array-like of shape (n,)
        Numbers or strings, from any tool. K is the number of distinct values.
    method : {"linear", "sdp"}
        "linear" takes time and memory linear in n. "sdp" goes on, unless that proved the partition optimal, to
        the full semidefinite program: tighter, cubic in n, and limited to 4,000 rows.
    effort : float
        Scales the work spent on the linear bound; 1 is about a second on small data. The work is counted,
        not timed, so the result is deterministic.
    max_iter : int
        The most ADMM iterations for "sdp".

    Examples
    --------
    >>> certify([[0.0], [1.0], [9.0], [10.0]], ["low", "low", "high", "high"]).optimal
    True
    """
    data = check_data(X)
    check_method(method, len(data))
    check_effort(effort)
    check_count("max_iter", max_iter)
    check_gram_size(*data.shape)
    partition = Partition(data, _check_labels(labels, len(data)))
    proof = prove(partition, effort) or bound(partition, effort)
    return tighten(partition, proof, max_iter) if method == "sdp" else proof


def check_method(method: str, n_samples: int) -> None:
    if method not in ("linear", "sdp"):
        raise ValueError(f"The certificate's method must be 'linear' or 'sdp', not {method!r}.")
    if method == "sdp" and n_samples > sdp.MAX_ROWS:
        raise ValueError(f"The full SDP is limited to {sdp.MAX_ROWS} rows, and X has {n_samples}. Use 'linear'.")


def prove(partition: Partition, effort: float) -> Certificate | None:
    """The certificate of an outright proof, or None if the test fails."""
    if partition.n_clusters == 1 or (partition.cost == 0 and partition.is_exact):
        return _certificate(partition, partition.cost)
    if not partition.is_resolved or not _is_tractable(partition, 1):
        return None
    width = _widest(partition, (66, 34, 18, 10, 6, 3), _budget(partition, effort) / 3)
    with workers(keep_blas=_order(partition, width) > 500):
        return _certificate(partition, partition.cost) if proves_optimal(partition, width) else None


def bound(partition: Partition, effort: float) -> Certificate:
    """The best bound that low-rank factors reach within the budget."""
    if not partition.is_resolved:
        return _certificate(partition, 0.0)
    budget = _budget(partition, effort)
    width = _widest(partition, (12, 6), budget / _ENOUGH_EVALUATIONS)
    if width == 1:  # Width is worth more than ascent, and in few dimensions even without it.
        width = _widest(partition, (3,), budget / np.clip(partition.n_features, 2, 12))
    with workers(keep_blas=_order(partition, width) > 500):
        best = principal_bound(partition)
        if _is_tractable(partition, width):
            cost = _evaluation_cost(partition, width)
            # A poor level costs the bound more than anything else, so even a small effort searches for it.
            fewest = LEVEL_TRIALS if LEVEL_TRIALS * cost <= _budget(partition, 1.0) else 1
            evaluations = int(np.clip(budget / cost, fewest, _MAX_EVALUATIONS * max(effort, 1)))
            best = max(best, low_rank_bound(partition, width, evaluations))
    return _certificate(partition, best)


def tighten(partition: Partition, proof: Certificate, max_iter: int = 400) -> Certificate:
    """The better of `proof` and the full SDP's bound."""
    if proof.optimal or not partition.is_resolved:
        return proof
    dense = _certificate(partition, sdp.dense_bound(partition, max_iter, TOLERANCE / 2))
    return dense if dense.gap < proof.gap else proof


def _check_labels(labels: ArrayLike, n_samples: int) -> Labels:
    values: Array = np.asarray(labels)
    if values.shape != (n_samples,):
        raise ValueError(f"labels must hold one value for each of the {n_samples} rows, not shape {values.shape}.")
    if values.dtype.kind in "fO":
        missing = (values != values) | np.equal(values, np.array(None))
        if missing.any():
            raise ValueError(f"labels has a missing value at row {missing.argmax()}.")
    return np.unique(values.astype(str) if values.dtype.kind == "O" else values, return_inverse=True)[1]


def _certificate(partition: Partition, lower_bound: float) -> Certificate:
    cost, unit = partition.cost, partition.unit
    lower_bound = max(0.0, min(float(lower_bound), cost * (1 - _COST_ROUNDING)))
    gap = 1 - lower_bound / cost if cost > 0 else 0.0 if partition.is_exact else 1.0
    return Certificate(cost * unit * unit, lower_bound * unit * unit, gap)


def _order(partition: Partition, width: int) -> int:
    """The order of the eigenvalue problem."""
    pairs = partition.n_clusters * (partition.n_clusters - 1)
    return min(partition.n_samples, partition.n_features + pairs * width)


def _is_tractable(partition: Partition, width: int) -> bool:
    return _order(partition, width) <= _MAX_ORDER and partition.n_clusters <= _MAX_CLUSTERS


def _budget(partition: Partition, effort: float) -> float:
    return effort * (1e6 + partition.n_samples * (partition.n_clusters + partition.n_features) / 4)


def _evaluation_cost(partition: Partition, width: int) -> float:
    """The work of one bound and its gradient. A unit is roughly a microsecond."""
    height = (partition.n_clusters - 1) * width
    per_row = height * (0.06 + 1e-4 * (height + partition.n_features))
    return 1000 + 10 * partition.n_clusters**2 + partition.n_samples * per_row + 4e-4 * _order(partition, width) ** 3


def _widest(partition: Partition, widths: tuple[int, ...], allowed_cost: float) -> int:
    """The first of these widths that is affordable, cut to the axes that the data has, or else 1."""
    useful = (min(width, 2 + partition.n_features, 2 + partition.n_samples) for width in widths)
    return next((width for width in useful if _evaluation_cost(partition, width) <= allowed_cost), 1)
