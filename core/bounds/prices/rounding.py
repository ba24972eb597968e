"""The pool's shares are a fractional clustering. Rounding them gives centres from which to seek a cheaper partition."""

import numpy as np
from scipy import sparse

from core.bounds.prices import kernels
from core.bounds.prices.ascent import Ascent
from core.bounds.prices.tiles import WIDTH, Tiles
from core.rows.arrays import Array
from core.runtime.budget import CALL, ROW_VISIT, Budget

_LEAST_SHARE = 3e-3
_AVERSION = 6  # A centre's chance falls with this power of the part of its rows that chosen centres do not have.
_NOISE = 0.5  # The standard deviation of the logarithm of the random factor on each share.


def rounded_centres(ascent: Ascent, budget: Budget) -> Array:
    """Take K of the pool's heavy centres in turn, avoiding those whose rows are taken already."""
    count = max(int(np.count_nonzero(ascent.shares > _LEAST_SHARE)), ascent.n_clusters)
    heavy = np.argsort(-ascent.shares, kind="stable")[:count]
    chances = ascent.shares[heavy] * np.exp(_NOISE * ascent.scout.rng.standard_normal(len(heavy)))
    paying = _paying_rows(ascent.scout.tiles, ascent.prices, ascent.centres[heavy])
    masses = np.maximum(paying.sum(axis=1), 1e-300)
    is_free, chosen = np.ones(paying.shape[1]), []
    for _ in range(ascent.n_clusters):
        index = np.argmax(chances * np.maximum(paying @ is_free / masses, 1e-3) ** _AVERSION)
        chosen.append(heavy[index])
        chances[index] = -np.inf
        is_free[paying.indices[paying.indptr[index] : paying.indptr[index + 1]]] = 0
    budget.spend((20 + ascent.n_clusters) * (CALL + paying.nnz * ROW_VISIT / 2))
    return ascent.centres[chosen]


def _paying_rows(tiles: Tiles, prices: Array, centres: Array) -> sparse.csr_array:
    """Return a row for each centre, with the weights of the tiled rows that pay it."""
    starts, members, distances = kernels.within_reach(tiles.arrays, prices, prices.max(axis=1), centres)
    owners = np.repeat(np.arange(len(prices)), np.diff(starts))
    entries, places = np.nonzero(distances < prices[owners])
    rows = owners[entries] * WIDTH + places
    return sparse.csr_array((tiles.weights.ravel()[rows], (members[entries], rows)), (len(centres), prices.size))
