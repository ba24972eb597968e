"""A descent sees the rows centred, scaled to about 1, and with no gap so wide that it would swallow their digits."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.rows.arrays import Array, unit_of
from core.search.rows import Rows

_FEWEST_PAIRS, _MOST_PAIRS, _ROWS_PER_PAIR = 100, 1000, 10  # The pairs of rows that show what a near distance is.
_FAR_FROM_OVERFLOW = 1e290  # Subtracting anything smaller from a double leaves it finite.
_VAST = 1e7  # Times the distance of near rows. Sums that hold such a gap keep under nine digits for the rest.
_WIDE_ENOUGH = 100.0  # Times the root of the cost that the groups could have. No cluster gains by crossing that.
_FARTHEST = 1e4  # A centre beyond this gets no row either way, and its long path back would blur the distance bounds.


class Frame(Protocol):
    """A frame holds a copy of the rows that has the same best partition, and maps centres to it and back."""

    @property
    def rows(self) -> Rows: ...

    def place(self, centres: Array) -> Array: ...

    def restore(self, centres: Array) -> Array: ...


def frame_of(rows: Rows, n_clusters: int) -> Frame:
    data, weights = rows
    if rows.is_sparse:
        unit = unit_of(data)
        return _Scaled(Rows(data / unit, weights / unit_of(weights)), 1.0, 0.0, unit)
    n_pairs = min(max(len(data) // _ROWS_PER_PAIR, _FEWEST_PAIRS), _MOST_PAIRS)
    pairs = data[np.random.default_rng(0).integers(len(data), size=(2, n_pairs))]
    shrink = 0.25 if np.abs(pairs).max() > _FAR_FROM_OVERFLOW else 1.0
    pairs *= shrink
    origin = np.sort(pairs[0], axis=0)[n_pairs // 2]
    moved = data - origin if shrink == 1 else shrink * data - origin
    unit = unit_of(moved)
    weights = weights / unit_of(weights)

    steps = np.abs(pairs[0] - pairs[1]).max(axis=1)
    steps = np.sort(steps[steps > 0])
    near = steps[len(steps) // 20] if len(steps) else 0.0  # A twentieth of the pairs are nearer.
    if unit / _VAST > near and (narrowed := _with_gaps_narrowed(Rows(data, weights), near / shrink, n_clusters)):
        return narrowed
    moved /= unit
    return _Scaled(Rows(moved, weights), shrink, origin, unit)


@dataclass(frozen=True)
class _Scaled:
    """A point x is at (shrink·x − origin)/unit."""

    rows: Rows
    shrink: float
    origin: Array | float
    unit: float

    def place(self, centres: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.clip((self.shrink * centres - self.origin) / self.unit, -_FARTHEST, _FARTHEST)

    def restore(self, centres: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.nan_to_num((centres * self.unit + self.origin) / self.shrink)


@dataclass(frozen=True)
class _Narrowed:
    """Each column's values fall into groups, which begin at `starts` in the unit `outer`, and at `places` here."""

    rows: Rows
    starts: list[Array]
    places: list[Array]
    outer: float
    inner: float

    def place(self, centres: Array) -> Array:
        with np.errstate(over="ignore"):
            placed = _regrouped(centres / self.outer, self.starts, self.places) / self.inner
        return np.clip(placed, -_FARTHEST, _FARTHEST)

    def restore(self, centres: Array) -> Array:
        return _regrouped(centres * self.inner, self.places, self.starts) * self.outer


def _regrouped(points: Array, old: list[Array], new: list[Array]) -> Array:
    """In each column, keep a value's distance from the nearest old start, and measure it from the new one."""
    moved = np.empty(points.shape)
    for j, column in enumerate(points.T):
        groups = np.searchsorted((old[j][1:] + old[j][:-1]) / 2, column)
        moved[:, j] = (column - old[j][groups]) + new[j][groups]
    return moved


def _with_gaps_narrowed(rows: Rows, near: float, n_clusters: int) -> _Narrowed | None:
    """Bring groups of rows closer together if vast gaps, such as fill values make, separate them.

    No good cluster spans such groups if there are at most K of them. Return None if the gaps cannot be narrowed.
    """
    outer, weights = unit_of(rows.data), rows.weights
    offsets = rows.data / outer
    groups = np.empty(rows.data.shape, np.intp)
    starts = []
    for j, column in enumerate(offsets.T):
        values = np.unique(column)
        starts.append(values[np.r_[True, np.diff(values) > _VAST * (near / outer) / 2]])
        groups[:, j] = np.searchsorted(starts[-1], column, side="right") - 1
        column -= starts[-1][groups[:, j]]
    gap = _WIDE_ENOUGH * offsets.max() * np.sqrt(offsets.shape[1] * weights.sum() / weights.min())
    narrowest = min(np.diff(own).min(initial=np.inf) for own in starts)
    if not 0 < 2 * gap < narrowest or len(np.unique(groups, axis=0)) > n_clusters:
        return None
    middles = np.median(groups, axis=0).round()
    places = [gap * (np.arange(len(own)) - middle) for own, middle in zip(starts, middles, strict=True)]
    narrowed = offsets + gap * (groups - middles)
    inner = unit_of(narrowed)
    return _Narrowed(Rows(narrowed / inner, weights), starts, places, outer, inner)
