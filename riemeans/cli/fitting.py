"""`-k` and `--labels` find a clustering or take one, and bound it. `core` loads slowly, so input is checked first."""

import argparse
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import Table, select_features
from data_prep.readers.selection.features import Features
from data_prep.readers.selection.roundoff import loss
from data_prep.readers.table.table import ROW_WEIGHTS
from data_prep.readers.wording import as_missing, listed
from riemeans.cli import advice, digits, progress
from riemeans.cli.geographic import Places, on_globe
from riemeans.cli.outcome import Outcome, numbered
from riemeans.cli.size_limits import check_heavy_rows, check_kept, wanted_limits

if TYPE_CHECKING:
    from core import Certificate

_PASSED_TO_SELECTION = ("asinh", "standardize", "normalize", "drop_missing", "labels", "classes")
_FREE_TIME_SHARE = 0.2  # Of --max-time, for the search that shows what limits cost another tool's clustering.
_LEAST_SECONDS = 1e-3  # For a K that comes after --max-time is spent. Each K still gets a clustering.
_NEGLIGIBLE_LOSS = 2e-11  # Of the cost's root. Allowing for this much spoils no proof.


def fit(table: Table, options: argparse.Namespace) -> Outcome:
    with progress.clock("Checking"):
        features = _chosen_features(table, options)
    with advice.naming_totals(features):
        if options.labels is not None:
            return _bound_labels(features, options)
        is_range = isinstance(options.clusters, range)
        if not 1 <= (fewest := options.clusters[0] if is_range else options.clusters) <= features.n_rows:
            raise ValueError(f"-k must be between 1 and the number of rows, {features.n_rows}, not {fewest}.")
        if not is_range:
            return _cluster(features, options.clusters, options, options.max_time)
        return _compare_within_limits(features, options) if options.has_limits else _compare(features, options)


def _chosen_features(table: Table, options: argparse.Namespace) -> Features:
    own = [index for index, reason in table.not_features.items() if reason == ROW_WEIGHTS and options.weights is None]
    columns = options.geographic if options.columns is None else _names(options.columns, table.known_names)
    weights = table.column(own[0]).argument if own else options.weights
    settings = {name: getattr(options, name) for name in _PASSED_TO_SELECTION}
    features = select_features(table, columns, _names(options.exclude, table.known_names), weights=weights, **settings)
    if own:
        features.notes.append("The file's own weights of the rows are used.")
    if options.geographic is None:
        return features
    coordinates = [table.find(name) for name in options.geographic]
    if sorted(coordinates) != features.used:
        raise ValueError(
            "--geographic clusters two different columns and no others. They cannot be excluded or have another "
            "role, and --columns cannot add to them."
        )
    return on_globe(features, coordinates)


def _names(words: list[str], known: list[str]) -> list[str]:
    """Split the words into column names, which may be separated by commas as well as by spaces."""
    return [name for word in words for name in ([word] if word in known else word.split(",")) if name]


def _cluster(features: Features, n_clusters: int, options: argparse.Namespace, seconds: float | None) -> Outcome:
    limits = wanted_limits(options, n_clusters, features)
    check_heavy_rows(limits, features)

    from core import Certificate, RiemannianKMeans

    model = RiemannianKMeans(n_clusters, **vars(limits), **_search_settings(options, seconds))
    model.fit(features.values, sample_weight=features.weights)
    proof = Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_, converged=model.bound_converged_)
    proof = of_the_file(proof, features, model.labels_)
    outcome = Outcome(features, model.labels_, model.cluster_centers_, proof.cost, proof, limits=limits)
    return replace(outcome, offsets=model.offsets_, free_cost=model.free_inertia_) if limits else outcome


def _search_settings(options: argparse.Namespace, seconds: float | None) -> dict[str, Any]:
    settings = {"effort": options.effort, "tol": options.tol, "max_time": seconds, "certificate": options.certificate}
    return settings | {"random_state": options.seed, "verbose": progress.is_wanted(options.verbose)}


def _compare(features: Features, options: argparse.Namespace) -> Outcome:
    """Compare the fits for a range of K, and go on with the one that is suggested."""
    from core import choose_k

    counts, rule = options.clusters[: features.n_rows + 1], options.rule or "evidence"
    settings = _search_settings(options, options.max_time)
    choice = choose_k(features.values, counts, rule=rule, sample_weight=features.weights, **settings)
    fits = (replace(fit, certificate=of_the_file(fit.certificate, features, fit.labels)) for fit in choice.fits)
    choice = replace(choice, fits=tuple(fits))
    best = choice.best
    return Outcome(features, best.labels, best.centers, best.certificate.cost, best.certificate, choice=choice)


def _compare_within_limits(features: Features, options: argparse.Namespace) -> Outcome:
    """Limits make clusters where the data has no groups, so the evidence for groups is not weighed."""
    from core import KChoice
    from core.internal import KFit

    outcomes, remarks = _fit_each(features, options)
    fits = []
    for count, outcome in outcomes.items():
        assert outcome.proof is not None
        fits.append(KFit(count, outcome.proof, outcome.mean_silhouette, outcome.labels, outcome.centres))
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
    check_heavy_rows(wanted_limits(options, counts[0], features), features)
    outcomes, refusals, started = {}, {}, monotonic()
    for count in counts:
        seconds = options.max_time
        if seconds is not None:
            seconds = max((seconds - (monotonic() - started)) / (counts.stop - count), _LEAST_SECONDS)
        try:
            outcomes[count] = _cluster(features, count, options, seconds)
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


def _bound_labels(features: Features, options: argparse.Namespace) -> Outcome:
    """Bound another tool's clustering, with its clusters numbered in the order of their names."""
    assert features.labels is not None
    labels, names = numbered(features.labels)
    if options.clusters not in (None, len(names)):
        raise ValueError(f"-k is {options.clusters}, but the column {options.labels!r} has {len(names)} labels.")
    limits = wanted_limits(options, len(names), features)
    check_kept(limits, np.bincount(labels, features.weights), names)

    from core import RiemannianKMeans, certify

    seconds, free_share, free_cost = options.max_time, _FREE_TIME_SHARE if limits else 0, None
    settings = vars(limits) | {"method": options.method, "tol": 1 if options.certificate == "none" else options.tol}
    settings |= {"max_time": seconds and (1 - free_share) * seconds, "verbose": progress.is_wanted(options.verbose)}
    proof = certify(features.values, labels, sample_weight=features.weights, effort=options.effort, **settings)
    if limits:
        free_seconds = seconds and free_share * seconds
        free = RiemannianKMeans(len(names), certificate="none", max_time=free_seconds, random_state=0)
        free_cost = free.fit(features.values, sample_weight=features.weights).inertia_
    proof = of_the_file(proof, features, labels)
    remarks = []
    if "-1" in names:
        n_lost = int(np.count_nonzero(features.holding([-1]) | (features.labels == "-1")))
        remarks.append("The label -1 counts as a cluster." + as_missing(["-1"], n_lost, features.n_rows, "noise"))
    if proof.better_labels is not None:
        cost = digits.cost(means_and_cost(features, proof.better_labels)[1])
        remarks.append(f"A clustering that costs {cost} turned up. Search for the best with -k {len(names)}")
    outcome = Outcome(features, labels, means_and_cost(features, labels)[0], proof.cost, proof, names, remarks=remarks)
    return replace(outcome, limits=limits, free_cost=free_cost and min(free_cost, proof.cost))


def means_and_cost(features: Features, labels: np.ndarray) -> tuple[np.ndarray, float]:
    from core import internal

    weights = features.row_weights
    pieces = ((piece, labels[rows], weights[rows]) for rows, piece in features.pieces())
    return internal.means_and_cost(pieces, int(labels.max()) + 1)


def of_the_file(proof: "Certificate", features: Features, labels: np.ndarray) -> "Certificate":
    """Make a certificate of the clustered float64 values hold for the numbers as the file has them."""
    from core.internal import allowing_for_loss

    too_many_digits = (
        f"{features.table.source} holds values that differ only beyond their 16th digit, or that a far value hides "
        "once they are standardised. Doubles cannot keep that, and these clusters depend on it. Subtract a common "
        "offset from the column, or mark the far value with --missing."
    )

    def allowing(lost: np.ndarray | None, more: float) -> "Certificate":
        return allowing_for_loss(proof, lost, labels, features.row_weights, too_many_digits, more)

    if isinstance(features, Places):
        with suppress(ValueError):
            if (found := allowing(None, features.largest_loss)).optimal == proof.optimal:
                return found
        return allowing(features.exact_loss(), 0.0)  # The places lie within metres of their centres.
    try:
        return allowing(*loss(features, _NEGLIGIBLE_LOSS * np.sqrt(proof.cost)))
    except ValueError:
        if features.lengths is None:
            raise
        # Of normalised rows only a bound on the loss is known. It is not small beside the cost, so nothing is proved.
        return replace(proof, lower_bound=0.0, gap=1.0, prices=None)
