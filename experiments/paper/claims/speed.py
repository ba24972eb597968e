"""Tests the paper's claims on iterations and time. What the paper calls "ours" is `product`.

A count may be off by a factor of two, and a result that is better than the paper claims reproduces it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from experiments.paper.intervals import Estimate, all_of, bootstrap, median, ratio_of, share
from experiments.reporting.arrival import arrivals
from experiments.reporting.growth import exponent
from experiments.reporting.pairing import paired
from experiments.reporting.verdicts import Evidence, Outcome, claim, finding
from experiments.running.yardstick import TOLERANCES

_LARGER_RACES = ("thousand", "ten_thousand")
_EQUAL_RACES = {100: "equal_hundred", 1000: "equal_thousand", 10_000: "equal_ten_thousand"}
_SIZES = tuple(_EQUAL_RACES)
_OWN_ENDS = "Each method is timed to its own end. The times to within 1e-3 of the SDP are at equal accuracy."
_GUESSED = "The paper gives no n, γ or μ for this comparison."
_ROUGHLY = 0.5  # An exponent within this of a whole number rounds to it.


def _iterations(evidence: Evidence, solver: str, least: float = 0, most: float = np.inf, **where: Any) -> Outcome:
    count = bootstrap(median, evidence.by_seed(solver, "n_iter", **where))
    return Outcome(f"{count.value:,.0f}", count.span("{:,.0f}"), count.within(least, most))


def _in_words(ratio: Estimate) -> str:
    return f"{ratio.value:.3g}× faster" if ratio.value >= 1 else f"{1 / ratio.value:.3g}× slower"


def _speed_up(evidence: Evidence, ours: str, rival: str, to_optimum: bool, part: str) -> Estimate:
    """Estimate the rival's median time over ours, to convergence or else to the final accuracy of the labels."""
    if to_optimum:
        return ratio_of(median, *(evidence.by_seed(solver, "seconds", part=part) for solver in (rival, ours)))
    paths = (evidence.rows(solver, "traces", part=part) for solver in (rival, ours))
    return ratio_of(median, *(arrivals(rows, by="seed") for rows in paths))


def _race(evidence: Evidence, ours: str, rival: str, to_optimum: bool) -> Outcome:
    """Measure the speed-up at the paper's size, and report those at the larger sizes beside it."""
    ratio, context = _speed_up(evidence, ours, rival, to_optimum, "accuracy"), evidence.aside()
    others = [
        f"n = {sizes.iloc[0]:,}: {_in_words(_speed_up(context, ours, rival, to_optimum, part))}"
        for part in _LARGER_RACES
        if len(sizes := context.planned(part)["n_samples"])
    ]
    return Outcome("; ".join([f"n = 100: {_in_words(ratio)}", *others]), f"{ratio.span('{:.3g}×')} at n = 100")


def _times_to(evidence: Evidence, column: str, n_samples: int, *solvers: str) -> list[pd.Series]:
    """Return each solver's time to a tolerance on the draws of one size, which is infinite if it never got there."""
    parts = [_EQUAL_RACES[n_samples], "equal_slow"]
    return [evidence.by_seed(solver, column, part=parts, n_samples=n_samples) for solver in solvers]


def _equal_speed_up(evidence: Evidence, ours: str, rival: str, column: str, n_samples: int) -> tuple[str, Estimate]:
    """Estimate the median over draws of the rival's time to a tolerance over ours, and put it into words."""
    own, theirs = _times_to(evidence, column, n_samples, ours, rival)
    ratio = Estimate(*paired(theirs / own))
    if 0 < ratio.value < np.inf and np.isfinite([own.median(), theirs.median()]).all():
        return _in_words(ratio), ratio
    return f"reached in {np.isfinite(own).sum()} of {len(own)} draws, and by NLR in {np.isfinite(theirs).sum()}", ratio


def _equal_race(evidence: Evidence, ours: str, rival: str, sizes: tuple[int, ...]) -> Outcome:
    words, ratios = zip(*(_equal_speed_up(evidence, ours, rival, "seconds_to_1e-3", n) for n in sizes), strict=True)
    each = "; ".join(f"n = {n:,}: {text}" for n, text in zip(sizes, words, strict=True))
    return Outcome(each, f"{ratios[0].span('{:.3g}×')} at n = {sizes[0]}")


def _growth(evidence: Evidence, x: str, sizes: tuple[int, int], part: str, most: float = np.inf) -> Outcome:
    times = evidence.by_seed("product", "seconds_per_iteration", across=x, part=part).loc[:, slice(*sizes)]
    if times.shape[1] < 2:
        raise LookupError("fewer than two sizes are in the range")
    slope = bootstrap(lambda each: exponent(times.columns, median(each)), times)
    return Outcome(f"exponent {slope.value:.2f}", slope.span("{:.2f}"), slope.within(most=most))


@claim("Newton iterations at n = 100", "nlr_vs_newton", "152", "the median is at most twice that")
def _newton_iterations(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "product", most=152 * 2, part="accuracy")


@claim("NLR iterations at n = 100", "nlr_vs_newton", "80,000", "the median is at least half of that")
def _nlr_iterations(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "nlr", least=80_000 / 2, part="accuracy")


@claim(
    "A Newton step costs this many NLR steps", "nlr_vs_newton", "25 to 100", "the median ratio over n is at most 100"
)
def _step_cost(evidence: Evidence) -> Outcome:
    ours, theirs = (
        evidence.by_seed(solver, "seconds_per_iteration", across="n_samples", part="step_cost")
        for solver in ("product", "nlr")
    )
    ratio = bootstrap(lambda top, bottom: median(median(top) / median(bottom)), ours, theirs)
    each = ours.median() / theirs.median()
    words = f"{ratio.value:.0f} ({each.min():.0f} to {each.max():.0f} over n)"
    return Outcome(words, ratio.span("{:.0f}"), ratio.within(most=100))


@claim(
    "Time to reach the optimum, against NLR",
    "nlr_vs_newton",
    "2 to 4× faster",
    "at n = 100 and NLR's published settings, the median time to convergence is at most half of NLR's",
)
def _sooner_than_nlr(evidence: Evidence) -> Outcome:
    ratio = _speed_up(evidence, "product", "nlr", True, "accuracy")
    words = f"{_in_words(ratio)}, each to its own end"
    with suppress(LookupError):  # The run may lack the parts that lower μ.
        equal = [
            f"to {name.rpartition('_')[2]}, {_equal_speed_up(evidence.aside(), 'product_staged', 'nlr', name, 100)[0]}"
            for name in TOLERANCES
        ]
        words += f". At equal accuracy, with μ lowered in stages: {'; '.join(equal)}"
    return Outcome(words, ratio.span("{:.3g}×"), ratio.within(least=2))


for _pair, _ours, _rival in (
    ("the paper's settings against NLR's published ones", "product", "nlr"),
    ("Algorithm 1 tuned against NLR tuned", "product_tuned", "nlr_tuned"),
    ("our simplex form, without its escape, against NLR tuned", "simplex", "nlr_tuned"),
):
    for _goal, _to_optimum in (("the optimum", True), ("the final accuracy", False)):
        finding(f"Time to {_goal}: {_pair}", "nlr_vs_newton", note=_OWN_ENDS)(
            partial(_race, ours=_ours, rival=_rival, to_optimum=_to_optimum)
        )


for _pair, _ours, _rival, _sizes in (
    ("the paper's settings, with μ lowered, against NLR's published ones", "product_staged", "nlr", (100,)),
    ("Algorithm 1 tuned, with μ lowered, against NLR at its fastest", "product_tuned_staged", "nlr_fastest", _SIZES),
    ("`solve` against NLR at its fastest", "simplex_default", "nlr_fastest", _SIZES),
):
    finding(f"Time to within 1e-3 of the SDP: {_pair}", "nlr_vs_newton")(
        partial(_equal_race, ours=_ours, rival=_rival, sizes=_sizes)
    )


def _draws_won(evidence: Evidence, column: str) -> Outcome:
    """Count the draws on which `solve` is first. One on which neither method gets there counts against it."""
    times = {n: _times_to(evidence, column, n, "simplex_default", "nlr_fastest") for n in _EQUAL_RACES}
    ours, theirs = (pd.concat({n: pair[place] for n, pair in times.items()}) for place in (0, 1))
    ours, theirs = ours.align(theirs, join="inner")
    wins = ours < theirs
    sizes = ", ".join(f"{won.sum()} of {len(won)} at n = {n:,}" for n, won in wins.groupby(level=0))
    words = f"{wins.sum()} of {len(wins)} ({sizes}); NLR is first on {(theirs < ours).sum()}"
    words += f", and neither gets there on {(np.isinf(ours) & np.isinf(theirs)).sum()}"
    if n_loose := evidence.asked.query("sdp_converged == 0")["data_digest"].nunique():
        words += f". The bound did not converge on {n_loose} draws"
    return Outcome(words, share(wins).span("{:.0%}"), share(wins).within(least=0.9))


for _tolerance in ("1e-3", "1e-4"):
    finding(
        f"Draws on which `solve` is first to within {_tolerance} of the SDP",
        "nlr_vs_newton",
        "at least nine in ten, against NLR at its fastest",
    )(partial(_draws_won, column=f"seconds_to_{_tolerance}"))


@claim("A step's time grows as n", "nlr_vs_newton", "exponent 1", "at most 1.2, fitted from n = 1,000 to 30,000")
def _linear_in_n(evidence: Evidence) -> Outcome:
    """Fit the growth from n = 1,000, which the paper takes as large enough for the leading term to dominate."""
    return _growth(evidence, "n_samples", (1000, 30_000), "step_cost", most=1.2)


@claim("A step's time grows as r³", "scaling", "exponent about 3", "at most 3.5, fitted from r = 5 to 10")
def _cubic_in_r(evidence: Evidence) -> Outcome:
    """Fit the growth up to r = d = 10, since the paper's leading term, nr³(d + r), is cubic only that far."""
    return _growth(evidence, "rank", (5, 10), "rank", most=3 + _ROUGHLY)


@claim("A step's time grows as d", "scaling", "exponent about 1", "at most 1.5, fitted from d = 10 to 160")
def _linear_in_d(evidence: Evidence) -> Outcome:
    return _growth(evidence, "n_features", (10, 160), "dimension", most=1 + _ROUGHLY)


@finding("A step's time against r, fitted from r = 12 to 20", "scaling")
def _large_ranks(evidence: Evidence) -> Outcome:
    return _growth(evidence, "rank", (12, 20), "high_rank")


@finding("A step's time against d, fitted from d = 56 to 160", "scaling", note="The Schur complement costs nr²d².")
def _many_dimensions(evidence: Evidence) -> Outcome:
    return _growth(evidence, "n_features", (56, 160), "dimension")


@claim(
    "Newton iterations in the comparison with RTR",
    "rtr_vs_newton",
    "about 360",
    "none decides, since our settings were inferred from this count",
    note=_GUESSED,
)
def _newton_against_rtr(evidence: Evidence) -> Outcome:
    return _iterations(evidence, "product", part="main")._replace(holds=None)


def _at_every_guess(measure: Callable[..., Outcome]) -> Callable[[Evidence], Outcome]:
    """Measure a claim at our guess of the settings, and leave it open unless every other guess has the same verdict."""

    def judged(evidence: Evidence) -> Outcome:
        outcome = measure(evidence, part="main")
        weights = evidence.planned("other_guesses").get("mu", pd.Series()).dropna().unique()
        others = [measure(evidence, part="other_guesses", mu=mu) for mu in weights]
        if not others:
            return outcome._replace(holds=None)
        words = f"{outcome.ours} (at other guesses: {'; '.join(other.ours for other in others)})"
        is_agreed = all(other.holds == outcome.holds for other in others)
        return Outcome(words, outcome.interval, outcome.holds if is_agreed else None)

    return judged


@claim(
    "RTR iterations",
    "rtr_vs_newton",
    "over 21,000",
    "at every guess, the median is at least half of that, with rejected steps counted as in Pymanopt",
    note=_GUESSED,
)
@_at_every_guess
def _rtr_iterations(evidence: Evidence, **where: Any) -> Outcome:
    return _iterations(evidence, "rtr", least=21_000 / 2, **where)


@claim(
    "RTR's iterations and time",
    "rtr_vs_newton",
    "significantly more",
    "at every guess, both medians are at least twice ours, with the rejected steps of both methods counted",
    note=_GUESSED,
)
@_at_every_guess
def _rtr_effort(evidence: Evidence, **where: Any) -> Outcome:
    ours, theirs = (evidence.rows(solver, **where).set_index("seed") for solver in ("product", "rtr"))
    steps = ours["n_iter"].add(ours.get("n_rejected", 0))  # Those of RTR are among its iterations.
    both = [ratio_of(median, theirs["n_iter"], steps), ratio_of(median, theirs["seconds"], ours["seconds"])]
    words, spans = " and ".join(f"{each.value:.3g}×" for each in both), "; ".join(each.span("{:.3g}×") for each in both)
    return Outcome(words, spans, all_of(*(each.within(least=2) for each in both)))


@claim(
    "Pymanopt's CG",
    "rtr_vs_newton",
    "no meaningful solution",
    "at every guess, its median error is above 10%",
    note=_GUESSED,
)
@_at_every_guess
def _cg_fails(evidence: Evidence, **where: Any) -> Outcome:
    error = bootstrap(median, evidence.by_seed("cg_default", "misclustering", **where))
    return Outcome(f"an error of {error.value:.0%}", error.span("{:.0%}"), error.above(0.1))


@finding("CG finds the partition if its line search is longer", "rtr_vs_newton", "its median error is at most 10%")
def _cg_can_be_tuned(evidence: Evidence) -> Outcome:
    error = bootstrap(median, evidence.by_seed("cg", "misclustering"))
    return Outcome(f"an error of {error.value:.0%}", error.span("{:.0%}"), error.within(most=0.1))
