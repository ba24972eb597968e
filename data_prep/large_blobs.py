"""Generates synthetic data for the measurements on large tables.

The same shape always gives the same rows, and the same number of columns gives the same groups.
"""

import numpy as np
from scipy import sparse

from data_prep.dataset import Dataset

_TOUCHING_GROUPS, _SEPARATE_GROUPS = 50, 8
_TOUCHING_RADIUS = 4.5  # At this distance from the origin, the nearest centres are about five deviations apart.
_SEPARATE_SPREAD = 2.0  # In 16 columns, nearly all groups then lie well apart.
_TOUCHING_BLOCK, _SEPARATE_BLOCK = 50_000, 2_000_001  # Rows are drawn in blocks, so that a table is never held twice.
_FEWEST_ROWS_PER_CLUSTER = 10  # K shrinks with a draw that a budget has cut down.
_HASHED_WIDTH, _USED_COLUMNS, _DENSITY = 2**20, 300, 0.05  # The width is that of scikit-learn's HashingVectorizer.
_COLUMN_STEP = 3000  # It spreads the used columns over most of the width.


def fill_with_touching_groups(rows: np.ndarray) -> np.ndarray:
    """Fill a float32 array or memory map with 50 Gaussian groups that touch, and return it."""
    rng, (n_rows, n_features) = np.random.default_rng(0), rows.shape
    centres = _TOUCHING_RADIUS / np.sqrt(n_features) * rng.standard_normal((_TOUCHING_GROUPS, n_features))
    centres = centres.astype(np.float32)
    for block in np.array_split(rows, 1 + n_rows // _TOUCHING_BLOCK):
        block[:] = rng.standard_normal(block.shape, np.float32) + centres[rng.integers(len(centres), size=len(block))]
    return rows


def separate_groups(n_rows: int, n_features: int) -> np.ndarray:
    """Draw eight Gaussian groups that nearly all lie well apart."""
    rng, rows = np.random.default_rng(0), np.empty((n_rows, n_features))
    centres = _SEPARATE_SPREAD * rng.normal(size=(_SEPARATE_GROUPS, n_features))
    for block in np.array_split(rows, 1 + n_rows // _SEPARATE_BLOCK):
        block[:] = centres[rng.integers(0, len(centres), len(block))] + rng.normal(size=block.shape)
    return rows


def touching(*, n: int, d: int, n_clusters: int = _TOUCHING_GROUPS) -> Dataset:
    """Draw groups that touch, in float32. `n_clusters` is the K to ask for; there are always 50 groups."""
    rows = fill_with_touching_groups(np.empty((n, d), np.float32))
    return Dataset(name="touching", features=rows, n_clusters=max(min(n_clusters, n // _FEWEST_ROWS_PER_CLUSTER), 1))


def separate(*, n: int, d: int, dtype: str = "float64") -> Dataset:
    """Draw eight groups that lie apart."""
    rows = separate_groups(n, d).astype(dtype, copy=False)
    return Dataset(name="separate", features=rows, n_clusters=_SEPARATE_GROUPS)


def hashed(*, n: int, n_clusters: int) -> Dataset:
    """Draw sparse rows that use 300 of 2²⁰ columns, as hashed words do."""
    narrow = sparse.random_array((n, _USED_COLUMNS), density=_DENSITY, format="csr", rng=0)
    wide = sparse.csr_array((narrow.data, narrow.indices * _COLUMN_STEP, narrow.indptr), (n, _HASHED_WIDTH))
    return Dataset(name="hashed", features=wide, n_clusters=n_clusters)
