"""`sdp_bound` bounds the value of the paper's SDP itself, with no cuts, prices or blocks."""

from dataclasses import dataclass
from math import inf
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from core.bounds.attempt import Attempt
from core.bounds.low_rank import bound as low_rank
from core.bounds.options import BoundOptions
from core.bounds.problem import Bound, Problem
from core.bounds.semidefinite.admm import Admm
from core.bounds.semidefinite.block import Block, Schedule
from core.bounds.semidefinite.bound import is_one_block
from core.rows.arrays import check_data, check_n_clusters, fill_empty_clusters
from core.rows.sample import make_sample
from core.runtime.budget import Budget
from core.search.descents import improved
from core.search.rows import Rows

_WORK = 50.0  # For ADMM, which is about a minute's worth.
_LOOK_EVERY = 25  # Steps between estimates of the gap, each of which takes as long as a few steps.
_STRENGTHS = (1.25, 2.0)  # Of the low-rank factors: the best on Gaussian clusters that touch, and that overlap.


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
    goal = (1 - options.tol) * problem.partition.cost
    if best < goal and is_one_block(problem.shape.n_rows):
        block = _PlainSdp(problem.partition, slice(None), problem.partition.weights, Budget(_WORK))
        block.tuning = block.tuning._replace(look_every=_LOOK_EVERY)
        best = max(best, block.bound(goal, Schedule(with_cuts=False)).value)
        goal *= block.reach
    return SdpBound(problem.certificate(Bound(best)).lower_bound, bool(best >= goal))


def _good_partition(X: ArrayLike, data: np.ndarray, n_clusters: int) -> Problem:
    sample = make_sample(X, None, data)
    rng = np.random.default_rng(0)
    start = sample.data[rng.choice(len(data), n_clusters, replace=False)].astype(np.float64)
    labels = improved(Rows(sample.data, sample.weights), start, 1.0, rng, Budget(inf)).labels
    fill_empty_clusters(labels, n_clusters, sample.weights)
    return Problem(sample, labels)


def _low_rank_dual(problem: Problem, options: BoundOptions) -> float:
    def attempt() -> Attempt[Problem]:
        return Attempt(problem, options, Bound(), Budget(low_rank.quota(problem.shape, options)))

    best = max(low_rank.prove_outright(attempt()).value, low_rank.prove_by_pca(attempt()).value)
    for strength in _STRENGTHS:
        if problem.gap(Bound(best)) > options.tol and low_rank.expected_gap(attempt()) < inf:
            best = max(best, low_rank.prove(attempt(), strength, patience=2).value)
    return best


class _PlainSdp(Block):
    """Without cuts, ADMM can reach only the SDP's value, which its primal point gives an estimate of."""

    def highest_value(self, admm: Admm, estimate: float) -> float:
        """Estimate the SDP's value from above, given a Z = YYᵀ that meets every constraint but Z ≥ 0.

        With the optimal B, the value is at most ⟨D, Z⟩ + ⟨B, Z₋⟩, for the negative part Z₋. With the present B, that
        sum follows the dual's `estimate` even while B still grows, so twice the present B stands in for the optimal.
        """
        costs, factor = admm.sdp.costs, admm.factor.astype(np.float64)
        membership = factor @ factor.T
        multipliers = 2 * np.tril(np.maximum(costs - admm.dual.matrix, 0), -1)
        primal = float(np.vdot(costs, membership) - 2 * np.vdot(multipliers, np.minimum(membership, 0)))
        return estimate + abs(primal - estimate) if estimate > 0 else inf
