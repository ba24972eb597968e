"""Tests the paper's claims on μ and the rank. What the paper calls "ours" is `product`."""

import numpy as np

from experiments.paper.claims.accuracy import ERROR
from experiments.paper.intervals import all_of, bootstrap, median, ratio_of, share
from experiments.reporting.verdicts import Evidence, Outcome, claim


@claim(
    "Phase transition in μ", "hyperparameters", "sharp", "the median error jumps by 30 points between neighbouring μ"
)
def _transition(evidence: Evidence) -> Outcome:
    errors = evidence.by_seed("product", ERROR, across="mu", part="mu")
    jump = bootstrap(lambda each: 100 * np.diff(median(each)).max(axis=1, initial=0), errors)
    place = errors.median().diff().fillna(0).idxmax()
    return Outcome(f"{jump.value:.0f} points at μ = {place:g}", jump.span("{:.0f}"), jump.within(least=30))


@claim("A safe μ", "hyperparameters", "first penalty under 20× the data term", "every such run ends below 5% error")
def _rule_of_thumb(evidence: Evidence) -> Outcome:
    starts = evidence.rows("product", "traces", part="mu", iteration=0)
    safe = starts[(starts["objective"] + starts["explained"]) < 20 * starts["explained"]]
    is_good = evidence.rows("product", trial=safe["trial"].tolist())[ERROR] < 0.05
    return Outcome(f"{is_good.sum()} of {len(is_good)} runs", share(is_good).span("{:.0%}"), is_good.all())


@claim("Error against r at small μ", "hyperparameters", "insensitive", "the medians differ by at most 1 point")
def _rank_at_small_mu(evidence: Evidence) -> Outcome:
    errors = evidence.by_seed("product", ERROR, across="rank", part="rank_small_mu")
    spread = bootstrap(lambda each: 100 * np.ptp(median(each), axis=1), errors)
    words = f"{errors.median().min():.1%} to {errors.median().max():.1%}"
    return Outcome(words, f"{spread.span('{:.1f}')} points", spread.within(most=1))


@claim("Error against r at large μ", "hyperparameters", "falls with r", "the median at least halves")
def _rank_at_large_mu(evidence: Evidence) -> Outcome:
    errors = evidence.by_seed("product", ERROR, across="rank", part="rank_large_mu")
    fall = bootstrap(lambda each: median(each)[:, 0] / median(each)[:, -1], errors)
    words = f"{errors.median().iloc[0]:.1%} to {errors.median().iloc[-1]:.1%}"
    return Outcome(words, f"a fall by {fall.span('{:.3g}×')}", fall.within(least=2))


@claim(
    "Lowering μ in stages speeds up convergence",
    "warm_start",
    "significantly",
    "at each final μ, at most half the median iterations, over all stages",
)
def _warm_start(evidence: Evidence) -> Outcome:
    warm, cold = (evidence.by_seed(solver, "n_iter", across="mu") for solver in ("product_warm", "product"))
    shares = {mu: ratio_of(median, warm[mu], cold[mu]) for mu in cold.columns[::-1]}
    words = "; ".join(f"{warm[mu].median():,.0f} against {cold[mu].median():,.0f} at μ = {mu:g}" for mu in shares)
    spans = "; ".join(each.span("{:.0%}") for each in shares.values())
    return Outcome(words, spans, all_of(*(each.within(most=0.5) for each in shares.values())))
