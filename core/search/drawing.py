"""Weighted samples stand for all rows, and a second draw checks that a sample has not missed rows that matter.

A row's chance grows with its weight, with its share of its cluster, and with its cost at the centres known so far.
No chance exceeds 1, and what a far row cannot use goes to the others, so that one far row cannot hide the next.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.rows.source import Piece, Source
from core.runtime.jit import kernel, read_only
from core.runtime.threads import Workers
from core.search.nearest import nearest_centres, typical

_BY_COST = _BY_CLUSTER = 0.25  # Shares of a sample. The rest is drawn by weight.
_FEWEST_BY_COST = 32  # From a piece, so that a few far rows in it are all drawn.
_FARTHEST = 1e200  # A squared distance, in units of a typical one. No sum of these overflows.
_TAIL = 30.0  # Times the mean squared distance. Nearer rows that carry 1% of the cost are too many to be missed.
_MISSED = 0.002  # Of the cost. A sample that underrates the farther rows by more is drawn again,
_MOST_SAMPLES = 4  # up to so many times. Each finds the rows of the next scale down, and two nearly always do.

Found = TypeVar("Found")


class Weighted(NamedTuple):
    data: Any
    weights: Array


class Guide(NamedTuple):
    """A guide holds centres to draw by, each cluster's share of the weight, and the inverse of a typical distance."""

    centres: Array
    shares: Array
    scale: float


def search_samples(
    sample: Weighted,
    draw: Callable[[Guide], Weighted],
    search: Callable[[Weighted], tuple[Array, Found]],
    may_look: Callable[[], bool],
) -> tuple[Weighted, Found]:
    """Search a sample for centres, and draw another by the costs at those. Repeat while that shows missed rows.

    `may_look` says whether there is time for another draw. Returns the last sample searched and its outcome.
    """
    centres, found = search(sample)
    for _ in range(_MOST_SAMPLES - 1):
        if not may_look():
            break
        guide = guide_from(sample, centres)
        if not _has_missed(sample, other := draw(guide), guide):
            break
        sample = other
        centres, found = search(sample)
    return sample, found


def guide_from(rows: Weighted, centres: Array) -> Guide:
    labels, shares = nearest_centres(rows.data, centres), rows.weights / rows.weights.sum()
    with np.errstate(over="ignore"):
        step = 1 + len(labels) // 256
        lengths = np.abs(rows.data[::step] - centres[labels[::step]]).max(axis=1)
    lengths = lengths[(lengths > 1e-300) & (lengths < 1e300)]
    scale = 1 / float(np.median(lengths)) if len(lengths) else typical(centres)[1]
    return Guide(centres, totals_by(labels, shares, len(centres)), scale)


def thinned(
    rows: Weighted, count: int, rng: np.random.Generator, guide: Guide | None = None, workers: Workers | None = None
) -> Weighted:
    """Draw about `count` of these rows, unless they are sparse or no more than that."""
    if len(rows.weights) <= count or not isinstance(rows.data, np.ndarray):
        return rows
    return _drawn(*rows, count, 1.0, guide, rng, workers)


def draw_rows(source: Source, count: int, rng: np.random.Generator, guide: Guide | None = None) -> Weighted:
    """Draw about `count` rows in one pass over a source."""
    mass = source.shape[0] if source.weights is None else source.weights.sum()
    parts = source.map(partial(_from_piece, count, mass, guide, int(rng.integers(2**63))))
    rows, weights = zip(*parts, strict=True)
    return Weighted(np.concatenate(rows, dtype=np.float64), np.concatenate(weights))


def rows_at_random(table: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Take one row from each of `count` equal stretches of the table."""
    places = np.minimum(((np.arange(count) + rng.random(count)) * (len(table) / count)).astype(np.intp), len(table) - 1)
    # `take` is quicker, but first copies a table whose rows are not side by side.
    return np.ascontiguousarray(table.take(places, axis=0) if table.flags.c_contiguous else table[places])


def glance_at_rows(table: np.ndarray, count: int, rng: np.random.Generator) -> Weighted | None:
    """Draw evenly and without a pass, and so blind to far rows. Return None on meeting a value that is not finite."""
    rows = rows_at_random(table, count, rng).astype(np.float64, copy=False)
    return Weighted(rows, np.full(count, len(table) / count)) if np.isfinite(rows).all() else None


def squared_distances(data: np.ndarray, centres: Array, labels: Labels, scale: float = 1.0) -> Array:
    """Return each row's squared distance to its own centre, with every difference multiplied by `scale`."""
    squares = np.empty(len(data))
    _squared_distances(read_only(data), read_only(centres), read_only(labels), scale, squares)
    return squares


def _from_piece(count: int, mass: float, guide: Guide | None, seed: int, piece: Piece) -> Weighted:
    if not (own := piece.weights.sum()):
        return Weighted(piece.data[:0].copy(), piece.weights[:0])
    return _drawn(piece.data, piece.weights, count, own / mass, guide, np.random.default_rng([seed, piece.rows.start]))


def _drawn(
    data: np.ndarray,
    weights: Array,
    count: int,
    share: float,
    guide: Guide | None,
    rng: np.random.Generator,
    workers: Workers | None = None,
) -> Weighted:
    """Draw from rows that have this share of all the weight. Without a guide, costs are measured from a typical row."""
    if guide is None:
        origin, scale = typical(data)
        guide, labels = Guide(origin[None], np.ones(1), scale), np.zeros(len(data), np.intp)
    else:
        labels = nearest_centres(data, guide.centres, workers)
    shares = weights / weights.sum()
    rates = 1 - _BY_COST - _BY_CLUSTER + _BY_CLUSTER / (len(guide.shares) * np.maximum(guide.shares, 1e-100))
    usual = shares * rates[labels]
    chances = _capped(usual, max(min(share * usual.sum(), 1.0) * count, 1.0))
    costs = shares * squared_distances(data, guide.centres, labels, guide.scale)
    chances += _capped(costs, max(_BY_COST * share * count, min(_FEWEST_BY_COST, count)))
    chosen = np.flatnonzero(rng.random(len(chances)) < chances)
    return Weighted(data[chosen], weights[chosen] / np.minimum(chances[chosen], 1))


def _capped(scores: Array, count: float) -> Array:
    """Return min(scores/τ, 1), for the τ at which these chances add up to `count`."""
    if scores.max() * count < scores.sum():
        return scores * (count / scores.sum())
    if (n_top := int(np.ceil(count))) >= np.count_nonzero(scores):
        return (scores > 0).astype(float)
    ranked = np.partition(scores, -n_top)
    top = np.sort(ranked[-n_top:])
    levels = (ranked[:-n_top].sum() + np.cumsum(top)) / (count - np.arange(n_top)[::-1])  # If all above are certain.
    with np.errstate(over="ignore"):
        return np.minimum(scores / levels.min(), 1)


def _has_missed(searched: Weighted, other: Weighted, guide: Guide) -> bool:
    """Tell whether the far rows of the other sample cost much more than those of the searched one."""
    squares = [
        squared_distances(rows.data, guide.centres, nearest_centres(rows.data, guide.centres), guide.scale)
        for rows in (searched, other)
    ]
    costs = [own * (rows.weights / rows.weights.sum()) for own, rows in zip(squares, (searched, other), strict=True)]
    known, seen = (cost[own > _TAIL * costs[0].sum()].sum() for cost, own in zip(costs, squares, strict=True))
    return bool(seen > known + _MISSED * costs[1].sum())


@kernel
def _squared_distances(data: np.ndarray, centres: Array, labels: Labels, scale: float, squares: Array) -> None:
    for row in range(len(data)):
        squared, cluster = 0.0, labels[row]
        for j in range(centres.shape[1]):
            difference = (data[row, j] - centres[cluster, j]) * scale
            squared += difference * difference
        squares[row] = squared if squared < _FARTHEST else _FARTHEST
