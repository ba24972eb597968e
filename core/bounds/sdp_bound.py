"""`sdp_bound` bounds the value of the paper's SDP itself, with no cuts, prices or blocks."""

from contextlib import suppress
from dataclasses import dataclass
from math import inf
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from core.bounds.attempt import Attempt
from core.bounds.blocks import with_every_cluster
from core.bounds.bound import Bound
from core.bounds.low_rank import bound as low_rank
from core.bounds.options import BoundOptions
from core.bounds.problem import Problem
from core.bounds.semidefinite.admm import Admm, DualPoint, Sdp
from core.bounds.semidefinite.block import DOUBLE_GAP, PENALTY
from core.bounds.semidefinite.blocks import scaled_rows
from core.bounds.semidefinite.bound import is_one_block
from core.bounds.semidefinite.proof import pair_costs, proved_bound
from core.bounds.semidefinite.start import first_point
from core.bounds.semidefinite.work import BlockWork
from core.rows.arrays import check_data, check_n_clusters
from core.rows.partition import Partition
from core.rows.sample import make_sample
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descents import improved
from core.search.rows import Rows

_WORK = 50.0  # For ADMM, which is about a minute's worth.
_LOOK_EVERY = 25  # Steps between estimates of the gap, each of which takes as long as a few steps.


@dataclass(frozen=True)
class SdpBound:
    """An `SdpBound` holds a proved lower bound on the value of the SDP.

    Attributes
    ----------
    lower_bound : float
        No feasible Z has a smaller cost tr G − ⟨G, Z⟩, where G = XXᵀ. Roundoff has been allowed for.
    converged : bool
        This is true if the SDP's value is estimated to be within `tol` of the bound. If it is false, the bound holds
        but may be loose.
    """

    lower_bound: float
    converged: bool


def sdp_bound(X: ArrayLike, n_clusters: int, tol: float = 1e-4) -> SdpBound:
    """Bound the value of the Peng–Wei SDP from below, as a yardstick for any solver of that relaxation.

    The SDP minimizes the cost tr G − ⟨G, Z⟩, for G = XXᵀ, over Z ⪰ 0 with Z ≥ 0, Z1 = 1 and tr Z = K. For a factor U
    of centred data, the cost of UUᵀ is ‖X‖² − ‖XᵀU‖². The work is counted, and takes at most about a minute. Beyond
    4,000 rows only the dual of low rank is used, which is tight where the clusters lie well apart.

    Parameters
    ----------
    X : array-like of shape (n, d)
        This is the data, with one point in each row.
    n_clusters : int
        This is K, the trace of Z.
    tol : float, default=1e-4
        The work stops once the bound is estimated to be within this share of the SDP's value.

    Returns
    -------
    SdpBound
        It holds the `lower_bound`, and whether it `converged`.

    Examples
    --------
    >>> bound = sdp_bound([[0.0], [1.0], [9.0], [10.0]], 2)
    >>> round(bound.lower_bound, 6), bound.converged
    (1.0, True)
    """
    if not (isinstance(tol, Real) and 0 <= float(tol) < 1):
        raise ValueError(f"tol must be at least 0 and below 1, not {tol!r}.")
    data = check_data(X)
    problem = _good_partition(X, data, check_n_clusters(n_clusters, len(data)))
    options = BoundOptions(tol, certificate="full")
    if not problem.needs_bound:
        certificate = problem.certificate(Bound())
        return SdpBound(certificate.lower_bound, certificate.optimal)

    # A partition's Z is feasible, so a bound that comes within `tol` of its cost has converged.
    best = _low_rank_dual(problem, options)
    converged = problem.gap(best) <= options.tol
    if not converged and is_one_block(problem.shape.n_rows):
        value, converged = _admm_dual(problem.partition, options.tol)
        best = Bound(max(best.value, value))
    return SdpBound(problem.certificate(best).lower_bound, bool(converged))


def _good_partition(X: ArrayLike, data: np.ndarray, n_clusters: int) -> Problem:
    sample, rng = make_sample(X, None, data), np.random.default_rng(0)
    start = sample.data[rng.choice(len(data), n_clusters, replace=False)].astype(np.float64)
    labels = improved(Rows(sample.data, sample.weights), start, 1.0, rng, Budget(inf)).labels
    return Problem(sample, with_every_cluster(labels, n_clusters))


def _low_rank_dual(problem: Problem, options: BoundOptions) -> Bound:
    attempt = Attempt(problem, options, Bound(), Budget(low_rank.quota(problem.shape, options)))
    if low_rank.expected_outright_gap(attempt) < inf and (outright := low_rank.prove_outright(attempt)).value:
        return outright
    pca = low_rank.prove_by_pca(attempt).value if low_rank.expected_pca_gap(attempt) < inf else 0.0
    return Bound(max(pca, low_rank.prove(attempt).value if low_rank.expected_gap(attempt) < inf else 0.0, 0.0))


def _admm_dual(partition: Partition, tol: float) -> tuple[float, bool]:
    """Run ADMM without cuts until its primal and dual values meet. Return the proved bound, and whether they did."""
    weights, n_clusters = partition.weights, partition.n_clusters
    costs = pair_costs(scaled_rows(partition, slice(None)), weights)
    penalty = PENALTY * partition.cost / n_clusters
    sdp = Sdp(costs / penalty, weights, n_clusters)
    work, budget = BlockWork(*partition.data.shape), Budget(_WORK)
    best, lower, upper = DualPoint(sdp.costs), -inf, partition.cost / penalty
    with workers() as threads, np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        admm = Admm(sdp, first_point(sdp, partition.labels), threads)
        while not budget.is_spent:
            for _ in range(_LOOK_EVERY):
                admm.step(with_cuts=False)
                budget.spend(work.of_step(admm.subspace.vectors.shape[1], 0, admm.dtype.itemsize))
            dual, estimate = admm.dual, admm.estimate()
            if estimate > lower:
                best, lower = dual, estimate
            upper = min(partition.cost / penalty, _primal_estimate(sdp, admm.factor, dual))
            if admm.dtype == np.float32 and upper - lower < DOUBLE_GAP * upper and tol < 2 * DOUBLE_GAP:
                admm, lower = admm.in_doubles(), -inf  # The estimates of singles may be too high.
            elif upper - lower <= tol / 2 * upper:
                break
    matrix = np.multiply(best.matrix, penalty, dtype=np.float64)
    value = proved_bound(costs, weights, n_clusters, matrix, best.cuts, best.multipliers)
    return value, value >= (1 - tol) * upper * penalty


def _primal_estimate(sdp: Sdp, factor: np.ndarray, dual: DualPoint) -> float:
    """Estimate the SDP's value from above, given a Z = YYᵀ that meets every constraint but Z ≥ 0.

    With the optimal B, the value is at most ⟨D, Z⟩ + ⟨B, Z₋⟩, for the negative part Z₋. The present B stands in for it.
    """
    factor = factor.astype(np.float64)
    membership = factor @ factor.T
    multipliers = np.tril(np.maximum(sdp.costs - dual.matrix, 0), -1)
    return float(np.vdot(sdp.costs, membership) - 2 * np.vdot(multipliers, np.minimum(membership, 0)))
