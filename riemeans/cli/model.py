"""A saved model holds enough to assign new rows, and to check its proof again. See docs/files.md."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.atomic import write_text
from data_prep.readers import LABELS, WEIGHTS, ReadOptions, Selection, Table, Transform
from data_prep.readers.wording import listed
from riemeans.cli.outcome import Outcome
from riemeans.cli.sizes import Sizes

FORMAT = "riemeans model"
FORMAT_VERSION = 3
"""Version 2 adds `_ADDED_IN_2` and allows a proof that is null, and 3 adds size limits and offsets.

A model is written in the lowest version that holds it.
"""

_ADDED_IN_2 = (("transform", "normalize"), ("reading", "header_line"), ("reading", "exclude_rows"))
_SPECIAL = {"weights_column": WEIGHTS, "labels_column": LABELS}
_SCALING = ("origin", "mean", "scale")


@dataclass(frozen=True)
class SavedProof:
    digest: str  # Of the numbers that were clustered.
    special: dict[int, str]  # Any columns of weights and labels.
    labels: np.ndarray
    cost: float
    lower_bound: float
    prices: np.ndarray | None
    method: str
    effort: float
    limits: Sizes | None


@dataclass(frozen=True)
class Model:
    file_columns: list[str]  # All the names in the original file.
    used: list[int]
    reading: ReadOptions
    transform: Transform
    centres: np.ndarray
    file_centres: np.ndarray
    cluster_names: list[str] | None
    proof: SavedProof | None  # None if an earlier release streamed the file.
    units: dict[str, str]  # Of the columns of durations, by name.
    offsets: np.ndarray | None

    def find_columns(self, table: Table, originals: list[int]) -> list[int]:
        """Find these columns in a table. Names decide, but a number or a repeated name needs the same layout."""
        if table.names == self.file_columns:
            return originals
        # Earlier releases took all vectors but regular lists for single columns of text.
        uncut = [found.vector.name if found.vector else table.names[found.indices[0]] for found in table.positions]
        if uncut == self.file_columns:
            return [table.positions[index].indices[0] for index in originals]
        names = [self.file_columns[index] for index in originals]
        if absent := [name for name in names if name not in table.names]:
            raise ValueError(
                f"{table.source} lacks the model's columns {listed(absent)}. It has: {listed(table.names)}."
            )
        for index, name in zip(originals, names, strict=True):
            if name == f"column {index + 1}" or table.names.count(name) > 1 or self.file_columns.count(name) > 1:
                raise ValueError(
                    f"The model knows {name!r} only by its position, so {table.source} must have the same "
                    f"{len(self.file_columns)} columns as the original file. It has: {listed(table.names)}."
                )
        return [table.names.index(name) for name in names]

    def check_alike(self, table: Table, used: list[int]) -> None:
        """Refuse a longer vector or another unit of time under the names that the model clusters."""
        for vector in table.vectors:
            if table.names[vector.parts[-1]] not in self.file_columns and not set(vector.parts).isdisjoint(used):
                raise ValueError(
                    f"{table.source} has {len(vector.parts):,} parts in {vector.name!r}, more than the model."
                )
        for index in used:
            if (saved := self.units.get(table.names[index])) and (unit := table.unit(index) or saved) != saved:
                raise ValueError(
                    f"{table.source} has {table.names[index]!r} in {unit}, and the model has it in {saved}."
                )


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
    if outcome.limits is not None:
        record |= {"format_version": 3, "size_limits": asdict(outcome.limits), "offsets": outcome.offsets}
    elif not any(record[part][key] for part, key in _ADDED_IN_2):
        record["format_version"] = 1
        for part, key in _ADDED_IN_2:
            del record[part][key]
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
    centres = _numbers(record, "centers", (len(record["centers"]), len(used)))
    stored, proof, names = record["transform"], record["proof"], record["cluster_names"]
    scaling = [None if stored["scale"] is None else _numbers(stored, key, (len(used),)) for key in _SCALING]
    if scaling[-1] is not None and scaling[-1].min() <= 0:
        raise ValueError("a scale is not positive")
    if names is not None and len(names) != len(centres):
        raise ValueError("'cluster_names' must name each centre")
    if not isinstance(normalize := stored.get("normalize", False), bool):
        raise ValueError("'normalize' must be true or false")
    cofactor = None if stored["cofactor"] is None else float(_numbers(stored, "cofactor", ()))
    is_streamed = proof is None and record["format_version"] > 1
    limits = offsets = None
    if record["format_version"] > 2:
        ends = record["size_limits"]
        limits = Sizes(
            *(None if ends[key] is None else float(_numbers(ends, key, ())) for key in ("size_min", "size_max"))
        )
        offsets = None if record["offsets"] is None else _numbers(record, "offsets", (len(centres),))
    return Model(
        file_columns,
        used.tolist(),
        ReadOptions(**record["reading"]),
        Transform(cofactor, scaling[0], scaling[1], scaling[2], normalize),
        centres,
        np.array(record["centers_in_file_units"], dtype=np.float64).reshape(centres.shape),
        None if names is None else [str(name) for name in names],
        None if is_streamed else _parse_proof(proof, used, len(file_columns), len(centres), limits),
        dict(record.get("units", {})),
        offsets,
    )


def _parse_proof(
    proof: dict[str, Any], used: np.ndarray, n_columns: int, n_clusters: int, limits: Sizes | None
) -> SavedProof:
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
    return SavedProof(proof["sha256"], special, labels, cost, lower_bound, prices, proof["method"], effort, limits)


def _numbers(record: dict[str, Any], key: str, shape: tuple[int, ...]) -> np.ndarray:
    values = np.array(record[key], dtype=np.float64)
    if values.shape != shape or not values.size or not np.isfinite(values).all():
        raise ValueError(f"{key!r} must hold finite numbers in the shape {shape}")
    return values


def _counts(record: dict[str, Any], key: str, least: int, most: int) -> np.ndarray:
    if not all(isinstance(value, int) and least <= value <= most for value in record[key]):
        raise ValueError(f"{key!r} must hold whole numbers from {least} to {most}")
    return np.array(record[key], dtype=np.intp)
