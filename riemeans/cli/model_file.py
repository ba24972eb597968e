"""Models are written as JSON, and those of every release are read. See docs/file_formats.md."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.atomic import write_text
from data_prep.readers import (
    LABELS,
    WEIGHTS,
    ReadOptions,
    Transform,
)
from riemeans.cli.model import Model, SavedProof, digest
from riemeans.cli.offsets import assignment_bound
from riemeans.cli.outcome import Outcome
from riemeans.cli.sizes import Limit, Sizes

FORMAT = "riemeans model"
FORMAT_VERSION = 4
"""Version 2 adds `_ADDED_IN_2` and allows a proof that is null, and 3 adds size limits and offsets. Version 4 adds
loads, a limit for each cluster and places, and its weights also apply to new rows.

A model is written in the lowest version that holds it.
"""

_ADDED_IN_2 = (("transform", "normalize"), ("reading", "header_line"), ("reading", "exclude_rows"))
_SPECIAL = {"weights_column": WEIGHTS, "labels_column": LABELS}
_SCALING = ("origin", "mean", "scale")


def save_model(path: Path, outcome: Outcome, method: str, effort: float) -> None:
    features, proof = outcome.features, outcome.proof
    assert proof is not None
    positions = {reason: index + 1 for index, reason in features.left_out.items()}
    record: dict[str, Any] = {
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
    if outcome.limits is not None or outcome.weights is not None or outcome.is_geographic:
        record["proof"]["assignment_bound"] = assignment_bound(outcome)
        record |= {
            "format_version": 4,
            "geographic": outcome.is_geographic,
            "size_limits": None if outcome.limits is None else asdict(outcome.limits),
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
    assert outcome.limits is not None
    filled = {"added_loads": model.added_loads + outcome.masses, "size_limits": asdict(outcome.limits)}
    _write(path, model.record | {"filled": filled})


def _write(path: Path, record: dict[str, Any]) -> None:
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
    if record.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise ValueError(
            f"{path} has format version {record.get('format_version')}, and this riemeans reads up to "
            f"{FORMAT_VERSION}. Upgrade riemeans."
        )
    try:
        return _parse(record)
    except (KeyError, TypeError, IndexError, ValueError, OverflowError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is a damaged model: {cause}") from error


def _parse(record: dict[str, Any]) -> Model:
    file_columns = [str(name) for name in record["file_columns"]]
    used = _counts(record, "columns_used", 1, len(file_columns)) - 1
    version, n_clusters = record["format_version"], len(record["centers"])
    is_geographic = version > 3 and record["geographic"]
    if not isinstance(is_geographic, bool) or (is_geographic and len(used) != 2):
        raise ValueError("'geographic' must be true or false, and needs two columns")
    centres = _numbers(record, "centers", (n_clusters, 3 if is_geographic else len(used)))
    stored, proof, names = record["transform"], record["proof"], record["cluster_names"]
    scaling = [None if stored["scale"] is None else _numbers(stored, key, (len(used),)) for key in _SCALING]
    if scaling[-1] is not None and scaling[-1].min() <= 0:
        raise ValueError("a scale is not positive")
    if names is not None and len(names) != len(centres):
        raise ValueError("'cluster_names' must name each centre")
    if not isinstance(normalize := stored.get("normalize", False), bool):
        raise ValueError("'normalize' must be true or false")
    cofactor = None if stored["cofactor"] is None else float(_numbers(stored, "cofactor", ()))
    transform = Transform(cofactor, scaling[0], scaling[1], scaling[2], normalize)
    if is_geographic and not transform.is_identity:
        raise ValueError("places cannot have a transform")
    is_streamed = proof is None and version == 2
    saved = None if is_streamed else _parse_proof(record, used, n_clusters)
    loads = None
    if version > 3:
        loads = _loads(record, "loads", n_clusters)
    elif saved is not None and WEIGHTS not in saved.special.values():
        loads = np.bincount(saved.labels, minlength=n_clusters).astype(np.float64)
    filled = record.get("filled")
    return Model(
        file_columns=file_columns,
        used=used.tolist(),
        reading=ReadOptions(**record["reading"]),
        transform=transform,
        centres=centres,
        file_centres=np.array(record["centers_in_file_units"], dtype=np.float64).reshape(n_clusters, len(used)),
        cluster_names=None if names is None else [str(name) for name in names],
        proof=saved,
        units=dict(record.get("units", {})),
        is_geographic=is_geographic,
        limits=_limits(filled, n_clusters) if filled else None if saved is None else saved.limits,
        offsets=None if version < 3 or record["offsets"] is None else _numbers(record, "offsets", (n_clusters,)),
        loads=loads,
        added_loads=_loads(filled, "added_loads", n_clusters) if filled else np.zeros(n_clusters),
        record=record,
    )


def _limits(record: dict[str, Any], n_clusters: int) -> Sizes | None:
    def limit(key: str) -> Limit:
        if isinstance(ends[key], list):
            return tuple(_loads(ends, key, n_clusters).tolist())
        return None if ends[key] is None else float(_numbers(ends, key, ()))

    ends = record["size_limits"]
    return None if ends is None else Sizes(limit("size_min"), limit("size_max"))


def _loads(record: dict[str, Any], key: str, n_clusters: int) -> np.ndarray:
    if (loads := _numbers(record, key, (n_clusters,))).min() < 0:
        raise ValueError(f"{key!r} must not be negative")
    return loads


def _parse_proof(record: dict[str, Any], used: np.ndarray, n_clusters: int) -> SavedProof:
    proof, version, n_columns = record["proof"], record["format_version"], len(record["file_columns"])
    labels = _counts(proof, "labels", 0, n_clusters - 1)
    special = {
        int(_counts({key: [proof[key]]}, key, 1, n_columns)[0]) - 1: role
        for key, role in _SPECIAL.items()
        if proof[key] is not None
    }
    if np.bincount(labels, minlength=1).min() == 0:
        raise ValueError("'labels' skips a cluster")
    cost, lower_bound, effort = (float(_numbers(proof, key, ())) for key in ("cost", "lower_bound", "effort"))
    if proof["method"] not in ("linear", "sdp") or effort < 0:
        raise ValueError("'method' must be 'linear' or 'sdp', and 'effort' at least 0")
    if len(set(used) | set(special)) < len(used) + sum(proof[key] is not None for key in _SPECIAL):
        raise ValueError("a column is used twice")
    prices = None if proof["prices"] is None else _numbers(proof, "prices", labels.shape)
    limits = _limits(record, n_clusters) if version > 2 else None
    has_bound = version > 3 and proof["assignment_bound"] is not None
    bound = float(_numbers(proof, "assignment_bound", ())) if has_bound else None
    return SavedProof(
        proof["sha256"], special, labels, cost, lower_bound, prices, proof["method"], effort, limits, bound
    )


def _numbers(record: dict[str, Any], key: str, shape: tuple[int, ...]) -> np.ndarray:
    values = np.array(record[key], dtype=np.float64)
    if values.shape != shape or not values.size or not np.isfinite(values).all():
        raise ValueError(f"{key!r} must hold finite numbers in the shape {shape}")
    return values


def _counts(record: dict[str, Any], key: str, least: int, most: int) -> np.ndarray:
    if not all(isinstance(value, int) and least <= value <= most for value in record[key]):
        raise ValueError(f"{key!r} must hold whole numbers from {least} to {most}")
    return np.array(record[key], dtype=np.intp)
