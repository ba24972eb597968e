"""For a range of K, the command compares the fits and goes on with the one that it suggests."""

import argparse
from dataclasses import replace
from time import monotonic

import numpy as np

from data_prep.readers import Features
from data_prep.readers.wording import listed
from riemeans.cli import sizes, tasks
from riemeans.cli.outcome import Outcome

_LEAST_SECONDS = 1e-3  # For a K that comes after --max-time is spent. Each K still gets a clustering.


def compare(features: Features, options: argparse.Namespace) -> Outcome:
    tasks.check_count(options.clusters[0], features.n_rows)
    if sizes.are_wanted(options):
        return _compare_within_limits(features, options)

    from core import choose_k

    counts, rule = options.clusters[: features.n_rows + 1], options.rule or "evidence"
    settings = tasks.search_settings(options)
    choice = choose_k(features.values, counts, rule=rule, sample_weight=features.weights, **settings)
    fits = (replace(fit, certificate=tasks.of_the_file(fit.certificate, features, fit.labels)) for fit in choice.fits)
    choice = replace(choice, fits=tuple(fits))
    best = choice.best
    return Outcome(features, best.labels, best.centers, best.certificate.cost, best.certificate, choice=choice)


def _compare_within_limits(features: Features, options: argparse.Namespace) -> Outcome:
    """Limits make clusters where the data has no groups, so the evidence for groups is not weighed."""
    from core import KChoice
    from core.internal import KFit
    from riemeans.cli.profile import profile_of

    outcomes, remarks = _fit_each(features, options)
    fits = []
    for count, outcome in outcomes.items():
        assert outcome.proof is not None
        fits.append(KFit(count, outcome.proof, profile_of(outcome).silhouette, outcome.labels, outcome.centres))
    if options.max_size is not None and options.rule is None:
        ranked, rule = fits, "It is the fewest clusters in the range that were found to keep the limits."
    else:
        ranked = sorted(fits, key=lambda fit: -np.nan_to_num(fit.silhouette, nan=-np.inf))
        rule = "It has the highest mean silhouette of those that keep the limits."
    best, runner_up = outcomes[ranked[0].n_clusters], ranked[1].n_clusters if len(ranked) > 1 else None
    choice = KChoice(best.n_clusters, rule, tuple(fits), runner_up)
    return replace(best, choice=choice, remarks=remarks + best.remarks)


def _fit_each(features: Features, options: argparse.Namespace) -> tuple[dict[int, Outcome], list[str]]:
    """Return the outcome for each K that can keep the limits, and remarks on the others."""
    counts = range(options.clusters.start, min(options.clusters.stop, features.n_rows + 1))
    sizes.check_heavy_rows(sizes.wanted_sizes(options, counts[0], features), features)
    outcomes, refusals, started = {}, {}, monotonic()
    for count in counts:
        seconds = options.max_time
        if seconds is not None:
            seconds = max((seconds - (monotonic() - started)) / (counts.stop - count), _LEAST_SECONDS)
        one_k = argparse.Namespace(**vars(options) | {"clusters": count, "max_time": seconds})
        try:
            outcomes[count] = tasks.cluster(features, one_k)
        except ValueError as error:
            refusals[count] = str(error)
    if not outcomes:
        ends = dict.fromkeys(refusals[count] for count in (counts[0], counts[-1]))
        raise ValueError(f"No K from {counts[0]} to {counts[-1]} keeps the limits. {' '.join(ends)}")
    causes = [cause for count, cause in refusals.items() if count - 1 in outcomes or count + 1 in outcomes]
    remarks = [f"Left out K = {listed(map(str, refusals))}. {' '.join(causes)}"] if refusals else []
    if counts != options.clusters:
        remarks.append(f"Left out every K above the number of rows, {features.n_rows:,}.")
    return outcomes, remarks
