"""The paper on iterations and time. Its "ours" is `product`. A count is matched within a factor of two."""

from typing import Any

import numpy as np
import pandas as pd

from experiments.reporting.arrival import arrivals
from experiments.reporting.claims.intervals import Estimate, all_of, bootstrap, median
from experiments.reporting.claims.verdicts import Evidence, Outcome, claim
from experiments.reporting.growth import slopes

_ACCURATE = "at n = 100, the median times at which a run reaches its final accuracy differ by 2 to 4×"
_DONE = "at n = 100, the median times at which a run stops differ by 2 to 4×"
_LARGE_END = "between the two largest sizes"
_LARGER_RACES = ("thousand", "ten_thousand")


def _iterations(evidence: Evidence, solver: str, least: float, most: float, **where: Any) -> Outcome:
    count = bootstrap(median, evidence.by_seed(solver, "n_iter", **where))
    return Outcome(f"{count.value:,.0f}", count.span("{:,.0f}"), count.within(least, most))


def _ratio(theirs: pd.Series, ours: pd.Series) -> Estimate:
    return bootstrap(lambda top, bottom: median(top) / median(bottom), theirs, ours)


def _in_words(ratio: Estimate) -> str:
    return f"{ratio.value:.3g}× faster" if ratio.value >= 1 else f"{1 / ratio.value:.3g}× slower"


def _race(evidence: Evidence, rival: str, part: str, to_stop: bool) -> Estimate:
    solvers = (rival, "product")
    if to_stop:
        return _ratio(*(evidence.by_seed(solver, "seconds", part=part) for solver in solvers))
    return _ratio(*(arrivals(evidence.rows(solver, "traces", part=part), by="seed") for solver in solvers))


def _sooner(evidence: Evidence, rival: str, to_stop: bool) -> Outcome:
    """The paper's race is judged, and the larger ones are told beside it."""
    ratio, context = _race(evidence, rival, "accuracy", to_stop), evidence.aside()
    others = [
        f"n = {sizes.iloc[0]:,}: {_in_words(_race(context, rival, part, to_stop))}"
        for part in _LARGER_RACES
        if len(sizes := context.planned(part)["n_samples"])
    ]
    words = _in_words(ratio) + f" ({'; '.join(others)})" * bool(others)
    return Outcome(words, ratio.span("{:.3g}×"), ratio.within(2, 4))


def _slope(evidence: Evidence, x: str, expected: float, tolerance: float, part: str) -> Outcome:
    times = evidence.by_seed("product", "seconds_per_iteration", across=x, part=part)
    end, whole = (bootstrap(lambda each, i=which: slopes(times.columns, median(each))[i], times) for which in (0, 1))
    words = f"exponent {end.value:.2f} (over the whole range: {whole.value:.2f})"
    spans = f"{end.span('{:.2f}')} ({whole.span('{:.2f}')})"
    return Outcome(words, spans, end.within(expected - tolerance, expected + tolerance))


@claim("Newton iterations at n = 100", "nlr_vs_newton", "152", "median within a factor of 2")
def _newton_iterations(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "product", 152 / 2, 152 * 2, part="accuracy")


@claim("NLR iterations at n = 100", "nlr_vs_newton", "80,000", "median within a factor of 2, at published settings")
def _nlr_iterations(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "nlr", 80_000 / 2, 80_000 * 2, part="accuracy")


@claim(
    "A Newton step costs this many NLR steps", "nlr_vs_newton", "25 to 100", "the median ratio over n is in that range"
)
def _step_cost(evidence: Evidence) -> Outcome:
    ours, theirs = (
        evidence.by_seed(solver, "seconds_per_iteration", across="n_samples", part="step_cost")
        for solver in ("product", "nlr")
    )
    ratio = bootstrap(lambda top, bottom: median(median(top) / median(bottom)), ours, theirs)
    each = ours.median() / theirs.median()
    words = f"{ratio.value:.0f} ({each.min():.0f} to {each.max():.0f} over n)"
    return Outcome(words, ratio.span("{:.0f}"), ratio.within(25, 100))


@claim("Time to be accurate, against NLR at its published step", "nlr_vs_newton", "2 to 4× faster", _ACCURATE)
def _sooner_accurate_than_nlr(evidence: Evidence) -> Outcome:
    return _sooner(evidence, "nlr", to_stop=False)


@claim("Time to be accurate, against NLR at a data-scaled step", "nlr_vs_newton", "2 to 4× faster", _ACCURATE)
def _sooner_accurate_than_nlr_tuned(evidence: Evidence) -> Outcome:
    return _sooner(evidence, "nlr_tuned", to_stop=False)


@claim("Time to stop, against NLR at its published step", "nlr_vs_newton", "2 to 4× faster", _DONE)
def _sooner_done_than_nlr(evidence: Evidence) -> Outcome:
    return _sooner(evidence, "nlr", to_stop=True)


@claim("Time to stop, against NLR at a data-scaled step", "nlr_vs_newton", "2 to 4× faster", _DONE)
def _sooner_done_than_nlr_tuned(evidence: Evidence) -> Outcome:
    return _sooner(evidence, "nlr_tuned", to_stop=True)


@claim("A step's time grows as n", "nlr_vs_newton", "exponent 1", f"within 0.2 {_LARGE_END}")
def _linear_in_n(evidence: Evidence) -> Outcome:
    return _slope(evidence, "n_samples", 1, 0.2, part="step_cost")


@claim("A step's time grows as r³", "scaling", "exponent 3", f"within 0.5 {_LARGE_END}")
def _cubic_in_r(evidence: Evidence) -> Outcome:
    return _slope(evidence, "rank", 3, 0.5, part="rank")


@claim("A step's time grows as d", "scaling", "exponent 1", f"within 0.5 {_LARGE_END}")
def _linear_in_d(evidence: Evidence) -> Outcome:
    return _slope(evidence, "n_features", 1, 0.5, part="dimension")


@claim(
    "Newton iterations in the comparison with RTR",
    "rtr_vs_newton",
    "about 360",
    "median within a factor of 2; a weak check, as the settings were inferred from this count",
)
def _newton_against_rtr(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "product", 360 / 2, 360 * 2)


@claim("RTR iterations", "rtr_vs_newton", "over 21,000", "median of accepted steps at least half of that")
def _rtr_iterations(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "rtr", 21_000 / 2, np.inf)


@claim(
    "CG finds no meaningful solution",
    "rtr_vs_newton",
    "none, however tuned",
    "median error above 10% with either line search",
)
def _cg_fails(evidence: Evidence) -> Outcome:
    default, longer = (bootstrap(median, evidence.by_seed(name, "misclustering")) for name in ("cg_default", "cg"))
    words = f"{default.value:.0%} at pymanopt's defaults, {longer.value:.0%} with a longer line search"
    spans = f"{default.span('{:.0%}')}; {longer.span('{:.0%}')}"
    return Outcome(words, spans, all_of(default.above(0.1), longer.above(0.1)))
