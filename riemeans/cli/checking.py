"""`--check` derives everything again from the file and the options, and only compares it with what was saved."""

import argparse
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from data_prep.readers import Table
from data_prep.readers.selection.features import Features
from data_prep.readers.selection.transform import Transform
from data_prep.readers.wording import counted, listed
from riemeans import globe
from riemeans.cli import progress
from riemeans.cli.assigning import find_columns, select
from riemeans.cli.fitting import means_and_cost, of_the_file
from riemeans.cli.geographic import on_globe
from riemeans.cli.model_file import Model, SavedProof, digest
from riemeans.cli.offsets import assignment_bound
from riemeans.cli.outcome import Outcome, numbered, padded
from riemeans.cli.size_limits import Limits

if TYPE_CHECKING:
    from core import Certificate

_CHECK_EFFORT = 4  # Times the saved effort, so that a check does not run out before the proof did.
_AGREEMENT = 1e-9  # The share by which a saved figure may differ from the one found again.


def check(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    """Check a saved model's proof against the file that it came from.

    The saved labels say which clustering is meant, unless the file has its own. Saved prices are only a hint.
    """
    if (saved := model.proof) is None:
        raise ValueError(
            "The model holds no proof to check, since an earlier release streamed its file. Save it again."
        )
    features = _original_features(table, model, saved, options)
    labels, names = (saved.labels, None) if features.labels is None else numbered(features.labels)
    loads = np.bincount(labels, features.weights, len(model.centres))
    is_within = not saved.limits or (len(loads) == len(model.centres) and not saved.limits.breaches(loads).any())
    limits = saved.limits if is_within else Limits()  # For labels that break them, only a free bound can be proved.
    proof = _prove_again(features, labels, saved, limits, options.verbose)
    outcome = Outcome(features, labels, means_and_cost(features, labels)[0], proof.cost, proof, names, limits=limits)
    # Where there were too few distinct rows, the last centre is repeated and the bound is zero.
    count, slack = len(model.centres) if saved.lower_bound == 0 else 0, _AGREEMENT * proof.cost
    agrees = {
        "the transform": _is_same_scaling(model.transform, features.transform),
        "the labels": np.array_equal(labels, saved.labels) and names == model.cluster_names,
        **_on_centres(model, outcome, count),
        "the limits": is_within,
        "the loads": model.loads is None or _is_close(model.loads, loads, loads.max()),
        "the offsets": model.version < 4 or not is_within or _are_offsets_sound(model, saved, outcome),
        "the cost": abs(proof.cost - saved.cost) <= slack,
        "the bound": proof.lower_bound >= saved.lower_bound - slack,
    }
    differing = [name for name, holds in agrees.items() if not holds]
    remarks = [f"What was saved does not follow from the file: {listed(differing)}."] if differing else []
    if model.offsets is not None and model.version < 4:
        remarks.insert(0, "The offsets were not checked, since an earlier release saved nothing to check them by.")
    if model.added_loads.any():
        remarks.insert(0, "The rows that --fill placed later are no part of the proof, and were not checked.")
    return replace(outcome, is_confirmed=not differing, remarks=remarks)


def _on_centres(model: Model, outcome: Outcome, count: int) -> dict[str, bool]:
    features, transform = outcome.features, outcome.features.transform
    centres, file_centres = padded(outcome.centres, count), padded(outcome.file_centres, count)
    saved_file_centres, spans = model.file_centres, np.ptp(features.extremes, axis=0)
    if outcome.is_geographic:  # Different degrees can name one place.
        saved_file_centres, file_centres = globe.points_of(saved_file_centres), globe.points_of(file_centres)
        spans = file_spans = np.full(3, max(spans.max(), 1.0))
    elif transform.normalize:
        file_spans = np.array([np.ptp(features.column(index)) for index in features.used])
    else:
        file_spans = np.abs(transform.invert(centres + spans * _AGREEMENT) - file_centres) / _AGREEMENT
    return {
        "the centres": _is_close(model.centres, centres, spans),
        "the centres in the file's units": _is_close(saved_file_centres, file_centres, file_spans),
    }


def _are_offsets_sound(model: Model, saved: SavedProof, outcome: Outcome) -> bool:
    """Tell whether the offsets, with the limits, prove what they proved when they were saved."""
    found = assignment_bound(outcome.features, model.centres, model.offsets, saved.limits)
    if found is None or saved.assignment_bound is None:
        return model.offsets is None and saved.assignment_bound is None
    return math.isclose(found, saved.assignment_bound, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT * outcome.cost)


def _prove_again(
    features: Features, labels: np.ndarray, saved: SavedProof, limits: Limits, verbose: bool
) -> "Certificate":
    """Prove the bound from the saved prices, or else as it was first found, with more effort if that falls short."""
    from core import certify

    settings = vars(limits) | {"sample_weight": features.weights, "verbose": progress.is_wanted(verbose)}
    efforts = [saved.effort, _CHECK_EFFORT * max(saved.effort, 1)]
    if saved.prices is not None:
        settings, efforts = settings | {"prices": saved.prices}, efforts[1:]
    else:  # Half of the saved gap is asked for, since the blocks of a bound aim at it one by one.
        settings |= {"method": saved.method, "tol": float(np.clip(1 - saved.lower_bound / (saved.cost or 1), 0, 1)) / 2}
    for effort in efforts:
        proof = of_the_file(certify(features.values, labels, effort=effort, **settings), features, labels)
        if proof.lower_bound >= saved.lower_bound - _AGREEMENT * proof.cost or saved.lower_bound > proof.cost:
            break
    return proof


def _original_features(table: Table, model: Model, saved: SavedProof, options: argparse.Namespace) -> Features:
    """Rebuild the features that the model was fitted on, and refuse a file that is not the original.

    Of the saved transform, only the cofactor and the facts of standardising and normalising are taken.
    """
    special = dict(zip(find_columns(model, table, list(saved.special)), saved.special.values(), strict=True))
    raw = select(model, table, special, options.classes, drop_missing=True)
    other_file = f"{table.source} is not the file that the model came from"
    if raw.n_rows != len(saved.labels):
        raise ValueError(f"{other_file}: it has {counted(raw.n_rows, 'full row')}, not {len(saved.labels):,}.")
    if digest(raw) != saved.digest:
        raise ValueError(f"{other_file}: its values or their order differ.")
    transform = Transform(model.transform.cofactor, normalize=model.transform.normalize)
    features = raw.transformed(transform if model.transform.scale is None else raw.standardizing(transform))
    return on_globe(features, raw.used) if model.is_geographic else features


def _is_same_scaling(saved: Transform, derived: Transform) -> bool:
    pairs = ((saved.origin, derived.origin), (saved.mean, derived.mean), (saved.scale, derived.scale))
    return all(old is None or new is None or _is_close(old, new, derived.scale) for old, new in pairs)


def _is_close(saved: np.ndarray, derived: np.ndarray, spans: np.ndarray | None) -> bool:
    """Tell whether the values agree to within a share of each column's span, plus their own last digits."""
    return saved.shape == derived.shape and np.allclose(saved, derived, rtol=1e-14, atol=_AGREEMENT * np.asarray(spans))
