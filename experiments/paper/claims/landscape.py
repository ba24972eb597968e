"""Tests the paper's Assumption 1: if the SDP is tight, every second-order critical point is near a global optimum."""

from typing import Any

from experiments.paper.intervals import share
from experiments.reporting.verdicts import Evidence, Outcome, claim, finding

_RULE = "no start of `product` converges over 1% above the cost of a known partition"
_NEAR = 0.01


def _spurious(evidence: Evidence, **where: Any) -> Outcome:
    starts = {
        solver: evidence.rows(solver, **where)["spurious"]
        for solver in ("product", "simplex_random_no_escape", "simplex_random")
    }
    paper, plain, escaping = (f"{flags.sum():.0f} of {len(flags)}" for flags in starts.values())
    words = f"{paper} (`simplex`: {plain}; with its escape: {escaping})"
    return Outcome(words, share(starts["product"]).span("{:.0%}"), starts["product"].sum() == 0)


@claim("Spurious critical points on the mixture, above the threshold", "landscape", "none (Assumption 1)", _RULE)
def _above_threshold(evidence: Evidence) -> Outcome:
    return _spurious(evidence, part="separation", data_gamma=[1.2, 2.0])


@finding(
    "The factor reaches the SDP's optimum on the mixture, above the threshold",
    "landscape",
    "every start of `product` ends within 1% of the proved value of the SDP",
)
def _reaches_the_sdp(evidence: Evidence) -> Outcome:
    excess = evidence.rows("product", part="separation", data_gamma=[1.2, 2.0])["sdp_gap"]
    words = f"{(excess <= _NEAR).sum()} of {len(excess)}; at most {excess.max():.3%} above"
    return Outcome(words, share(excess <= _NEAR).span("{:.0%}"), (excess <= _NEAR).all())


@finding(
    "No spurious critical points on real instances",
    "landscape",
    _RULE,
    note="The paper assumes this only where the SDP is tight, which it seldom is on real data.",
)
def _real_instances(evidence: Evidence) -> Outcome:
    return _spurious(evidence, part="small_instances")
