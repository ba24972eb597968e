"""These functions build points of the simplex form column by column. Here P is held transposed."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from core.relaxation.simplex.exchange import Partition, WeightedRows
from core.rows.arrays import Array

_MOST_POWER_STEPS = 10
_SETTLED_LEVEL = 1.03  # Power iteration ends once a step raises the highest level by less than this factor.
_TIE_STIFFNESS = 8.0  # In units of μ. A row that lies between two centres gives the second a quarter of its weight.
_TILT = 1 / 3  # The relative spread of a new column's shares. Much more would send some below zero.
_SMALLEST_SHARE = 1e-3  # Of the mean share.
_STEEPEST_TILT = 30.0  # The split is then all but hard.
_MOST_BLUR = 0.4  # Of trace. A split that carries more is nearly hard, and earns less than its level.
_BLUR_HALVINGS = 8
_OFFSET_STEPS = 3


@dataclass(frozen=True)
class Split:
    """A split is a direction across one column. Its level is the scatter that it explains for each unit of trace."""

    column: int
    direction: Array
    level: float


def trace_of(columns: Array) -> float:
    return float((np.einsum("ki,ki->k", columns, columns) / columns.sum(axis=1)).sum())


def best_split(rows: WeightedRows, columns: Array, rng: np.random.Generator) -> Split:
    """Return the highest level among the columns' principal axes, found by power iteration.

    With v = p∘(X − 1cᵀ)·direction, a split adds a multiple of vvᵀ to UUᵀ, so its level is ‖Xᵀv‖²/‖v‖².
    """
    weighted = columns * rows.weights
    centres = weighted @ rows.data / np.maximum(weighted.sum(axis=1, keepdims=True), 1e-300)
    images = (weighted * rng.standard_normal(len(rows.data))) @ rows.data
    previous = 0.0
    for _ in range(_MOST_POWER_STEPS):
        directions = images / np.maximum(np.abs(images).max(axis=1, keepdims=True), 1e-300)
        scores = directions @ rows.data.T - np.einsum("kj,kj->k", directions, centres)[:, None]
        tilted = weighted * scores
        images = tilted @ rows.data
        levels = np.square(images).sum(axis=1) / np.maximum((tilted * columns * scores).sum(axis=1), 1e-300)
        if levels.max() <= _SETTLED_LEVEL * previous:
            break
        previous = levels.max()
    column = int(levels.argmax())
    return Split(column, directions[column], float(levels[column]))


def best_blur(partition: Partition, level: float) -> tuple[float, float]:
    """Return an α for `soften`, and the fall in cost if the trace that it frees goes to a split of this level.

    The best α is the level itself, but it is lowered until one split can carry the trace.
    """
    reach = (1 / partition.sizes)[:, None] + (1 / partition.sizes)[partition.labels]
    margins = partition.distances - partition.prices
    is_near = (margins < level * reach) & (partition.members == 0)
    reach, margins = reach[is_near], margins[is_near]
    alpha = level
    for _ in range(_BLUR_HALVINGS):
        lent = np.maximum(1 - margins / (alpha * reach), 0) / 2
        freed = float(reach @ (lent * (1 - lent)))
        if freed < _MOST_BLUR:
            return alpha, level * freed - float(margins @ lent)
        alpha /= 2
    return 0.0, 0.0


def soften(partition: Partition, mu: float, alpha: float) -> Array:
    """Return the partition's K columns, with the weight that each row lends to other clusters at multiplier α ≥ 0.

    Lending ε to a centre that is δ farther costs (δ − a)ε + aε² − μ log ε, where a = α(1/m_own + 1/m_other).
    """
    members = partition.members
    per_row = alpha / partition.sizes
    blur = per_row[:, None] + per_row[partition.labels] if alpha else 0.0
    slope = np.maximum(partition.distances - partition.prices, 0) - blur
    stiffness = blur + _TIE_STIFFNESS * mu
    root = np.abs(slope) + np.sqrt(slope**2 + 8 * mu * stiffness)
    lent = np.where(slope > 0, 2 * mu / root, root / (4 * stiffness)) * (1 - members)
    columns = lent + members * np.maximum(1 - lent.sum(axis=0), lent.max(axis=0))
    return columns / columns.sum(axis=0)


def with_split(data: Array, columns: Array, split: Split, trace: float) -> Array | None:
    """Split one more column from another, so that ‖U‖² rises to `trace`. Return None if no split gives that much."""
    host, missing = columns[split.column], trace - trace_of(columns)
    scores = data @ split.direction
    scores -= host @ scores / host.sum()
    spread = np.sqrt(host @ scores**2 / host.sum())
    if not (missing > 0 and spread > 0):
        return None
    mean_share = min(missing / _TILT**2, 0.5)  # The barrier favours the smallest column that can carry the trace.

    def halves(tilt: float) -> Array:
        margin = _SMALLEST_SHARE * mean_share
        shares = np.clip(mean_share * (1 + tilt / spread * scores), margin, 1 - margin)
        return np.array([host * (1 - shares), host * shares])

    def excess(tilt: float) -> float:
        return trace_of(halves(tilt)) - goal

    goal = trace_of(host[None]) + missing
    if not excess(0.0) < 0 < excess(_STEEPEST_TILT):
        return None
    tilt = brentq(excess, 0.0, _STEEPEST_TILT, rtol=1e-3)
    return np.vstack([np.delete(columns, split.column, axis=0), halves(tilt)])


def with_empty_column(rows: WeightedRows, partition: Partition, mu: float) -> tuple[Array, float]:
    """Return the partition with a spare column, as the barrier shapes it where the data needs none, and α there.

    It is nearly empty. A row that is δ farther from its centre than from its own lends it μ/(δ + μn/2m), and the
    nearest row lends more, so that ‖U‖² returns to K.
    """
    centre, offset = np.zeros((1, rows.data.shape[1])), float(partition.prices.mean()) + mu  # The offset is μn/2m.
    for _ in range(2):
        margins = rows.distances(centre)[0] - partition.prices
        for _ in range(_OFFSET_STEPS):
            slack = np.maximum(margins + offset, offset / 4 + _TIE_STIFFNESS * mu)
            idle = mu / slack
            offset = mu / (2 * idle.mean())
        centre = idle[None] @ rows.data / idle.sum()
    columns = np.vstack([soften(partition, mu, 0.0) * (1 - idle), idle])
    mass, row = idle.sum(), int(slack.argmin())
    missing = max(len(partition.centres) - trace_of(columns), 0.0)
    extra = min(missing / 2 + np.sqrt(missing**2 / 4 + missing * mass), 0.5)  # extra²/(m + extra) = missing
    columns[:, row] *= 1 - extra
    columns[-1, row] += extra
    lent = columns[-1, row]
    return columns, float((mu / lent - slack[row]) * (mass + extra) / (2 * lent))


def with_copies(columns: Array, count: int) -> Array:
    """Deal the last column into equal parts so that there are `count`, which leaves UUᵀ as it is."""
    parts = count - len(columns) + 1
    return columns if parts == 1 else np.vstack([columns[:-1], np.tile(columns[-1] / parts, (parts, 1))])
