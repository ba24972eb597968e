"""A weighted sample stands for all rows, and is drawn so that it cannot miss the few that hold much of the cost.

A row's chance grows with its weight, with its share of its cluster, and with its cost at the centres known so far.
No chance exceeds 1, and what a far row cannot use goes to the others, so that one far row cannot hide the next.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.rows.source import Piece, Source
from core.runtime.threads import Workers
from core.search.nearest import nearest_centres, squared_distances, typical
from core.search.rows import Rows

_BY_COST = _BY_CLUSTER = 0.25  # Shares of a sample. The rest is drawn by weight.
_FEWEST_BY_COST = 32  # From a piece, so that a few far rows in it are all drawn.
_PROBES = 32  # The rows that show what a typical distance is.


class Guide(NamedTuple):
    """A guide holds centres to draw by, each cluster's share of the weight, and the inverse of a typical distance."""

    centres: Array
    shares: Array
    scale: float

    @classmethod
    def of(cls, rows: Rows, labels: Labels, centres: Array) -> "Guide":
        probes = slice(None, None, 1 + rows.n_rows // _PROBES)
        with np.errstate(over="ignore"):
            lengths = np.abs(rows.points(probes) - centres[labels[probes]]).max(axis=1)
        lengths = lengths[(lengths > 1e-300) & (lengths < 1e300)]
        scale = 1 / float(np.median(lengths)) if len(lengths) else typical(centres)[1]
        return cls(centres, totals_by(labels, rows.weights / rows.weights.sum(), len(centres)), scale)


def subsample(
    rows: Rows, size: int, rng: np.random.Generator, guide: Guide | None = None, threads: Workers | None = None
) -> Rows:
    """Draw about `size` of these rows, or return all if they are no more than that."""
    return rows if rows.n_rows <= size else _drawn(rows, size, 1.0, guide, rng, threads)


def sample_source(source: Source, size: int, rng: np.random.Generator, guide: Guide | None = None) -> Rows:
    """Draw about `size` rows in one pass over a source."""
    mass = source.shape[0] if source.weights is None else source.weights.sum()
    parts = source.map(partial(_from_piece, size, mass, guide, int(rng.integers(2**63))))
    data, weights = zip(*parts, strict=True)
    return Rows(np.concatenate(data, dtype=np.float64), np.concatenate(weights))


def _from_piece(size: int, mass: float, guide: Guide | None, seed: int, piece: Piece) -> Rows:
    if not (own := piece.weights.sum()):
        return Rows(piece.data[:0].copy(), piece.weights[:0])
    rng = np.random.default_rng([seed, piece.rows.start])
    return _drawn(Rows(piece.data, piece.weights), size, own / mass, guide, rng)


def _drawn(
    rows: Rows, size: int, share: float, guide: Guide | None, rng: np.random.Generator, threads: Workers | None = None
) -> Rows:
    """Draw from rows that have this share of all the weight. Without a guide, costs are measured from a typical row."""
    data, weights = rows
    if guide is None:
        origin, scale = typical(rows.points(slice(None, None, 1 + rows.n_rows // _PROBES)))
        guide = Guide(origin[None], np.ones(1), scale)
        labels = np.zeros(rows.n_rows, np.intp)
    else:
        labels = nearest_centres(data, guide.centres, threads)
    shares = weights / weights.sum()
    rates = 1 - _BY_COST - _BY_CLUSTER + _BY_CLUSTER / (len(guide.shares) * np.maximum(guide.shares, 1e-100))
    usual = shares * rates[labels]
    chances = _capped(usual, max(min(share * usual.sum(), 1.0) * size, 1.0))
    costs = shares * squared_distances(data, guide.centres, labels, guide.scale)
    chances += _capped(costs, max(_BY_COST * share * size, min(_FEWEST_BY_COST, size)))
    chosen = np.flatnonzero(rng.random(len(chances)) < chances)
    return Rows(data[chosen], weights[chosen] / np.minimum(chances[chosen], 1))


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
