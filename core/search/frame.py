"""The search sees the rows centred, scaled to about 1, and with no gap so wide that it would swallow their digits."""

from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, unit_of

_FEWEST_PAIRS, _MOST_PAIRS, _ROWS_PER_PAIR = 100, 1000, 10  # More pairs would outweigh a hurried search.
_FAR_FROM_OVERFLOW = 1e290  # Subtracting anything smaller from a double leaves it finite.
_VAST = 1e7  # Times the distance of near rows. Sums that hold such a gap keep under nine digits for the rest.
_WIDE_ENOUGH = 100.0  # Times the root of the cost that the groups could have. No cluster gains by crossing that.


def search_frame(data: Any, weights: Array, n_clusters: int) -> Any:
    """Return a centred and scaled copy of the distinct rows that has the same best partition."""
    if sparse.issparse(data):
        return data / unit_of(data)
    n_pairs = min(max(len(data) // _ROWS_PER_PAIR, _FEWEST_PAIRS), _MOST_PAIRS)
    pairs = data[np.random.default_rng(0).integers(len(data), size=(2, n_pairs))]
    if np.abs(pairs).max() > _FAR_FROM_OVERFLOW:
        data, pairs = data / 4, pairs / 4
    rows = data - np.sort(pairs[0], axis=0)[n_pairs // 2]
    steps = np.abs(pairs[0] - pairs[1]).max(axis=1)
    steps = np.sort(steps[steps > 0])
    near, extent = steps[len(steps) // 20] if len(steps) else 0.0, unit_of(rows)  # A twentieth of the pairs are nearer.
    if extent / _VAST > near:
        unit = unit_of(data)
        if (closed := _with_gaps_narrowed(data / unit, _VAST * (near / unit) / 2, weights, n_clusters)) is not None:
            rows, extent = closed, unit_of(closed)
    rows /= extent
    return rows


def _with_gaps_narrowed(rows: Array, vast: float, weights: Array, n_clusters: int) -> Array | None:
    """Bring groups of rows closer together if vast gaps, such as fill values make, separate them.

    No good cluster spans such groups if there are at most K of them. Return None if the gaps cannot be narrowed.
    """
    pieces, starts = np.empty(rows.shape, np.intp), []
    for j, column in enumerate(rows.T):
        values = np.unique(column)
        starts.append(values[np.r_[True, np.diff(values) > vast]])
        pieces[:, j] = np.searchsorted(starts[-1], column, side="right") - 1
        column -= starts[-1][pieces[:, j]]
    gap = _WIDE_ENOUGH * rows.max() * np.sqrt(rows.shape[1] * weights.sum() / weights.min())
    narrowest = min(np.diff(places).min(initial=np.inf) for places in starts)
    if not 0 < 2 * gap < narrowest or len(np.unique(pieces, axis=0)) > n_clusters:
        return None
    return rows + gap * (pieces - np.median(pieces, axis=0).round())
