"""`--model` gives new rows to saved centres, and keeps account of the clusters' loads."""

import argparse
from dataclasses import replace

import numpy as np

from data_prep.readers import Table
from data_prep.readers.selection.choosing import columns_to_leave_out, gather
from data_prep.readers.selection.doubts import with_doubts_about_rows
from data_prep.readers.selection.features import CLASSES, WEIGHTS, Features, Selection
from data_prep.readers.wording import listed, option
from riemeans.cli import digits
from riemeans.cli.advice import Caution, naming_totals
from riemeans.cli.geographic import on_globe
from riemeans.cli.model_file import Model, digest
from riemeans.cli.offsets import cost_of, nearest
from riemeans.cli.outcome import Loading, Outcome
from riemeans.cli.size_limits import Limits, check_heavy_rows, wanted_limits


def assign(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    features, remarks = _new_rows(table, model, options)
    limits = wanted_limits(options, len(model.centres), features)
    loading = _loading(features, model, limits, options.fill)
    with naming_totals(features):
        if loading is not None and loading.is_filled:
            labels, limits = _labels_in_room(features, model, loading), loading.limits
        else:
            labels = _labels(features, model, limits)
    if not np.isfinite(cost := cost_of(features, model.centres, labels)):
        raise ValueError(f"{table.source} has values so far from the centres that their squares overflow.")
    outcome = Outcome(features, labels, model.centres, cost, None, model.cluster_names, limits=limits, loading=loading)
    outcome = replace(outcome, given_file_centres=model.file_centres, offsets=None if limits else model.offsets)
    return replace(outcome, remarks=remarks + _on_overloads(outcome))


def select(model: Model, table: Table, special: dict[int, str], classes: str | None, drop_missing: bool) -> Selection:
    """Select the columns that the model clusters, as they stand in the file. `special` has any weights and labels."""
    special = special if classes is None else {table.find(classes): CLASSES} | special
    used = find_columns(model, table, model.used)
    for vector in table.vectors:
        if table.names[vector.parts[-1]] not in model.file_columns and not set(vector.parts).isdisjoint(used):
            raise ValueError(f"{table.source} has {len(vector.parts):,} parts in {vector.name!r}, more than the model.")
    for index in used:
        if (saved := model.units.get(table.names[index])) and (unit := table.unit(index) or saved) != saved:
            raise ValueError(f"{table.source} has {table.names[index]!r} in {unit}, and the model has it in {saved}.")
    for role, name in ((CLASSES, "--classes"), (WEIGHTS, "--weights")):
        if any(special.get(index) == role for index in used):
            raise ValueError(f"{name} names a column that the model clusters.")
    left_out = columns_to_leave_out(table, set(used), set(), special)[0]
    return with_doubts_about_rows(gather(table, used, left_out, drop_missing, may_exclude=False))


def find_columns(model: Model, table: Table, originals: list[int]) -> list[int]:
    """Find these columns in a table. Names decide, but a number or a repeated name needs the same layout."""
    if table.names == model.file_columns:
        return originals
    # Earlier releases took all vectors but regular lists for single columns of text.
    uncut = [found.vector.name if found.vector else table.names[found.indices[0]] for found in table.positions]
    if uncut == model.file_columns:
        return [table.positions[index].indices[0] for index in originals]
    names = [model.file_columns[index] for index in originals]
    if absent := [name for name in names if name not in table.names]:
        raise ValueError(f"{table.source} lacks the model's columns {listed(absent)}. It has: {listed(table.names)}.")
    for index, name in zip(originals, names, strict=True):
        if name == f"column {index + 1}" or table.names.count(name) > 1 or model.file_columns.count(name) > 1:
            raise ValueError(
                f"The model knows {name!r} only by its position, so {table.source} must have the same "
                f"{len(model.file_columns)} columns as the original file. It has: {listed(table.names)}."
            )
    return [table.names.index(name) for name in names]


def _new_rows(table: Table, model: Model, options: argparse.Namespace) -> tuple[Features, list[str]]:
    """Return the model's columns with any weights, and what is to be said if its weights are not used."""

    def features(weights: int | None) -> Features:
        raw = select(model, table, {} if weights is None else {weights: WEIGHTS}, options.classes, options.drop_missing)
        transformed = raw.transformed(model.transform)
        return on_globe(transformed, raw.used) if model.is_geographic else transformed

    if model.weights_column is None:
        if options.weights is not None:
            raise ValueError("--weights cannot go with this model, which was fitted without weights.")
        return features(None), []
    if options.weights is not None:
        return features(table.find(options.weights)), []
    are_needed, name = options.has_limits or options.fill, model.file_columns[model.weights_column]
    if model.loads is None:  # Earlier releases counted rows, and their models must give the labels that they gave.
        remark = f"an earlier release saved this model, so sizes count rows. For loads, pass {option('weights', name)}"
        return features(None), [Caution(remark)] if are_needed or model.limits else []
    try:
        return features(find_columns(model, table, [model.weights_column])[0]), []
    except ValueError as error:
        unweighted = features(None)  # Any fault in the clustered columns is reported as such.
        if are_needed:
            raise ValueError(f"The limits are on the weights in {name!r}, or in --weights COLUMN. {error}") from error
        remark = f"the weights in {name!r} are not used, so the loads are unknown. {error}"
        return unweighted, [Caution(remark) if model.limits else remark[0].upper() + remark[1:]]


def _loading(features: Features, model: Model, wanted: Limits, fills: bool) -> Loading | None:
    """Return the loads to which these rows add and the limits on their sums, or None if there is no such account."""
    if fills:
        if model.loads is None:
            raise ValueError("--fill needs the model's loads, which an earlier release did not save. Save it again.")
        given = {name: limit for name, limit in vars(wanted).items() if limit is not None}
        if not (limits := replace(model.limits, **given)):
            raise ValueError("--fill needs limits, and the model has none. Give them with --max-size.")
        return Loading(model.loads + model.added_loads, limits, is_filled=True)
    if not model.limits or (model.weights_column is not None and features.weights is None):
        return None
    if model.proof is not None and digest(features) == model.proof.digest:  # They are the model's own rows.
        return None if wanted else Loading(model.added_loads, model.limits)
    return Loading(model.added_loads + (0 if model.loads is None else model.loads), model.limits)


def _labels(features: Features, model: Model, limits: Limits) -> np.ndarray:
    if not limits:
        return nearest(features, model.centres, model.offsets)
    check_heavy_rows(limits, features)

    from core.internal import model_of_centres

    estimator = model_of_centres(model.centres, model.offsets)
    return estimator.predict(features.values, sample_weight=features.weights, **vars(limits))


def _labels_in_room(features: Features, model: Model, loading: Loading) -> np.ndarray:
    room = loading.limits.room(loading.earlier)
    left, load = room.ends(len(model.centres))[1], features.row_weights.sum()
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
