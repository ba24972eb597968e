"""A weighted sample of rows that are read by pieces."""

from functools import partial

import numpy as np

from core.rows.arrays import Array
from core.rows.chunks import Chunks, Piece
from core.runtime.jit import kernel, read_only
from core.search.starts import BY_COST

_FEWEST_DRAWS = 8  # From a piece, so that a far row in it is sure to be drawn.
_FARTHEST = 1e200  # A squared distance, in units of a typical one. No sum of these overflows.


def draw_rows(chunks: Chunks, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """About `count` rows, with weights that stand for all. Heavy and far rows are likelier. It checks every value."""
    mass = chunks.shape[0] if chunks.weights is None else chunks.weights.sum()
    rows, weights = zip(*chunks.map(partial(_draw, count / mass, int(rng.integers(2**63))), checks=True), strict=True)
    return np.concatenate(rows, dtype=np.float64), np.concatenate(weights)


def glance_at_rows(table: np.ndarray, count: int, rng: np.random.Generator) -> tuple[Array, Array] | None:
    """`draw_rows` without a pass, and so blind to far rows. None if it meets a value that is not finite."""
    places = (np.arange(count) + rng.random(count)) * (len(table) / count)
    rows = table[places.astype(np.intp).clip(max=len(table) - 1)].astype(np.float64, order="C")
    return (rows, np.full(count, len(table) / count)) if np.isfinite(rows).all() else None


def _draw(rate: float, seed: int, piece: Piece) -> tuple[np.ndarray, Array]:
    first, data, weights, _ = piece
    if not (mass := weights.sum()):
        return data[:0].copy(), weights[:0]
    few = data[:: 1 + len(data) // 16].astype(np.float64)
    middle, chances = np.sort(few, axis=0)[len(few) // 2], weights / mass
    with np.errstate(over="ignore"):
        unit = np.sort(np.abs(few - middle).max(axis=1))[len(few) // 2]
    costs = np.empty(len(data))
    _costs(read_only(data), middle, 1 / np.clip(unit or 1.0, 1e-300, 1e300), chances, costs)
    chances += costs * (BY_COST / (1 - BY_COST) / (costs.sum() or 1.0))
    count, ends = max(round(rate * mass), _FEWEST_DRAWS), np.cumsum(chances)
    # One draw in each of `count` equal stretches of the chances, which is evener than independent draws.
    marks = (np.arange(count) + np.random.default_rng([seed, first]).random(count)) * (ends[-1] / count)
    chosen, times = np.unique(np.searchsorted(ends, marks.clip(1e-300, ends[-1])), return_counts=True)
    return data[chosen], weights[chosen] * times / (chances[chosen] * (count / ends[-1]))


@kernel
def _costs(data: np.ndarray, middle: Array, scale: float, shares: Array, costs: Array) -> None:
    for row in range(len(data)):
        squared = 0.0
        for j in range(len(middle)):
            difference = (data[row, j] - middle[j]) * scale
            squared += difference * difference
        costs[row] = shares[row] * (squared if squared < _FARTHEST else _FARTHEST)
