"""`--check`: everything is derived again from the file and the options, and what was saved is only compared."""

import argparse
from typing import TYPE_CHECKING, Any

import numpy as np

from data_prep.readers import Table
from data_prep.readers.features import Features
from data_prep.readers.transform import Transform
from data_prep.readers.wording import counted, listed
from riemeans.cli import progress, tasks
from riemeans.cli.model import Model, SavedProof, digest
from riemeans.cli.outcome import Outcome, file_means, numbered

if TYPE_CHECKING:
    from core import Certificate

_CHECK_EFFORT = 4  # Times the saved effort, so that a check does not run out before the proof did.
_AGREEMENT = 1e-9  # The share by which a saved figure may differ from the one found again.


def check(table: Table, model: Model, options: argparse.Namespace) -> Outcome:
    """The saved labels say which clustering is meant, unless the file has its own. Saved prices are only a hint."""
    if (saved := model.proof) is None:
        raise ValueError("The model holds no proof to check, since its file was streamed.")
    features = _original_features(table, model, saved, options)
    labels, names = (saved.labels, None) if features.labels is None else numbered(features.labels)
    proof, centres = _prove_again(features, labels, saved, options), tasks.means_and_cost(features, labels)[0]
    slack, spans = _AGREEMENT * proof.cost, np.ptp(features.values, axis=0)
    # Where there were too few distinct rows, the last centre is repeated and the bound is zero.
    padding = max(len(model.centres) - len(centres), 0) if saved.lower_bound == 0 else 0
    padded, transform = np.pad(centres, ((0, padding), (0, 0)), mode="edge"), features.transform
    file_spans = np.abs(transform.invert(padded + spans * _AGREEMENT) - transform.invert(padded)) / _AGREEMENT
    file_centres = transform.invert(padded)
    if transform.normalize:
        file_centres = np.pad(file_means(features, labels, len(centres)), ((0, padding), (0, 0)), mode="edge")
        file_spans = np.ptp(transform.invert(features.unnormalized), axis=0)
    agrees = {
        "the transform": _is_same_scaling(model.transform, transform),
        "the labels": np.array_equal(labels, saved.labels) and names == model.cluster_names,
        "the centres": _is_close(model.centres, padded, spans),
        "the centres in the file's units": _is_close(model.file_centres, file_centres, file_spans),
        "the cost": abs(proof.cost - saved.cost) <= slack,
        "the bound": proof.lower_bound >= saved.lower_bound - slack,
    }
    differing = [name for name, holds in agrees.items() if not holds]
    remarks = [f"What was saved does not follow from the file: {listed(differing)}."] if differing else []
    return Outcome(features, labels, centres, proof.cost, proof, names, is_confirmed=not differing, remarks=remarks)


def _prove_again(
    features: Features, labels: np.ndarray, saved: SavedProof, options: argparse.Namespace
) -> "Certificate":
    """From the saved prices, or else as the bound was found; and with more effort if that falls short."""
    from core import certify

    settings: dict[str, Any] = {"sample_weight": features.weights, "verbose": progress.is_wanted(options.verbose)}
    efforts = [saved.effort, _CHECK_EFFORT * max(saved.effort, 1)]
    if saved.prices is not None:
        settings, efforts = settings | {"prices": saved.prices}, efforts[1:]
    else:  # Half of the saved gap is asked for, since the blocks of a bound aim at it one by one.
        settings |= {"method": saved.method, "tol": float(np.clip(1 - saved.lower_bound / (saved.cost or 1), 0, 1)) / 2}
    for effort in efforts:
        proof = tasks.of_the_file(certify(features.values, labels, effort=effort, **settings), features, labels)
        if proof.lower_bound >= saved.lower_bound - _AGREEMENT * proof.cost or saved.lower_bound > proof.cost:
            break
    return proof


def _original_features(table: Table, model: Model, saved: SavedProof, options: argparse.Namespace) -> Features:
    """Of the saved transform, only the cofactor and the facts of standardising and normalising are taken."""
    special = dict(zip(model.find_columns(table, list(saved.special)), saved.special.values(), strict=True))
    raw = tasks.model_columns(table, model, tasks.known_classes(table, options) | special, drop_missing=True)
    other_file = f"{table.source} is not the file that the model came from"
    if len(raw.values) != len(saved.labels):
        raise ValueError(f"{other_file}: it has {counted(len(raw.values), 'full row')}, not {len(saved.labels):,}.")
    if digest(raw) != saved.digest:
        raise ValueError(f"{other_file}: its values or their order differ.")
    transform = Transform(model.transform.cofactor, normalize=model.transform.normalize)
    if model.transform.scale is not None:
        transform = transform.standardizing(raw.values, raw.weights)
    return raw.transformed(transform, [])


def _is_same_scaling(saved: Transform, derived: Transform) -> bool:
    pairs = ((saved.origin, derived.origin), (saved.mean, derived.mean), (saved.scale, derived.scale))
    return all(old is None or new is None or _is_close(old, new, derived.scale) for old, new in pairs)


def _is_close(saved: np.ndarray, derived: np.ndarray, spans: np.ndarray | None) -> bool:
    """To a share of each column's span, and the last digits of the value itself."""
    return saved.shape == derived.shape and np.allclose(saved, derived, rtol=1e-14, atol=_AGREEMENT * np.asarray(spans))
