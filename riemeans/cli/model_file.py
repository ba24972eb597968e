"""A saved model holds enough to assign new rows, and to check its proof again.

It is written as JSON, and those of every release are read. See docs/file_formats.md.
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.atomic import write_text
from data_prep.readers import ReadOptions
from data_prep.readers.selection.features import LABELS, WEIGHTS, Selection
from data_prep.readers.selection.transform import Transform
from riemeans.cli.offsets import assignment_bound
from riemeans.cli.outcome import Outcome
from riemeans.cli.size_limits import Limit, Limits

FORMAT = "riemeans model"
FORMAT_VERSION = 4
"""Version 2 adds `_ADDED_IN_2` and allows a proof that is null, and 3 adds size limits and offsets. Version 4 adds
loads, a limit for each cluster and places, and its weights also apply to new rows.

A model is written in the lowest version that holds it.
"""

_ADDED_IN_2 = (("transform", "normalize"), ("reading", "header_line"), ("reading", "exclude_rows"))
_SPECIAL = {"weights_column": WEIGHTS, "labels_column": LABELS}

Record = dict[str, Any]


class Model:
    """Holds a model's record, and its parts in checked form. A record that is damaged raises an error."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.version = version = record["format_version"]
        self.file_columns = [str(name) for name in record["file_columns"]]  # All the names in the original file.
        self.used: list[int] = (_counts(record, "columns_used", 1, len(self.file_columns)) - 1).tolist()
        self.units = dict(record.get("units", {}))  # Of the columns of durations, by name.
        self.reading = ReadOptions(**record["reading"])
        n_clusters, width = len(record["centers"]), len(self.used)

        self.is_geographic = version > 3 and record["geographic"]
        if not isinstance(self.is_geographic, bool) or (self.is_geographic and width != 2):
            raise ValueError("'geographic' must be true or false, and needs two columns")
        self.centres = _numbers(record, "centers", (n_clusters, 3 if self.is_geographic else width))
        self.file_centres = np.array(record["centers_in_file_units"], dtype=np.float64).reshape(n_clusters, width)
        self.transform = _transform(record["transform"], width)
        if self.is_geographic and not self.transform.is_identity:
            raise ValueError("places cannot have a transform")
        self.cluster_names = None if record["cluster_names"] is None else list(map(str, record["cluster_names"]))
        if self.cluster_names is not None and len(self.cluster_names) != n_clusters:
            raise ValueError("'cluster_names' must name each centre")

        # A release that wrote version 2 saved no proof for a file that it streamed.
        self.proof = None if record["proof"] is None and version == 2 else SavedProof(record, self.used)
        special = {} if self.proof is None else self.proof.special
        self.weights_column = next((index for index, role in special.items() if role == WEIGHTS), None)
        self.offsets = None if version < 3 or record["offsets"] is None else _numbers(record, "offsets", (n_clusters,))
        # These are the loads of the fitted rows. Before version 4 they are known only if there were no weights.
        self.loads = _loads(record, "loads", n_clusters) if version > 3 else None
        if version < 4 and self.proof is not None and self.weights_column is None:
            self.loads = np.bincount(self.proof.labels, minlength=n_clusters).astype(np.float64)
        self.added_loads = np.zeros(n_clusters)
        self.limits = Limits() if self.proof is None else self.proof.limits
        if filled := record.get("filled"):  # What --fill has added since, and the limits that it kept.
            self.added_loads, self.limits = _loads(filled, "added_loads", n_clusters), _limits(filled, n_clusters)


class SavedProof:
    """Holds the part of a model's record that says what was proved."""

    def __init__(self, record: Record, used: list[int]) -> None:
        proof, version, n_clusters = record["proof"], record["format_version"], len(record["centers"])
        self.digest: str = proof["sha256"]  # Of the numbers that were clustered.
        self.labels = _counts(proof, "labels", 0, n_clusters - 1)
        if np.bincount(self.labels, minlength=1).min() == 0:
            raise ValueError("'labels' skips a cluster")
        given = {key: [proof[key]] for key in _SPECIAL if proof[key] is not None}
        self.special = {_counts(given, key, 1, len(record["file_columns"])).item() - 1: _SPECIAL[key] for key in given}
        if len({*used, *self.special}) < len(used) + len(given):
            raise ValueError("a column is used twice")
        self.cost, self.lower_bound = (float(_numbers(proof, key)) for key in ("cost", "lower_bound"))
        self.method, self.effort = proof["method"], float(_numbers(proof, "effort"))
        if self.method not in ("linear", "sdp") or self.effort < 0:
            raise ValueError("'method' must be 'linear' or 'sdp', and 'effort' at least 0")
        self.prices = None if proof["prices"] is None else _numbers(proof, "prices", self.labels.shape)
        self.limits = _limits(record, n_clusters) if version > 2 else Limits()
        has_bound = version > 3 and proof["assignment_bound"] is not None
        # This is what the offsets prove.
        self.assignment_bound = float(_numbers(proof, "assignment_bound")) if has_bound else None


def digest(features: Selection) -> str:
    """Hash the values as they stand in the file, since asinh may round differently on another machine."""
    hasher = hashlib.sha256()
    for index in [*features.used, *(index for index, reason in features.left_out.items() if reason == WEIGHTS)]:
        hasher.update((features.column(index) + 0.0).astype("<f8").tobytes())  # Adding zero turns −0 into 0.
    return hasher.hexdigest()


def save_model(path: Path, outcome: Outcome, method: str, effort: float) -> None:
    features, proof = outcome.features, outcome.proof
    assert proof is not None
    positions = {reason: index + 1 for index, reason in features.left_out.items()}
    record: Record = {
        "format": FORMAT,
        "format_version": 2,
        "file_columns": features.table.names,
        "columns_used": [index + 1 for index in features.used],
        "reading": asdict(features.table.options),
        "transform": asdict(features.transform),
        "centers": outcome.centres,
        "centers_in_file_units": outcome.file_centres,
        "cluster_names": outcome.cluster_names,
        "proof": {
            "sha256": digest(features),
            **{key: positions.get(role) for key, role in _SPECIAL.items()},
            "cost": proof.cost,
            "lower_bound": proof.lower_bound,
            "method": method,
            "effort": effort,
            "labels": outcome.labels,
            "prices": proof.prices,
        },
    }
    if units := {features.table.names[index]: unit for index in features.used if (unit := features.table.unit(index))}:
        record["units"] = units
    if outcome.limits or outcome.weights is not None or outcome.is_geographic:
        bound = assignment_bound(features, outcome.centres, outcome.offsets, outcome.limits)
        record["proof"]["assignment_bound"] = bound
        record |= {
            "format_version": 4,
            "geographic": outcome.is_geographic,
            "size_limits": asdict(outcome.limits) if outcome.limits else None,
            "offsets": outcome.offsets,
            "loads": np.pad(outcome.masses, (0, outcome.n_clusters - len(outcome.masses))),
        }
    elif not any(record[part][key] for part, key in _ADDED_IN_2):
        record["format_version"] = 1
        for part, key in _ADDED_IN_2:
            del record[part][key]
    _write(path, record)


def save_filled(path: Path, model: Model, outcome: Outcome) -> None:
    """Save a model again, with the loads of the rows that were placed in it and the limits that they keep.

    The proof stays that of the fitted rows within their own limits.
    """
    filled = {"added_loads": model.added_loads + outcome.masses, "size_limits": asdict(outcome.limits)}
    _write(path, model.record | {"filled": filled})


def _write(path: Path, record: Record) -> None:
    lines = [f' "{key}": {json.dumps(value, default=np.ndarray.tolist)}' for key, value in record.items()]
    write_text(path.resolve(), "{\n" + ",\n".join(lines) + "\n}\n")


def load_model(path: Path) -> Model:
    try:
        record = json.loads(path.read_bytes())
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not a model from --save: {error}") from error
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError(f"{path} is not a model from --save.")
    if (version := record.get("format_version")) not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"{path} has format version {version}, and this riemeans reads up to {FORMAT_VERSION}. Upgrade riemeans."
        )
    try:
        return Model(record)
    except (KeyError, TypeError, IndexError, ValueError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is a damaged model: {cause}") from error


def _transform(record: Record, width: int) -> Transform:
    keys = ("origin", "mean", "scale")
    origin, mean, scale = (None if record["scale"] is None else _numbers(record, key, (width,)) for key in keys)
    if scale is not None and scale.min() <= 0:
        raise ValueError("a scale is not positive")
    if not isinstance(normalize := record.get("normalize", False), bool):
        raise ValueError("'normalize' must be true or false")
    cofactor = None if record["cofactor"] is None else float(_numbers(record, "cofactor"))
    return Transform(cofactor, origin, mean, scale, normalize)


def _limits(record: Record, n_clusters: int) -> Limits:
    def limit(key: str) -> Limit:
        if isinstance(ends[key], list):
            return tuple(_loads(ends, key, n_clusters).tolist())
        return None if ends[key] is None else float(_numbers(ends, key))

    ends = record["size_limits"]
    return Limits() if ends is None else Limits(limit("size_min"), limit("size_max"))


def _loads(record: Record, key: str, n_clusters: int) -> np.ndarray:
    if (loads := _numbers(record, key, (n_clusters,))).min() < 0:
        raise ValueError(f"{key!r} must not be negative")
    return loads


def _numbers(record: Record, key: str, shape: tuple[int, ...] = ()) -> np.ndarray:
    values = np.array(record[key], dtype=np.float64)
    if values.shape != shape or not values.size or not np.isfinite(values).all():
        raise ValueError(f"{key!r} must hold finite numbers in the shape {shape}")
    return values


def _counts(record: Record, key: str, least: int, most: int) -> np.ndarray:
    if not all(isinstance(value, int) and least <= value <= most for value in record[key]):
        raise ValueError(f"{key!r} must hold whole numbers from {least} to {most}")
    return np.array(record[key], dtype=np.intp)
