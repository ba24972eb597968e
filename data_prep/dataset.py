"""Every data function returns a `Dataset`, which is defined here with the helpers that those functions share."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from scipy import sparse


class MissingDataError(Exception):
    """A data set has not been prepared. The message holds the command that does so."""


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """A `Dataset` holds one draw of data: the rows to cluster, and what is known about them.

    Attributes
    ----------
    name : str
    features : ndarray or sparse matrix of shape (n, d)
        Solvers get it as it is: float32 stays float32, and sparse stays sparse.
    labels : ndarray of shape (n,), or None
        The true classes, numbered from 0, where they are known.
    n_clusters : int or None
    stand_in : str
        What this draw stands in for, and how it differs. Empty for the real thing.
    reference_cost : float or None
        The best known K-means cost.
    coordinates : ndarray of shape (n, 2), or None
        Where to draw the rows, if not at their first two principal components.
    notes : tuple of str
        What a user should know about how the data was read.
    """

    name: str
    features: Any
    labels: np.ndarray | None = None
    n_clusters: int | None = None
    stand_in: str = ""
    reference_cost: float | None = None
    coordinates: np.ndarray | None = None
    notes: tuple[str, ...] = ()

    def digest(self) -> str:
        """Return the SHA-256 digest of everything that a solver or the scorer can see."""
        digest = hashlib.sha256(repr((self.features.shape, self.n_clusters, self.reference_cost)).encode())
        values = [self.features]
        if sparse.issparse(self.features):
            rows = sparse.csr_array(self.features)
            values = [rows.data, rows.indices, rows.indptr]
        if self.features.dtype == np.float32:
            digest.update(b"float32")
        for array in (*values, self.labels, self.coordinates):
            if array is not None:
                digest.update(np.ascontiguousarray(array, dtype=np.float64).data)
        return digest.hexdigest()


def draw_rows(pool_size: int, n: int | None, seed: int, what: str) -> np.ndarray:
    """Draw n row indices uniformly without replacement, and sort them. If n is None, return all indices."""
    if n is None:
        return np.arange(pool_size)
    if not 1 <= n <= pool_size:
        raise ValueError(f"Cannot draw {n} of the {pool_size} {what}. Set data.n to between 1 and {pool_size}.")
    return np.sort(np.random.default_rng(seed).choice(pool_size, n, replace=False))


def read_arrays(file: Path, keys: Sequence[str], origin: str, optional: Sequence[str] = ()) -> dict[str, np.ndarray]:
    """Return the named arrays of an .npz. The error for any other file says what `origin` would have written."""
    try:
        with np.load(file, allow_pickle=False) as stored:
            return {key: stored[key] for key in (*keys, *optional) if key in keys or key in stored}
    except (OSError, KeyError, ValueError, TypeError, EOFError, BadZipFile) as error:
        raise ValueError(f"{file} must be an .npz with {', '.join(keys)}, as from {origin}: {error}") from error


def cache_folder() -> Path:
    """Return the folder for cached data: $RIEMEANS_CACHE, or else `riemeans` in the user's cache folder."""
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "riemeans"
    return Path(os.environ.get("RIEMEANS_CACHE") or default)


def file_version(path: Path) -> tuple[int, int]:
    """Return a file's modification time and size. In a cache key, they make a changed file be read again."""
    status = path.stat()
    return status.st_mtime_ns, status.st_size
