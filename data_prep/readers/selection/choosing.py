"""Chooses the rows and columns to cluster."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from data_prep.readers.selection import doubts, roles
from data_prep.readers.selection.features import CLASSES, LABELS, WEIGHTS, Doubt, Features, Selection, Topic
from data_prep.readers.selection.missing import complete_rows
from data_prep.readers.selection.transform import Transform
from data_prep.readers.table import kinds
from data_prep.readers.table.table import AN_ID, Table
from data_prep.readers.wording import leaving_out, listed

NOT_CHOSEN = "not chosen"

_MOST_CAUSES = 5
_CHOOSABLE = (kinds.NUMBERS, kinds.BOOLEANS, *kinds.IN_SECONDS)


def select_features(
    table: Table,
    columns: Sequence[str | int] | None = None,
    exclude: Sequence[str | int] = (),
    *,
    asinh: float | None = None,
    standardize: bool = False,
    drop_missing: bool = False,
    weights: str | int | None = None,
    labels: str | int | None = None,
    classes: str | int | None = None,
    normalize: bool = False,
) -> Features:
    """Take the named columns, or all that hold measurements. asinh(x/cofactor) comes before standardising.

    `weights`, `labels` and `classes` each name a column, which is then not clustered.
    """
    transform, given = Transform(asinh, normalize=normalize), ((weights, WEIGHTS), (labels, LABELS), (classes, CLASSES))
    special = {table.find(name): role for name, role in given if name is not None}
    if len(special) < sum(name is not None for name, _ in given):
        raise ValueError("The weights, the labels and the classes cannot be the same column.")
    chosen, excluded = None if columns is None else _indices(table, columns), _indices(table, exclude)
    left_out, notes = columns_to_leave_out(table, chosen, excluded, special)
    used = [index for index in range(len(table.names)) if index not in left_out]
    unasked = sorted(left_out.keys() - excluded - special.keys())
    found = doubts.on_left_out(table, unasked) if chosen is None else []
    if not used:
        raise ValueError(_nothing_left(table, left_out, unasked, found))
    raw = gather(table, used, left_out, drop_missing)
    if chosen is None:
        found += doubts.on_roles(raw) + doubts.on_vectors(raw)
    else:  # What the user chose is only noted.
        notes += [_as_sentence(doubt.fact) for doubt in doubts.on_vectors(raw)]
    raw = doubts.with_doubts_about_rows(replace(raw, notes=raw.notes + notes, doubts=found))
    return raw.transformed(raw.standardizing(transform) if standardize else transform)


def _nothing_left(table: Table, left_out: dict[int, str], unasked: list[int], found: list[Doubt]) -> str:
    reasons = listed(f"{field.title} ({left_out[field.indices[0]]})" for field in table.fields(left_out))
    message = f"No column of {table.source} is left to cluster: {reasons}."
    for doubt in found:
        message += f" {_as_sentence(doubt.fact)}"
        message += table.marker_advice(doubt.columns[0]) if doubt.topic == Topic.BAD_CELLS else ""
    return message + " Choose some with --columns." * any(table.kind(index) in _CHOOSABLE for index in unasked)


def _as_sentence(fact: str) -> str:
    return fact[0].upper() + fact[1:]


def columns_to_leave_out(
    table: Table, chosen: set[int] | None, excluded: set[int], special: dict[int, str]
) -> tuple[dict[int, str], list[str]]:
    """Return the columns to leave out, each with its reason, and a note on those taken for ids by their values."""
    everything = set(range(len(table.names)))
    unwanted = excluded if chosen is None else excluded | (everything - chosen)
    open_to_choice = everything - unwanted if chosen is None else set()
    parts = {index for vector in table.vectors for index in vector.parts}
    reasons = {
        index: _reason_to_leave_out(table, index, strict=index in open_to_choice)
        for index in sorted((unwanted | open_to_choice) - special.keys() - parts)
    }
    counters = _counters(table, [index for index, reason in reasons.items() if reason is None])
    left_out = dict.fromkeys(unwanted, NOT_CHOSEN) | {index: reason for index, reason in reasons.items() if reason}
    left_out = dict(sorted((left_out | dict.fromkeys(counters, AN_ID) | special).items()))
    names = listed(repr(table.names[index]) for index in counters if index in open_to_choice)
    note = f"Left out {names} for counting the rows. If that is a measurement, name it in --columns."
    return left_out, [note] if names else []


def gather(
    table: Table, used: list[int], left_out: dict[int, str], drop_missing: bool, may_exclude: bool = True
) -> Selection:
    """Check these columns, and select their complete rows, with any weights and labels that `left_out` marks.

    One message names all that is wrong, so that one more run is enough. It advises `--exclude` only if it
    `may_exclude` columns, and some would be left.
    """
    special = {reason: index for index, reason in left_out.items() if reason in (WEIGHTS, LABELS)}
    optional, causes, gapped = set(used) if may_exclude and len(used) > 1 else set(), {}, []
    for index in [*used, *([special[WEIGHTS]] if WEIGHTS in special else [])]:
        try:
            gapped += [index] * bool(np.isnan(table.numbers(index, True, index in optional)).any())
        except ValueError as error:
            causes[index] = str(error)
    weights = table.values(special[WEIGHTS]) if WEIGHTS in special else None
    if weights is not None and len(negative := np.flatnonzero(weights < 0)):
        place = table.place(negative[0], special[WEIGHTS])
        causes[special[WEIGHTS]] = f"{place}: a weight is negative.{leaving_out(negative + 1, table.n_rows)}"
    labels = np.array(table.categories(special[LABELS], True), dtype=object) if LABELS in special else None
    messages = list(causes.values())[:_MOST_CAUSES]
    try:
        unlabelled = {} if labels is None else {special[LABELS]: labels == ""}
        is_kept, notes = complete_rows(table, gapped, unlabelled, drop_missing, optional)
    except ValueError as error:
        messages.append(str(error))
    if len(causes) > 1 and causes.keys() < optional:
        messages.append(f"To leave out all {len(causes)} columns, pass {table.excluding(causes)}")
    if messages:
        raise ValueError(" Also: ".join([messages[0], *(m.removeprefix(f"{table.source}, ") for m in messages[1:])]))
    weights, labels = (None if column is None else column[is_kept] for column in (weights, labels))
    if weights is not None and not weights.any():
        raise ValueError(f"{table.source}, column {table.names[special[WEIGHTS]]!r}: every weight is zero.")
    notes += doubts.on_units(table, used)
    return Selection(
        table=table, used=used, left_out=left_out, is_kept=is_kept, weights=weights, labels=labels, notes=notes
    )


def _indices(table: Table, names: Sequence[str | int]) -> set[int]:
    """Return the indices of the named columns. Each name is a column, a vector, or a range first:last."""
    indices: set[int] = set()
    for name in map(str, [names] if isinstance(names, str | int) else names):
        if name.count(":") == 1 and name not in table.known_names:
            ends = [index for end in name.split(":") for index in table.find_all(end)]
            indices.update(range(min(ends), max(ends) + 1))
        else:
            indices.update(table.find_all(name))
    return indices


def _reason_to_leave_out(table: Table, index: int, strict: bool) -> str | None:
    """Say why a column is no measurement. If `strict`, numbers under the other decimal mark are an error."""
    if (declared := table.not_features.get(index)) not in (None, kinds.TEXT):
        return declared
    kind = table.kind(index)
    if declared:
        return kind if kind in (kinds.DATES, *kinds.IN_SECONDS) else declared
    if kind not in (kinds.NUMBERS, kinds.BOOLEANS):
        return kind
    values = table.values(index)
    if np.isnan(values).all():
        if strict:
            table.numbers(index, allow_missing=True)
        return kinds.EMPTY
    is_named = len(table.names) > 1 and kind == kinds.NUMBERS and roles.ID_NAME.fullmatch(table.names[index])
    return AN_ID if is_named and roles.whole_numbers(values) is not None else None


def _counters(table: Table, candidates: list[int]) -> list[int]:
    """Find the columns that are ids by their values alone."""
    counting, shuffled = [], []
    for index in candidates if len(table.names) > 1 else ():
        if (whole := roles.whole_numbers(table.values(index))) is not None:
            if roles.counts_rows(whole):
                counting.append(index)
            elif roles.is_shuffled_counter(whole):
                shuffled.append(index)
    return counting + (shuffled if len(shuffled) == 1 else [])  # Several are rankings.
