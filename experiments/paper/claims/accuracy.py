"""Tests the paper's claims on the quality of the clusterings. What the paper calls "ours" is `product`."""

from typing import Any

import numpy as np
import pandas as pd

from experiments.paper.intervals import all_of, bootstrap, mean, median, ratio_of, share
from experiments.reporting.verdicts import Evidence, Outcome, claim, finding

ERROR = "misclustering"
CLASSICAL = ["spectral", "nmf", "kmeans1"]  # The paper's SC, NMF and KM++.

_IMBALANCED = ["ours", "rivals"]  # The parts of `imbalance` that are the paper's.
_SAME_COST = 1e-3
_SAME_LOSS = 1e-9  # Relative. Runs that end at one minimum differ by far less, and two minima by far more.


def narrowest(evidence: Evidence, rivals: list[str], **where: Any) -> Outcome:
    errors = {solver: evidence.by_seed(solver, ERROR, **where) for solver in ["product", *rivals]}
    ratio = bootstrap(
        lambda ours, *theirs: ours.std(axis=1) / np.min([each.std(axis=1) for each in theirs], axis=0), *errors.values()
    )
    words = ", ".join(f"`{solver}` {values.std():.3%}" for solver, values in errors.items())
    return Outcome(words, f"{ratio.span('{:.2f}')} times the lowest rival's", ratio.within(most=1))


def _every(flags: pd.Series, evidence: Evidence) -> Outcome:
    return Outcome(f"{flags.sum():.0f} of {len(evidence.asked)}", share(flags).span("{:.0%}"), flags.all())


@claim("Random starts that recover the planted partition", "global_optimality", "50 of 50", "no start has an error")
def _recovery(evidence: Evidence) -> Outcome:
    return _every(evidence.rows("product")["exact"], evidence)


@claim("Random starts that end second-order critical", "global_optimality", "50 of 50", "every status is `converged`")
def _criticality(evidence: Evidence) -> Outcome:
    return _every(evidence.rows("product")["status"] == "converged", evidence)


@claim(
    "Random starts that reach zero loss",
    "global_optimality",
    "50 of 50",
    "every start ends at the lowest loss found, to nine digits",
    note="The loss is read as the objective above its lowest value, since the objective itself is negative.",
)
def _zero_loss(evidence: Evidence) -> Outcome:
    rows = evidence.rows("product")
    excess = (rows["objective"] - rows["best_objective"]) / rows["best_objective"].abs()
    reached = _every(excess <= _SAME_LOSS, evidence)
    return reached._replace(ours=f"{reached.ours}; the highest end is {excess.max():.3%} above")


@finding(
    "Exact recovery sets in at the SDP's threshold, γ = 1",
    "phase_transition",
    "at the largest n, under half of the draws at γ = 0.75 and over half at 1.25",
)
def _threshold(evidence: Evidence) -> Outcome:
    n = evidence.rows("product")["n_samples"].max()
    below, above = (share(evidence.rows("product", n_samples=n, data_gamma=gamma)["exact"]) for gamma in (0.75, 1.25))
    spans = f"{below.span('{:.0%}')}; {above.span('{:.0%}')}"
    return Outcome(f"{below.value:.0%} and {above.value:.0%}", spans, all_of(below.within(most=0.5), above.above(0.5)))


@claim("A perfect clustering at γ = 1, n = 500", "convergence", "in its one run", "at least one draw has no error")
def _perfect_at_threshold(evidence: Evidence) -> Outcome:
    exact = evidence.rows("product", part="threshold")["exact"]
    return _every(exact, evidence)._replace(holds=exact.any())


@claim("NMI with K = 3 and K = 5 for a true 4", "misspecified_k", "robust", "both medians at least 0.75")
def _misspecified(evidence: Evidence) -> Outcome:
    both = [bootstrap(median, evidence.by_seed("product", "nmi", part="main", n_clusters=count)) for count in (3, 5)]
    words, spans = " and ".join(f"{nmi.value:.2f}" for nmi in both), "; ".join(nmi.span("{:.2f}") for nmi in both)
    return Outcome(words, spans, all_of(*(nmi.within(least=0.75) for nmi in both)))


@claim(
    "With K = 3 and K = 5 for a true 4, every run reaches the global optimum",
    "misspecified_k",
    "as with K = 4",
    "every partition is proved within 0.1% of the optimum; it fails if a known one costs over 0.1% less",
)
def _misspecified_optimum(evidence: Evidence) -> Outcome:
    words, spans, verdicts = [], [], []
    for count in (3, 5):
        ours = evidence.by_seed("product", "cost", part="main", n_clusters=count)
        known, bound = (evidence.by_seed("estimator", name, n_clusters=count) for name in ("cost", "lower_bound"))
        excess = (ours / known - 1).dropna()
        words.append(f"K = {count}: {(excess <= _SAME_COST).sum()} of {len(ours)}, and up to {excess.max():.1%} above")
        spans.append(share(excess <= _SAME_COST).span("{:.0%}"))
        is_proved = (ours / bound - 1 <= _SAME_COST).all()
        verdicts.append(False if excess.max() > _SAME_COST else True if is_proved else None)
    return Outcome("; ".join(words), "; ".join(spans), all_of(*verdicts))


@claim(
    "Spread of the error on imbalanced clusters",
    "imbalance",
    "below NLR and SC",
    "our standard deviation is the lowest",
)
def _imbalance_spread(evidence: Evidence) -> Outcome:
    return narrowest(evidence, ["nlr", "spectral"], part=_IMBALANCED)


@claim("KM++ on imbalanced clusters", "imbalance", "a far higher error", "the mean of one start is at least twice ours")
def _imbalance_kmeans(evidence: Evidence) -> Outcome:
    theirs, ours = (evidence.by_seed(solver, ERROR, part=_IMBALANCED) for solver in ("kmeans1", "product"))
    ten, plain = (evidence.aside().by_seed(solver, ERROR, part=_IMBALANCED) for solver in ("kmeans10", "kmeans_plain"))
    ratio = ratio_of(mean, theirs, ours)
    others = f"10 starts: {ten.mean():.2%}; seeded by distance: {plain.mean():.1%}"
    words = f"{theirs.mean():.1%} against {ours.mean():.2%} ({others})"
    return Outcome(words, ratio.span("{:.3g}×"), ratio.within(least=2))


@claim(
    "Error on CIFAR-10",
    "cifar10",
    "as reliable as NLR",
    "ours is at most 1 point above NLR's, in the median over draws",
)
def _cifar(evidence: Evidence) -> Outcome:
    ours, theirs = (evidence.by_seed(solver, ERROR, part="main") for solver in ("product", "nlr"))
    lag = bootstrap(median, ours - theirs)
    by_slack = "; ours is higher, and passes only by the rule's slack" * bool(lag.within(most=0.01) and lag.value > 0)
    words = f"{ours.median():.1%} against {theirs.median():.1%}{by_slack}"
    return Outcome(words, f"ours less NLR's: {lag.span('{:+.2%}')}", lag.within(most=0.01))


@claim("Mean error on CIFAR-10", "cifar10", "below SC, NMF and KM++", "our mean is the lowest")
def _cifar_mean(evidence: Evidence) -> Outcome:
    errors = {solver: evidence.by_seed(solver, ERROR, part="main") for solver in ["product", *CLASSICAL]}
    lead = bootstrap(lambda ours, *theirs: np.min(list(map(mean, theirs)), axis=0) - mean(ours), *errors.values())
    words = ", ".join(f"`{solver}` {values.mean():.2%}" for solver, values in errors.items())
    return Outcome(words, f"the lowest rival's less ours: {lead.span('{:+.2%}')}", lead.above(0))


@claim("Spread of the error on CIFAR-10", "cifar10", "below SC, NMF and KM++", "our standard deviation is the lowest")
def _cifar_spread(evidence: Evidence) -> Outcome:
    return narrowest(evidence, CLASSICAL, part="main")


@finding("Error on CIFAR-10, against ten starts of K-means++", "cifar10")
def _cifar_ten_starts(evidence: Evidence) -> Outcome:
    ours, theirs = (evidence.by_seed(solver, ERROR, part="main") for solver in ("product", "kmeans10"))
    lag = bootstrap(mean, ours - theirs)
    return Outcome(
        f"means of {ours.mean():.2%} against {theirs.mean():.2%}", f"ours less theirs: {lag.span('{:+.2%}')}"
    )


@finding("What JPEG copies add to the error on CIFAR-10", "cifar10_jpeg")
def _jpeg(evidence: Evidence) -> Outcome:
    copies, originals = (evidence.by_seed("simplex", ERROR, data_kind=kind) for kind in ("jpeg", "lossless"))
    words = f"means of {copies.mean():.2%} against {originals.mean():.2%} on the originals"
    return Outcome(words, bootstrap(mean, copies - originals).span("{:+.2%}"))


@claim(
    "The RBF kernel separates circles and moons",
    "kernel",
    "both",
    "both median errors at most 1%, with the exact kernel",
    note='The paper\'s "bandwidths" 3 and 15 are read as `gamma` in exp(−gamma‖x − y‖²).',
)
def _kernel(evidence: Evidence) -> Outcome:
    shapes = ("circles", "moons")
    both = [bootstrap(median, evidence.by_seed("product", ERROR, dataset=name, part="exact")) for name in shapes]
    words, spans = " and ".join(f"{each.value:.1%}" for each in both), "; ".join(each.span("{:.1%}") for each in both)
    return Outcome(words, spans, all_of(*(each.within(most=0.01) for each in both)))
