"""The tasks are what the command can do with a table. `core` is slow to load, so each checks its input first."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import (
    CLASSES,
    ROW_WEIGHTS,
    Features,
    Selection,
    Table,
    columns_to_leave_out,
    gather,
    loss,
    select_features,
    with_doubts_about_rows,
)
from data_prep.readers.wording import as_missing
from riemeans.cli import digits, progress, sizes
from riemeans.cli.model import Model
from riemeans.cli.outcome import Outcome, numbered

if TYPE_CHECKING:
    from core import Certificate

_ASSIGNED_ROWS = 4096  # Each has a distance to every centre.
_FREE_TIME_SHARE = 0.2  # Of --max-time, for the search that shows what limits cost another tool's clustering.
_NEGLIGIBLE_LOSS = 2e-11  # Of the cost's root. Allowing for this much spoils no proof.


def method(options: argparse.Namespace) -> str:
    return "sdp" if options.sdp else "linear"


def chosen_features(table: Table, options: argparse.Namespace) -> Features:
    own = next((index for index, reason in table.not_features.items() if reason == ROW_WEIGHTS), None)
    has_own = own is not None and options.weights is None
    features = select_features(
        table,
        None if options.columns is None else _names(options.columns, table.known_names),
        _names(options.exclude, table.known_names),
        weights=table.column(own).argument if own is not None and has_own else options.weights,
        **{
            name: getattr(options, name)
            for name in ("asinh", "standardize", "normalize", "drop_missing", "labels", "classes")
        },
    )
    return replace(features, notes=features.notes + ["The file's own weights of the rows are used."] * has_own)


def _names(words: list[str], known: list[str]) -> list[str]:
    """Split the words into column names, which may be separated by commas as well as by spaces."""
    return [name for word in words for name in ([word] if word in known else word.split(",")) if name]


def cluster(features: Features, options: argparse.Namespace) -> Outcome:
    _check_count(options.clusters, features.n_rows)

    from core import Certificate, RiemannianKMeans

    limits = sizes.wanted_sizes(options, options.clusters, features.n_rows, features.weights)
    model = RiemannianKMeans(options.clusters, **sizes.arguments(limits), **_search_settings(options))
    model.fit(features.values, sample_weight=features.weights)
    proof = Certificate(model.inertia_, model.lower_bound_, model.gap_, model.prices_)
    proof = of_the_file(proof, features, model.labels_)
    outcome = Outcome(features, model.labels_, model.cluster_centers_, proof.cost, proof)
    if limits is None:
        return outcome
    return replace(outcome, limits=limits, offsets=model.offsets_, free_cost=model.free_inertia_)


def compare(features: Features, options: argparse.Namespace) -> Outcome:
    """Compare a range of K, and return the outcome of the suggested one."""
    _check_count(options.clusters[0], features.n_rows)

    from core import choose_k

    counts, rule = options.clusters[: features.n_rows + 1], options.rule or "evidence"
    choice = choose_k(features.values, counts, rule=rule, sample_weight=features.weights, **_search_settings(options))
    fits = (replace(fit, certificate=of_the_file(fit.certificate, features, fit.labels)) for fit in choice.fits)
    choice = replace(choice, fits=tuple(fits))
    best = choice.best
    return Outcome(features, best.labels, best.centers, best.certificate.cost, best.certificate, choice=choice)


def bound_labels(features: Features, options: argparse.Namespace) -> Outcome:
    """Bound another tool's clustering, with its clusters numbered in the order of their names."""
    assert features.labels is not None
    labels, names = numbered(features.labels)
    if options.clusters not in (None, len(names)):
        raise ValueError(f"-k is {options.clusters}, but the column {options.labels!r} has {len(names)} labels.")

    from core import RiemannianKMeans, certify
    from core.sizes.limits import check_kept, check_limits

    limits, free_cost = sizes.wanted_sizes(options, len(names), features.n_rows, features.weights), None
    settings = _bound_settings(options) | sizes.arguments(limits)
    if limits is not None:
        weights, seconds = _weights(features), options.max_time
        checked = check_limits(limits.size_min, limits.size_max, len(names), weights)
        check_kept(checked, labels, weights, np.array(names))  # Here, so that a refusal has the file's own label.
        free = RiemannianKMeans(len(names), tol=1, max_time=seconds and _FREE_TIME_SHARE * seconds, random_state=0)
        free_cost = free.fit(features.values, sample_weight=features.weights).inertia_
        settings["max_time"] = seconds and (1 - _FREE_TIME_SHARE) * seconds
    proof = certify(features.values, labels, method=method(options), sample_weight=features.weights, **settings)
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


def assign(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    raw = model_columns(table, model, known_classes(table, options), options.drop_missing)
    features = raw.transformed(model.transform)
    limits = sizes.wanted_sizes(options, len(model.centres), features.n_rows, None)
    labels, cost = _nearest_saved(features, model)
    if limits is not None:
        labels, cost = _within_limits(features, model, limits)
    outcome = Outcome(
        features, labels, model.centres, cost, None, model.cluster_names, given_file_centres=model.file_centres
    )
    return replace(outcome, limits=limits, offsets=model.offsets if limits is None else None)


def known_classes(table: Table, options: argparse.Namespace) -> dict[int, str]:
    return {} if options.classes is None else {table.find(options.classes): CLASSES}


def _nearest_saved(features: Features, model: Model) -> tuple[np.ndarray, float]:
    """Give each row to the nearest saved centre, with any offsets added, and return the labels and the cost."""
    from scipy.spatial.distance import cdist

    unit = np.ldexp(1.0, np.frexp(np.ptp(model.centres, axis=0).max())[1])  # So that no square overflows or vanishes.
    labels, cost = np.empty(features.n_rows, dtype=np.intp), 0.0
    offsets = 0.0 if model.offsets is None else model.offsets / unit / unit
    for start in range(0, len(labels), _ASSIGNED_ROWS):
        rows = slice(start, start + _ASSIGNED_ROWS)
        distances = cdist(np.asarray(features.values[rows], np.float64) / unit, model.centres / unit, "sqeuclidean")
        labels[rows] = (distances + offsets).argmin(axis=1)
        cost += float(np.take_along_axis(distances, labels[rows, None], axis=1).sum())
    cost = cost * float(unit) * float(unit)
    if not np.isfinite(cost):
        raise ValueError(f"{features.table.source} has values so far from the centres that their squares overflow.")
    return labels, cost


def _within_limits(features: Features, model: Model, limits: sizes.Sizes) -> tuple[np.ndarray, float]:
    """Give the rows to the saved centres at the least cost within the limits. Return the labels and the cost."""
    from core.sizes.frame import check_room
    from core.sizes.limits import check_limits
    from core.sizes.new_rows import assign_within

    count = len(model.centres)
    checked = check_limits(limits.size_min, limits.size_max, count, np.ones(features.n_rows), may_be_empty=True)
    check_room((features.n_rows, len(features.used)), count)
    data = np.asarray(features.values[:], np.float64)
    labels = assign_within(data, model.centres, np.zeros(count) if model.offsets is None else model.offsets, checked)
    return labels, float(np.square(data - model.centres[labels]).sum())


def model_columns(table: Table, model: Model, special: dict[int, str], drop_missing: bool) -> Selection:
    """Select the columns that the model clusters, as they stand in the file."""
    used = model.find_columns(table, model.used)
    model.check_alike(table, used)
    if any(special.get(index) == CLASSES for index in used):
        raise ValueError("--classes names a column that the model clusters.")
    left_out = columns_to_leave_out(table, set(used), set(), special)[0]
    return with_doubts_about_rows(gather(table, used, left_out, drop_missing, may_exclude=False))


def means_and_cost(features: Features, labels: np.ndarray) -> tuple[np.ndarray, float]:
    from core.rows.summary import summarise, total

    weights, count = _weights(features), int(labels.max()) + 1
    summary = total(summarise(piece, labels[rows], weights[rows], count) for rows, piece in features.pieces())
    return summary.means, summary.cost


def of_the_file(proof: "Certificate", features: Features, labels: np.ndarray) -> "Certificate":
    """Make a certificate of the clustered float64 values hold for the numbers as the file has them."""
    from core.bounds.conversion import allowing_for_loss

    lost, more = loss(features, _NEGLIGIBLE_LOSS * np.sqrt(proof.cost))
    too_many_digits = (
        f"{features.table.source} holds values that differ only beyond their 16th digit, or that a far value hides "
        "once they are standardised. Doubles cannot keep that, and these clusters depend on it. Subtract a common "
        "offset from the column, or mark the far value with --missing."
    )
    try:
        return allowing_for_loss(proof, lost, labels, _weights(features), too_many_digits, more)
    except ValueError:
        if features.lengths is None:
            raise
        # Of normalised rows only a bound on the loss is known. It is not small beside the cost, so nothing is proved.
        return replace(proof, lower_bound=0.0, gap=1.0, prices=None)


def _weights(features: Features) -> np.ndarray:
    return np.ones(features.n_rows) if features.weights is None else features.weights


def _bound_settings(options: argparse.Namespace) -> dict[str, Any]:
    verbose = progress.is_wanted(options.verbose)
    return {"effort": options.effort, "tol": options.tol, "max_time": options.max_time, "verbose": verbose}


def _search_settings(options: argparse.Namespace) -> dict[str, Any]:
    return _bound_settings(options) | {"certificate": "sdp" if options.sdp else "full", "random_state": options.seed}


def _check_count(n_clusters: int, n_rows: int) -> None:
    if not 1 <= n_clusters <= n_rows:
        raise ValueError(f"-k must be between 1 and the number of rows, {n_rows}, not {n_clusters}.")
