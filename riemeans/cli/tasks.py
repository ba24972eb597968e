"""What the command can do with a table. `core` is slow to load, so each task checks its input first."""

import argparse
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import Table, advice
from data_prep.readers.features import Features, columns_to_leave_out, gather
from data_prep.readers.loss import loss
from riemeans.cli import digits, progress
from riemeans.cli.model import Model
from riemeans.cli.outcome import Outcome

if TYPE_CHECKING:
    from core import Certificate

_ASSIGNED_ROWS = 4096
_NEGLIGIBLE_LOSS = 2e-11  # Of the cost's root. Allowing for this much spoils no proof.


def method(options: argparse.Namespace) -> str:
    return "sdp" if options.sdp else "linear"


def cluster(features: Features, options: argparse.Namespace) -> Outcome:
    _check_count(options.clusters, features)

    from core import Certificate, RiemannianKMeans

    model = RiemannianKMeans(options.clusters, **_search_settings(options))
    model.fit(features.values, sample_weight=features.weights)
    proof = Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_)
    proof = of_the_file(proof, features, model.labels_)
    return Outcome(features, model.labels_, model.cluster_centers_, proof.cost, proof)


def compare(features: Features, options: argparse.Namespace) -> Outcome:
    """A range of K. The outcome is that of the suggested one."""
    for end in (options.clusters[0], options.clusters[-1]):
        _check_count(end, features)

    from core import choose_k

    choice = choose_k(features.values, options.clusters, sample_weight=features.weights, **_search_settings(options))
    fits = (replace(fit, certificate=of_the_file(fit.certificate, features, fit.labels)) for fit in choice.fits)
    choice = replace(choice, fits=tuple(fits))
    best = choice.best
    return Outcome(features, best.labels, best.centers, best.certificate.cost, best.certificate, choice=choice)


def bound_labels(features: Features, options: argparse.Namespace) -> Outcome:
    """Another tool's clustering, with its clusters in the order of their names."""
    assert features.labels is not None
    labels, names = numbered(features.labels)
    if options.clusters not in (None, len(names)):
        raise ValueError(f"-k is {options.clusters}, but the column {options.labels!r} has {len(names)} labels.")

    from core import certify

    settings = _bound_settings(options)
    proof = certify(features.values, labels, method=method(options), sample_weight=features.weights, **settings)
    proof = of_the_file(proof, features, labels)
    remarks = ["The label -1 counts as a cluster. If it marks noise, pass --missing=-1 --drop-missing"] * (
        "-1" in names
    )
    if proof.better_labels is not None:
        cost = means_and_cost(features, proof.better_labels)[1]
        remarks.append(
            f"A clustering that costs {digits.cost(cost)} turned up. Search for the best with -k {len(names)}"
        )
    return Outcome(features, labels, means_and_cost(features, labels)[0], proof.cost, proof, names, remarks=remarks)


def assign(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    from scipy.spatial.distance import cdist

    features = model_columns(table, model, {}, options.drop_missing).transformed(model.transform, [])
    unit = np.ldexp(1.0, np.frexp(np.ptp(model.centres, axis=0).max())[1])  # So that no square overflows or vanishes.
    labels, cost = np.empty(len(features.values), dtype=np.intp), 0.0
    for start in range(0, len(labels), _ASSIGNED_ROWS):
        rows = slice(start, start + _ASSIGNED_ROWS)
        distances = cdist(features.values[rows] / unit, model.centres / unit, "sqeuclidean")
        labels[rows], cost = distances.argmin(axis=1), cost + float(distances.min(axis=1).sum())
    cost = cost * float(unit) * float(unit)
    if not np.isfinite(cost):
        raise ValueError(f"{table.source} has values so far from the centres that their squares overflow.")
    return Outcome(features, labels, model.centres, cost, None, model.cluster_names)


def model_columns(table: Table, model: Model, special: dict[int, str], drop_missing: bool) -> Features:
    """As they stand in the file."""
    used = model.find_columns(table, model.used)
    raw, by_column = gather(table, used, columns_to_leave_out(table, set(used), set(), special)[0], drop_missing)
    return replace(raw, notes=raw.notes + advice.on_fill_values(table, by_column))


def numbered(classes: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Another tool's labels as numbers, in the natural order of their names, and those names."""
    names = sorted(set(classes))
    with suppress(ValueError):
        names = sorted(names, key=float)
    numbers = {name: number for number, name in enumerate(names)}
    return np.array([numbers[name] for name in classes], dtype=np.intp), names


def means_and_cost(features: Features, labels: np.ndarray) -> tuple[np.ndarray, float]:
    from core.rows.partition import partition_of

    partition, _, weight_unit = partition_of(features.values, labels, _weights(features))
    return partition.means, partition.plain_cost(weight_unit)


def of_the_file(proof: "Certificate", features: Features, labels: np.ndarray) -> "Certificate":
    """A certificate of the clustered doubles, made to hold for the numbers as the file has them."""
    from core.bounds.conversion import allowing_for_loss

    lost, more = loss(features, _NEGLIGIBLE_LOSS * np.sqrt(proof.cost))
    too_many_digits = (
        f"{features.table.source} holds values that differ only beyond their 16th digit, or that a far value hides "
        "once they are standardised. Doubles cannot keep that, and these clusters depend on it. Subtract a common "
        "offset from the column, or mark the far value with --missing."
    )
    return allowing_for_loss(proof, lost, labels, _weights(features), too_many_digits, more)


def _weights(features: Features) -> np.ndarray:
    return np.ones(len(features.values)) if features.weights is None else features.weights


def _bound_settings(options: argparse.Namespace) -> dict[str, Any]:
    verbose = progress.is_wanted(options.verbose)
    return {"effort": options.effort, "tol": options.tol, "max_time": options.max_time, "verbose": verbose}


def _search_settings(options: argparse.Namespace) -> dict[str, Any]:
    return _bound_settings(options) | {"certificate": "sdp" if options.sdp else "full", "random_state": options.seed}


def _check_count(n_clusters: int, features: Features) -> None:
    if not 1 <= n_clusters <= len(features.values):
        raise ValueError(f"-k must be between 1 and the number of rows, {len(features.values)}, not {n_clusters}.")
