"""Tests the paper's claims on CyTOF cells. What the paper calls "ours" is `product`.

Each claim is judged on the paper's own cells, Levine's. The same rule on the HIMC cells is a finding of ours.
"""

from collections.abc import Callable

from experiments.paper.claims.accuracy import CLASSICAL, ERROR, narrowest
from experiments.paper.intervals import bootstrap, mean, median, ratio_of, share
from experiments.reporting.verdicts import Evidence, Outcome, claim, finding

_SEVERAL = 2 / 50

OnCells = Callable[[Evidence, str], Outcome]


def _on_each(name: str, experiment: str, paper: str, rule: str) -> Callable[[OnCells], None]:
    """Register a measure for both sets of cells. If `paper` is empty, it is a finding on both."""

    def register(measure: OnCells) -> None:
        claim(name.format("CyTOF"), experiment, paper, rule)(lambda evidence: measure(evidence, "cytof"))
        finding(name.format("the HIMC cells"), experiment, rule)(lambda evidence: measure(evidence, "himc"))

    return register


@_on_each("Error on {}", "cytof", "near zero", "median at most 5%")
def _error(evidence: Evidence, dataset: str) -> Outcome:
    error = bootstrap(median, evidence.by_seed("product", ERROR, dataset=dataset))
    return Outcome(f"{error.value:.1%}", error.span("{:.1%}"), error.within(most=0.05))


def _recovery(evidence: Evidence, dataset: str, column: str) -> Outcome:
    ours, theirs = (evidence.by_seed(solver, column, dataset=dataset) for solver in ("product", "nlr"))
    lead = bootstrap(median, theirs - ours)
    words = f"{ours.median():.3f} against {theirs.median():.3f}"
    return Outcome(words, f"NLR's less ours: {lead.span('{:+.4f}')}", lead.above(0))


@_on_each("‖Z − Z*‖ on {}", "cytof", "below NLR's", "ours is the lower, in the median over draws")
def _recovery_by_the_factor(evidence: Evidence, dataset: str) -> Outcome:
    return _recovery(evidence, dataset, "z_distance")


@_on_each("‖Z − Z*‖ on {}, both rounded", "cytof", "", "ours is the lower, in the median over draws")
def _recovery_by_the_labels(evidence: Evidence, dataset: str) -> Outcome:
    return _recovery(evidence, dataset, "z_distance_rounded")


@_on_each("Spread of the error on {}", "cytof", "below SC, NMF and KM++", "our standard deviation is the lowest")
def _spread(evidence: Evidence, dataset: str) -> Outcome:
    return narrowest(evidence, CLASSICAL, dataset=dataset)


@_on_each("Error of Carson et al. on {}", "carson", "above 30%", "mean above 30% after λ = 1e7")
def _carson_error(evidence: Evidence, dataset: str) -> Outcome:
    errors = evidence.by_seed("carson", ERROR, dataset=dataset)
    error = bootstrap(mean, errors)
    return Outcome(f"{error.value:.1%} (median {errors.median():.1%})", error.span("{:.1%}"), error.above(0.3))


@_on_each(
    "‖Z − Z*‖ of Carson et al. on {}",
    "carson",
    "remains large; ours near zero",
    "mean after λ = 1e7 at least twice ours",
)
def _carson_recovery(evidence: Evidence, dataset: str) -> Outcome:
    theirs, ours = (evidence.by_seed(solver, "z_distance", dataset=dataset) for solver in ("carson", "product"))
    ratio = ratio_of(mean, theirs, ours)
    words = f"{theirs.mean():.3f} against {ours.mean():.3f} (medians {theirs.median():.3f} and {ours.median():.3f})"
    return Outcome(words, ratio.span("{:.2f}×"), ratio.within(least=2))


@_on_each("‖U₋‖ of Carson et al. on {}", "carson", "never vanishes", "above 1e-8 in every run")
def _carson_negativity(evidence: Evidence, dataset: str) -> Outcome:
    sizes = evidence.rows("carson", dataset=dataset)["negativity"]
    return Outcome(f"at least {sizes.min():.1e}", f"{share(sizes > 1e-8).span('{:.0%}')} of runs", sizes.min() > 1e-8)


@_on_each(
    "Median error of I-AManPG on {}", "iamanpg", "above ours", "its error is the higher, in the median over draws"
)
def _iamanpg_error(evidence: Evidence, dataset: str) -> Outcome:
    theirs, ours = (evidence.by_seed(solver, ERROR, dataset=dataset) for solver in ("iamanpg", "product"))
    lead = bootstrap(median, theirs - ours)
    words = f"{theirs.median():.1%} against {ours.median():.1%}"
    return Outcome(words, f"its less ours: {lead.span('{:+.2%}')}", lead.above(0))


@_on_each(
    "I-AManPG runs with a large error on {}",
    "iamanpg",
    "several of 50",
    "at least 4% of runs are 10 points above our error, from either start",
)
def _iamanpg_failures(evidence: Evidence, dataset: str) -> Outcome:
    ours = evidence.by_seed("product", ERROR, dataset=dataset)
    spectral, random = (
        (evidence.by_seed(solver, ERROR, dataset=dataset) - ours).dropna() > 0.1
        for solver in ("iamanpg", "iamanpg_random")
    )
    worse = share(max(spectral, random, key=sum))
    words = f"{spectral.sum()} (spectral start) and {random.sum()} (random start) of {len(ours)}"
    return Outcome(words, worse.span("{:.0%}"), worse.within(least=_SEVERAL))
