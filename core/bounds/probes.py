"""The benchmarks of the bounds run one bound alone, or start the prices elsewhere, which `certify` does not offer."""

from core.bounds.bound import Bound
from core.bounds.certificate import TOLERANCE, Certificate
from core.bounds.low_rank.bound import low_rank_bound
from core.bounds.policy import best_bound
from core.bounds.prices.bound import raise_prices
from core.bounds.semidefinite.bound import semidefinite_bound
from core.bounds.subject import Subject
from core.rows.arrays import Array, Labels
from core.rows.sample import make_sample
from core.runtime.budget import Allowance, Budget


def certify_with(X: Array, labels: Labels, bound: str, effort: float = 1.0) -> Certificate:
    """Certify a partition with one bound: "prices", "low_rank", "semidefinite" or "no_cuts". Each gets equal work."""
    subject = Subject(make_sample(X, None), labels)
    partition = subject.partition
    allowance = Allowance.for_certify(len(labels), X.shape[1], partition.n_clusters, effort)
    budget = Budget(allowance.semidefinite)
    if bound == "prices":
        value = raise_prices(partition, TOLERANCE, budget)[0].value
    elif bound == "low_rank":
        value = low_rank_bound(subject.residuals, 0.0, (1 - TOLERANCE) * partition.cost, budget, allowance)
    elif bound in ("semidefinite", "no_cuts"):
        value = semidefinite_bound(partition, TOLERANCE, budget, with_cuts=bound == "semidefinite")
    else:
        raise ValueError(f"bound must be prices, low_rank, semidefinite or no_cuts, not {bound!r}.")
    return subject.certificate(Bound(value))


def certify_from_prices(X: Array, labels: Labels, first_prices: Array | None) -> tuple[Labels, Certificate]:
    """Run the default bounds with the ascent started at these prices. Return the best labels met and their proof."""
    subject = Subject(make_sample(X, None), labels)
    allowance = Allowance.for_certify(len(X), X.shape[1], subject.partition.n_clusters, 1.0)
    bound = best_bound(subject, allowance, TOLERANCE, Budget(float("inf")), first_prices)
    subject = subject.improved(bound)
    return subject.labels, subject.certificate(bound)
