"""The tasks are what the command can do with a table. `core` is slow to load, so each checks its input first."""

import argparse
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import ROW_WEIGHTS, Features, Table, loss, select_features
from data_prep.readers.wording import as_missing
from riemeans.cli import digits, judgement, progress, sizes
from riemeans.cli.outcome import Outcome, numbered, weights_of
from riemeans.cli.places import Places, on_globe

if TYPE_CHECKING:
    from core import Certificate

_FREE_TIME_SHARE = 0.2  # Of --max-time, for the search that shows what limits cost another tool's clustering.
_NEGLIGIBLE_LOSS = 2e-11  # Of the cost's root. Allowing for this much spoils no proof.


def method(options: argparse.Namespace) -> str:
    return "sdp" if options.certificate == "sdp" else "linear"


def chosen_features(table: Table, options: argparse.Namespace) -> Features:
    own = next((index for index, reason in table.not_features.items() if reason == ROW_WEIGHTS), None)
    has_own = own is not None and options.weights is None
    columns = None if options.columns is None else _names(options.columns, table.known_names)
    features = select_features(
        table,
        options.geographic if columns is None else columns,
        _names(options.exclude, table.known_names),
        weights=table.column(own).argument if own is not None and has_own else options.weights,
        **{
            name: getattr(options, name)
            for name in ("asinh", "standardize", "normalize", "drop_missing", "labels", "classes")
        },
    )
    features = replace(features, notes=features.notes + ["The file's own weights of the rows are used."] * has_own)
    if options.geographic is None:
        return features
    coordinates = [table.find(name) for name in options.geographic]
    if sorted(coordinates) != features.used:
        raise ValueError(
            "--geographic clusters two different columns and no others. They cannot be excluded or have another "
            "role, and --columns cannot add to them."
        )
    with judgement.naming_totals(features):
        return on_globe(features, coordinates)


def _names(words: list[str], known: list[str]) -> list[str]:
    """Split the words into column names, which may be separated by commas as well as by spaces."""
    return [name for word in words for name in ([word] if word in known else word.split(",")) if name]


def cluster(features: Features, options: argparse.Namespace) -> Outcome:
    check_count(options.clusters, features.n_rows)
    limits = sizes.wanted_sizes(options, options.clusters, features)
    sizes.check_heavy_rows(limits, features)

    from core import Certificate, RiemannianKMeans

    model = RiemannianKMeans(options.clusters, **sizes.arguments(limits), **search_settings(options))
    model.fit(features.values, sample_weight=features.weights)
    proof = Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_, converged=model.bound_converged_)
    proof = of_the_file(proof, features, model.labels_)
    outcome = Outcome(features, model.labels_, model.cluster_centers_, proof.cost, proof)
    if limits is None:
        return outcome
    return replace(outcome, limits=limits, offsets=model.offsets_, free_cost=model.free_inertia_)


def bound_labels(features: Features, options: argparse.Namespace) -> Outcome:
    """Bound another tool's clustering, with its clusters numbered in the order of their names."""
    assert features.labels is not None
    labels, names = numbered(features.labels)
    if options.clusters not in (None, len(names)):
        raise ValueError(f"-k is {options.clusters}, but the column {options.labels!r} has {len(names)} labels.")

    limits = sizes.wanted_sizes(options, len(names), features)
    if limits is not None:
        sizes.check_kept(limits, np.bincount(labels, features.weights), names)

    from core import RiemannianKMeans, certify

    settings, seconds, free_cost = _bound_settings(options) | sizes.arguments(limits), options.max_time, None
    if options.certificate == "none":
        settings["tol"] = 1
    if limits is not None:
        settings["max_time"] = seconds and (1 - _FREE_TIME_SHARE) * seconds
    proof = certify(features.values, labels, method=method(options), sample_weight=features.weights, **settings)
    if limits is not None:
        free_seconds = seconds and _FREE_TIME_SHARE * seconds
        free = RiemannianKMeans(len(names), certificate="none", max_time=free_seconds, random_state=0)
        free_cost = free.fit(features.values, sample_weight=features.weights).inertia_
    proof = of_the_file(proof, features, labels)
    remarks = []
    if "-1" in names:
        n_lost = int(np.count_nonzero(features.holding([-1]) | (features.labels == "-1")))
        advice = as_missing(["-1"], n_lost, features.n_rows, "noise")
        remarks.append(f"The label -1 counts as a cluster.{advice}")
    if proof.better_labels is not None:
        cost = means_and_cost(features, proof.better_labels)[1]
        remarks.append(
            f"A clustering that costs {digits.cost(cost)} turned up. Search for the best with -k {len(names)}"
        )
    outcome = Outcome(features, labels, means_and_cost(features, labels)[0], proof.cost, proof, names, remarks=remarks)
    return replace(outcome, limits=limits, free_cost=free_cost and min(free_cost, proof.cost))


def means_and_cost(features: Features, labels: np.ndarray) -> tuple[np.ndarray, float]:
    from core import internal

    weights = weights_of(features)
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
        return allowing_for_loss(proof, lost, labels, weights_of(features), too_many_digits, more)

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


def _bound_settings(options: argparse.Namespace) -> dict[str, Any]:
    verbose = progress.is_wanted(options.verbose)
    return {"effort": options.effort, "tol": options.tol, "max_time": options.max_time, "verbose": verbose}


def search_settings(options: argparse.Namespace) -> dict[str, Any]:
    return _bound_settings(options) | {"certificate": options.certificate, "random_state": options.seed}


def check_count(n_clusters: int, n_rows: int) -> None:
    if not 1 <= n_clusters <= n_rows:
        raise ValueError(f"-k must be between 1 and the number of rows, {n_rows}, not {n_clusters}.")
