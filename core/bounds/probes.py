"""The benchmarks of the bounds run one bound alone, or start the prices elsewhere, which `certify` does not offer."""

from math import inf

from core.bounds.attempt import Attempt
from core.bounds.certificate import Certificate
from core.bounds.low_rank import bound as low_rank
from core.bounds.options import BoundOptions
from core.bounds.prices import bound as prices
from core.bounds.problem import Bound, Problem
from core.bounds.semidefinite import bound as semidefinite
from core.bounds.table import lower_bound
from core.rows.arrays import Array, Labels
from core.rows.sample import make_sample
from core.runtime.budget import Budget


def certify_with(X: Array, labels: Labels, bound: str, effort: float = 1.0) -> Certificate:
    """Certify a partition with one bound: "prices", "low_rank", "semidefinite" or "no_cuts". Each gets equal work."""
    problem = Problem(make_sample(X, None), labels)
    options = BoundOptions(effort=effort, certificate="full")
    attempt = Attempt(problem, options, Bound(), Budget(semidefinite.quota(problem.shape, options)))
    if bound == "prices":
        value = prices.prove(attempt).value
    elif bound == "low_rank":
        value = max(low_rank.prove_by_pca(attempt).value, low_rank.prove(attempt).value)
    elif bound in ("semidefinite", "no_cuts"):
        value = semidefinite.prove_from_partition(attempt, with_cuts=bound == "semidefinite").value
    else:
        raise ValueError(f"bound must be prices, low_rank, semidefinite or no_cuts, not {bound!r}.")
    return problem.certificate(Bound(value))


def certify_from_prices(X: Array, labels: Labels, first_prices: Array | None) -> tuple[Labels, Certificate]:
    """Run the default bounds with the ascent started at these prices. Return the best labels met and their proof."""
    problem = Problem(make_sample(X, None), labels, first_prices=first_prices)
    best, certificate = lower_bound(problem, BoundOptions(certificate="full"), Budget(inf))
    return best.labels, certificate
