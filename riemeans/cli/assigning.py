"""`--model` gives new rows to saved centres, and keeps account of the clusters' loads."""

import argparse
from dataclasses import replace

import numpy as np

from data_prep.readers import CLASSES, WEIGHTS, Features, Table
from data_prep.readers.wording import listed, option
from riemeans.cli import digits, judgement, sizes
from riemeans.cli.advice import Caution
from riemeans.cli.model import Model, digest
from riemeans.cli.offsets import cost_of, nearest
from riemeans.cli.outcome import Loading, Outcome, weights_of
from riemeans.cli.sizes import Sizes


def assign(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    features, remarks = _new_rows(table, model, options)
    limits = sizes.wanted_sizes(options, len(model.centres), features)
    loading = _loading(features, model, limits, options.fill)
    with judgement.naming_totals(features):
        if loading is not None and loading.is_filled:
            labels, limits = _labels_in_room(features, model, loading), loading.limits
        else:
            labels = _labels(features, model, limits)
    if not np.isfinite(cost := cost_of(features, model.centres, labels)):
        raise ValueError(f"{table.source} has values so far from the centres that their squares overflow.")
    outcome = Outcome(
        features,
        labels,
        model.centres,
        cost,
        proof=None,
        cluster_names=model.cluster_names,
        given_file_centres=model.file_centres,
        limits=limits,
        offsets=model.offsets if limits is None else None,
        loading=loading,
    )
    return replace(outcome, remarks=remarks + _on_overloads(outcome))


def known_classes(table: Table, options: argparse.Namespace) -> dict[int, str]:
    return {} if options.classes is None else {table.find(options.classes): CLASSES}


def _new_rows(table: Table, model: Model, options: argparse.Namespace) -> tuple[Features, list[str]]:
    """Return the model's columns with any weights, and what is to be said if its weights are not used."""

    def features(weights: int | None) -> Features:
        special = known_classes(table, options) | ({} if weights is None else {weights: WEIGHTS})
        return model.features_of(model.select(table, special, options.drop_missing), model.transform)

    if model.weights_column is None:
        if options.weights is not None:
            raise ValueError("--weights cannot go with this model, which was fitted without weights.")
        return features(None), []
    if options.weights is not None:
        return features(table.find(options.weights)), []
    are_needed, name = sizes.are_wanted(options) or options.fill, model.file_columns[model.weights_column]
    if model.loads is None:  # Earlier releases counted rows, and their models must give the labels that they gave.
        remark = f"an earlier release saved this model, so sizes count rows. For loads, pass {option('weights', name)}"
        return features(None), [Caution(remark)] if are_needed or model.limits else []
    try:
        return features(model.find_columns(table, [model.weights_column])[0]), []
    except ValueError as error:
        unweighted = features(None)  # Any fault in the clustered columns is reported as such.
        if are_needed:
            raise ValueError(f"The limits are on the weights in {name!r}, or in --weights COLUMN. {error}") from error
        remark = f"the weights in {name!r} are not used, so the loads are unknown. {error}"
        return unweighted, [Caution(remark) if model.limits else remark[0].upper() + remark[1:]]


def _loading(features: Features, model: Model, wanted: Sizes | None, fills: bool) -> Loading | None:
    """Return the loads to which these rows add and the limits on their sums, or None if there is no such account."""
    saved = model.limits or Sizes(None, None)
    if fills:
        if model.loads is None:
            raise ValueError("--fill needs the model's loads, which an earlier release did not save. Save it again.")
        given = {name: limit for name, limit in sizes.arguments(wanted).items() if limit is not None}
        if (limits := replace(saved, **given)).size_max is None and limits.size_min is None:
            raise ValueError("--fill needs limits, and the model has none. Give them with --max-size.")
        return Loading(model.loads + model.added_loads, limits, is_filled=True)
    if model.limits is None or (model.weights_column is not None and features.weights is None):
        return None
    if model.proof is not None and digest(features) == model.proof.digest:  # They are the model's own rows.
        return None if wanted else Loading(model.added_loads, saved)
    return Loading(model.added_loads + (0 if model.loads is None else model.loads), saved)


def _labels(features: Features, model: Model, limits: Sizes | None) -> np.ndarray:
    if limits is None:
        return nearest(features, model.centres, model.offsets)
    sizes.check_heavy_rows(limits, features)

    from core.internal import model_of_centres

    estimator = model_of_centres(model.centres, model.offsets)
    return estimator.predict(features.values, sample_weight=features.weights, **sizes.arguments(limits))


def _labels_in_room(features: Features, model: Model, loading: Loading) -> np.ndarray:
    room = loading.limits.room(loading.earlier)
    left, load = room.ends(len(model.centres))[1], weights_of(features).sum()
    refusal = (
        f"The new rows, with a load of {digits.size(load)}, cannot be placed in the room that is left "
        f"({listed(map(digits.size, left))}). Give other limits with --max-size, or cluster all rows anew."
    )
    if load > left.sum():
        raise ValueError(refusal)
    try:
        return _labels(features, model, room)
    except ValueError as error:
        raise ValueError(f"{refusal} {error}") from error


def _on_overloads(outcome: Outcome) -> list[str]:
    if (loading := outcome.loading) is None or not len(over := outcome.overloaded):
        return []
    excess = loading.limits.breaches(outcome.loads)
    which = listed(f"{outcome.cluster_title(cluster)} (by {digits.size(excess[cluster])})" for cluster in over)
    fact = f"cluster {which} is over its limit" if len(over) == 1 else f"clusters {which} are over their limits"
    if loading.is_filled:
        return [Caution(f"{fact} from the earlier loads alone.")]
    if not loading.earlier.any():
        most = ",".join(f"{limit:.15g}" for limit in np.atleast_1d(loading.limits.size_max or 0))
        return [Caution(f"{fact}. To keep the limits, pass --max-size {most}")]
    fact = f"the model's earlier loads, {fact}. To place these rows in the room that is left, pass --fill"
    return [f"The limits were kept for these rows alone. With {fact}" if outcome.limits else Caution(f"with {fact}")]
