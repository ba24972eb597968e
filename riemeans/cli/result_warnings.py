"""These warnings say when the columns' units, or a few odd rows, decided the result, and when its bound is loose."""

import argparse
from functools import lru_cache

import numpy as np

from data_prep.readers.wording import counted, listed, plain
from riemeans.cli.advice import Caution, excluding_rows, marking
from riemeans.cli.geographic import on_coordinates
from riemeans.cli.outcome import Outcome

_DECIDING = 0.9  # The share of the distances between centres that the deciding columns hold together.
_MOST_DECIDING, _LEAST_VARIANCE = 10, 0.6  # With more of them, or less of the variance, it is no accident of units.
_IDLE = 1 / 30  # Of the largest variance. Even a column that parts two groups cleanly is then outweighed.
_FEWEST_REPEATS, _CONTINUOUS = 3, 12  # A column with more distinct values is a measurement, and seldom repeats one.
_MOST_WARNINGS = 3


def deciding_columns(outcome: Outcome) -> list[int]:
    """List the fewest columns that account for nearly all the separation of the centres, most important first."""
    shares = outcome.decisive_shares
    order = np.argsort(-shares, kind="stable")
    return order[: 1 + np.searchsorted(np.cumsum(shares[order]), _DECIDING)].tolist() if shares.any() else []


def idle_columns(outcome: Outcome) -> list[int]:
    """List the columns that vary, but too little beside the others to affect the clusters."""
    spreads = outcome.spreads
    return np.flatnonzero((spreads > 0) & (spreads < np.sqrt(_IDLE) * spreads.max())).tolist()


def warnings_about(outcome: Outcome) -> list[str]:
    if outcome.proof is None:
        return []
    about_rows = [*_on_far_rows(outcome), *_on_repeated_values(outcome)]
    if (more := len(about_rows) - _MOST_WARNINGS) > 0:
        about_rows[_MOST_WARNINGS:] = [Caution(f"{counted(more, 'more cluster')} of those kinds.")]
    if outcome.is_geographic:
        return about_rows
    about_places = on_coordinates(outcome.features)
    are_only_places = about_places and len(outcome.features.used) == 2  # Standardising would be the wrong remedy.
    return about_rows + about_places + ([] if are_only_places else _on_units(outcome))


def on_tightening(outcome: Outcome, options: argparse.Namespace) -> list[str]:
    """Say what would narrow a wide gap, unless it is the clustering that is known to be poor."""
    proof = outcome.proof
    if proof is None or options.check or options.certificate == "none" or proof.better_labels is not None:
        return []

    from core.internal import WEAK_GAP

    if proof.gap <= max(WEAK_GAP, options.tol):
        return []
    cause = "Under size limits a wide gap is often the bound's own, and no sign of a poor clustering. "
    cause *= bool(outcome.limits)
    if proof.converged:
        return [f"{cause}The bound has stopped rising, so more effort would not tighten it."]
    remedy = "--certificate full" if options.certificate == "linear" else f"--effort {max(10 * options.effort, 1):g}"
    return [f"{cause}To tighten the bound, pass {'a longer --max-time, or ' * (options.max_time is not None)}{remedy}."]


def _on_units(outcome: Outcome) -> list[str]:
    features, deciding, idle = outcome.features, deciding_columns(outcome), idle_columns(outcome)
    table, varied = features.table, np.count_nonzero(outcome.spreads)
    if not 0 < len(deciding) <= _MOST_DECIDING or 2 * len(idle) < varied or features.transform.scale is not None:
        return []
    if len(table.fields(features.used)) == 1:  # The parts of one vector share their unit.
        return []
    names = listed(features.heading(place).quoted for place in deciding)
    variances = np.square(outcome.spreads / outcome.spreads.max())
    share = variances[deciding].sum() / variances.sum()
    if share < _LEAST_VARIANCE:
        return []
    if len(deciding) > 1:
        cause = f"columns {names} hold {share:.0%} of the variance, so they decide"
        mend = "If their units differ, pass --standardize"
    else:
        part = "nearly all" if share > _DECIDING else "much of"
        cause = f"column {names} holds {part} the variance ({share:.0%}), so it decides"
        mend = f"Pass --standardize, or {table.excluding([features.used[deciding[0]]])}"
    counts = f"{len(idle)} of {varied} count{'s' * (len(idle) == 1)}"
    return [Caution(f"{cause} the clusters, and {counts} for nothing. {mend}")]


def _on_far_rows(outcome: Outcome) -> list[str]:
    from core.internal import stray_clusters

    notes: list[str] = []
    features, scale = outcome.features, max(1.0, outcome.sizes.sum() / outcome.masses.sum())
    is_stray = stray_clusters(scale * outcome.masses, outcome.centres[: len(outcome.sizes)], scale * outcome.cost)
    for cluster in np.flatnonzero(is_stray).tolist():
        rows = np.flatnonzero(outcome.labels == cluster)
        if not features.named.issuperset(rows.tolist()):
            index = _most_telling(outcome, cluster)
            fact = (
                f"cluster {cluster} is only {features.name_rows(rows)}, far from all others, most of all in "
                f"column {features.table.column(index).quoted} ({plain(features.column(index)[rows[0]])})."
            )
            notes.append(Caution(fact + excluding_rows(features, rows)))
    return notes


def _on_repeated_values(outcome: Outcome) -> list[str]:
    """Warn of clusters whose rows all have one value in the column that sets them apart most, where others vary."""
    features, notes = outcome.features, list[str]()
    read = lru_cache(maxsize=1)(features.column)
    clusters = np.flatnonzero(outcome.sizes >= _FEWEST_REPEATS).tolist() if outcome.decisive_shares.any() else ()
    members = np.split(np.argsort(outcome.labels, kind="stable"), np.cumsum(outcome.sizes))
    for index, cluster in sorted((_most_telling(outcome, cluster), cluster) for cluster in clusters):
        column, rows = read(index), members[cluster]
        if not (np.ptp(column[rows]) or len(np.unique(column)) <= _CONTINUOUS or features.named.issuperset(rows)):
            fact = (
                f"every row of cluster {cluster} has {plain(column[rows[0]])} in column "
                f"{features.table.column(index).quoted}, which sets it apart most: {features.name_rows(rows)}."
            )
            notes.append(Caution(fact + marking(features, column[rows[0]])))
    return notes


def _most_telling(outcome: Outcome, cluster: int) -> int:
    """Return the table's index of the column in which this cluster's centre lies farthest from the mean."""
    return outcome.features.used[np.argmax(np.abs(outcome.contrasts[cluster]) * outcome.spreads)]
