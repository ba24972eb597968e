"""Reads `registry.toml`, which lists every data file of the experiments, and finds those files on disk."""

import hashlib
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from data_prep.dataset import MissingDataError, cache_folder

_USED_ARRAYS = ("X", "data", "indices", "indptr", "shape", "markers", "classes")
_BLOB_ID_DIGITS = 40


@dataclass(frozen=True, kw_only=True)
class Entry:
    """An `Entry` is one table of `registry.toml`, whose head explains the fields."""

    name: str
    credit: str
    licence: str
    files: dict[str, str]
    repository: str = ""
    wheel: str = ""
    folder: str = ""
    conversion: str = ""
    arrays: str = ""


_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
ENTRIES = [Entry(name=name, **table) for name, tables in _TABLES.items() for table in tables]


def has_digest(content: bytes, digest: str) -> bool:
    """Compare with a SHA-256 digest, or with a git blob id."""
    if len(digest) == _BLOB_ID_DIGITS:
        return hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False).hexdigest() == digest
    return hashlib.sha256(content).hexdigest() == digest


def digest_of_arrays(arrays: Mapping[str, np.ndarray]) -> str:
    """Digest what the experiments read of an .npz, whatever its compression and the width of its integers."""
    digest = hashlib.sha256()
    for key in [key for key in _USED_ARRAYS if key in arrays] + ["y"] * ("classes" in arrays):
        values = arrays[key]
        values = values.astype(np.int64) if values.dtype.kind in "iu" else values
        digest.update(repr((key, values.shape, values.dtype.name)).encode())
        digest.update(values.astype(values.dtype.newbyteorder("<")).tobytes())
    return digest.hexdigest()


def find(name: str, path: str | Path | None = None) -> Path | None:
    """Return the file of this name that lies highest in the folder `path`, which by default is the cache.

    The name may hold wildcards. If it has a folder, as in balanced/iris.csv, that place comes first.
    """
    if path is not None and not Path(path).is_dir():
        raise ValueError(f"data.path={path} is not a folder.")
    folder, last = cache_folder() if path is None else Path(path), Path(name).name
    for pattern in (name, last, f"*/{last}", f"**/{last}"):
        if found := sorted(folder.glob(pattern)):
            return found[0]
    return None


def find_all(names: Collection[str], path: str | None, fewest: int) -> tuple[dict[str, Path], tuple[str, ...]]:
    """Return the files that are there by their names, and a note if some are not. Fewer than `fewest` are an error."""
    files = {name: file for name in names if (file := find(name, path))}
    absent = ", ".join(Path(name).name for name in names if name not in files)
    if len(files) < fewest:
        advice = "Run `python -m data_prep.fetch`, or pass data.path=FOLDER."
        raise MissingDataError(f"These data files are not here: {absent}. {advice}")
    return files, (f"These data files are missing and left out: {absent}.",) if absent else ()
