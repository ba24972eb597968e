"""A rule suggests one K from the fits of a range. docs/performance.md scores the rules."""

from dataclasses import replace

import numpy as np

from core.choosing.choice import KChoice, KFit
from core.choosing.silhouette import MOST_ROWS

_PARSIMONY = 0.1  # Times log K. Curved or skewed groups gain about this much on an even box from being cut finer.
_LEAST_GAIN, _DEVIATIONS = 0.05, 2  # Of the logarithm of a cost ratio. Data without groups stays below both together.
_WEAK_SILHOUETTE = 0.25  # Kaufman and Rousseeuw's mark, at or below which no substantial structure has been found.
_STABLE = 0.75  # Hennig's mark for a cluster that can be trusted.


def by_evidence(fits: tuple[KFit, ...], is_sampled: bool) -> KChoice:
    """Suggest the K with the highest stability − log(cost ratio) − 0.1 log K."""
    if any(np.isnan(fit.cost_ratio) for fit in fits):
        choice = by_silhouette(fits, is_sampled)
        return replace(choice, rule=f"{choice.rule} The other evidence could not be measured, or not in time.")

    def gain(fit: KFit) -> float:
        return -float(np.log(max(fit.cost_ratio, 1e-300)))

    best, *others = sorted(fits, key=lambda fit: _PARSIMONY * np.log(fit.n_clusters) - gain(fit) - fit.stability)
    runner_up = others[0].n_clusters if others else None
    if not any(fit.support and gain(fit) > _LEAST_GAIN + _DEVIATIONS * fit.support.noise for fit in fits):
        rule = "No K stands out: data without groups would cost about as little. There may be no distinct clusters."
        return KChoice(best.n_clusters, rule, fits, runner_up, stands_out=False)
    rule = f"It costs {best.cost_ratio:.0%} of what data without groups would"
    rule += f", and its stability is {best.stability:.2f}."
    if best.stability < _STABLE:
        rule += " That is low: other rows could give other clusters."
    return KChoice(best.n_clusters, rule + _doubts(best, fits, runner_up), fits, runner_up)


def by_silhouette(fits: tuple[KFit, ...], is_sampled: bool) -> KChoice:
    scored = sorted((fit for fit in fits if not np.isnan(fit.silhouette)), key=lambda fit: -fit.silhouette)
    if not scored:
        return KChoice(fits[0].n_clusters, "It is the smallest, since no K has a silhouette.", fits, stands_out=False)
    best, runner_up = scored[0], scored[1].n_clusters if len(scored) > 1 else None
    rule = f"It has the highest mean silhouette, {best.silhouette:.3f}"
    rule += f", on a sample of {MOST_ROWS:,} rows." if is_sampled else "."
    if best.silhouette <= _WEAK_SILHOUETTE:
        rule += " That is low: the rows may have no distinct clusters."
        return KChoice(best.n_clusters, rule, fits, runner_up, stands_out=False)
    return KChoice(best.n_clusters, rule + _doubts(best, fits, runner_up), fits, runner_up)


RULES = {"evidence": by_evidence, "silhouette": by_silhouette}


def _doubts(best: KFit, fits: tuple[KFit, ...], runner_up: int | None) -> str:
    text = "" if runner_up is None else f" The runner-up is {runner_up}."
    if len(fits) > 1 and best is fits[-1] and best.certificate.cost > 0:
        text += " The range ends at the suggested K, so a larger one may be better."
    elif len(fits) > 1 and best is fits[0] and best.n_clusters > 2:
        text += " The range starts at the suggested K, so a smaller one may be better."
    return text
