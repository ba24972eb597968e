"""These functions build points of the simplex form column by column. Here P is held transposed."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from core.relaxation.problem import Problem
from core.rows.arrays import Array
from core.runtime.jit import kernel

_ROUNDS = 5  # Of each iteration here. They only make a start for Newton's steps, and ten end no lower.
_TIE_STIFFNESS = 8.0  # In units of μ. A row that lies between two centres gives the second a quarter of its weight.
_MOST_BLUR = 0.4  # Of trace. A column that carries more is nearly hard, and earns less than its level.
_LARGEST_SHARE = 0.999  # Of a row, that a new column may take.


class Partition:
    """This assigns each row to its nearest centre. `distances` are squared, and K×n like the indicator `members`."""

    def __init__(self, problem: Problem, centres: Array) -> None:
        self.centres, self.distances = centres, problem.distances(centres)
        self.labels = self.distances.argmin(axis=0)
        self.prices = np.maximum(self.distances.min(axis=0), 0)
        self.members = (self.labels == np.arange(len(centres))[:, None]).astype(np.float64)
        self.sizes = self.members.sum(axis=1)
        self.cost = float(self.prices.sum())


@dataclass(frozen=True)
class Split:
    """A split has two sides, which are columns that sum to one and are tilted opposite ways across one cluster.

    Its level is the scatter that it explains for each unit of trace.
    """

    sides: Array
    level: float


def trace_of(columns: Array) -> float:
    return float((np.einsum("ki,ki->k", columns, columns) / columns.sum(axis=1)).sum())


def best_split(data: Array, partition: Partition, rng: np.random.Generator) -> Split:
    """Return the split along the longest of the clusters' principal axes, found by power iteration.

    With the scores v of a cluster's rows, a split adds a multiple of vvᵀ to UUᵀ, so its level is ‖Xᵀv‖²/‖v‖².
    """
    members, sizes = partition.members, np.maximum(partition.sizes, 1)
    images = (members * rng.standard_normal(len(data))) @ data
    for _ in range(_ROUNDS):
        scores = members * (images @ data.T)
        scores -= members * (scores.sum(axis=1) / sizes)[:, None]
        scores /= np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 1e-300)
        images = scores @ data
    levels = np.square(images).sum(axis=1)
    best = levels.argmax()
    tilt = scores[best] / (np.abs(scores[best]).max() or 1.0)
    return Split((members[best] + np.array([tilt, -tilt])) / sizes[best], float(levels[best]))


def best_blur(partition: Partition, level: float) -> tuple[float, float]:
    """Return an α for `soften`, and the fall in cost if the trace that it frees goes to a split of this level.

    The best α is the level itself, but it is halved until one column can carry the trace.
    """
    reach = (1 / partition.sizes)[:, None] + (1 / partition.sizes)[partition.labels]
    margins = partition.distances - partition.prices
    is_near = (margins < level * reach) & (partition.members == 0)
    reach, margins = reach[is_near], margins[is_near]
    for alpha in level / 2.0 ** np.arange(2 * _ROUNDS):
        lent = np.maximum(1 - margins / (alpha * reach), 0) / 2
        freed = float(reach @ (lent * (1 - lent)))
        if freed < _MOST_BLUR:
            return alpha, level * freed - float(margins @ lent)
    return 0.0, 0.0


def _balance(slope: Array, stiffness: Array | float, mu: float) -> Array:
    """Return the ε that minimises slope·ε + stiffness·ε² − μ log ε."""
    root = np.abs(slope) + np.sqrt(slope**2 + 8 * mu * stiffness)
    return np.where(slope > 0, 2 * mu / root, root / (4 * stiffness))


def soften(partition: Partition, mu: float, alpha: float) -> Array:
    """Return the partition's K columns, with the weight that each row lends to other clusters at multiplier α ≥ 0.

    Lending ε to a centre that is δ farther costs (δ − a)ε + aε² − μ log ε, where a = α(1/m_own + 1/m_other).
    """
    members, per_row = partition.members, alpha / partition.sizes
    blur = per_row[:, None] + per_row[partition.labels] if alpha else 0.0
    lent = _balance(partition.distances - partition.prices - blur, blur + _TIE_STIFFNESS * mu, mu) * (1 - members)
    columns = lent + members * np.maximum(1 - lent.sum(axis=0), lent.max(axis=0))
    return columns / columns.sum(axis=0)


def _row_prices(problem: Problem, columns: Array, alpha: float) -> Array:
    """Return each row's multiplier λ_i without the barrier: the mean of ∂(cost + αh)/∂p_ik, weighted by p_ik."""
    masses = columns.sum(axis=1, keepdims=True)
    units = columns / masses
    of_trace = 2 * units - np.square(units).sum(axis=1, keepdims=True)
    return (columns * (problem.distances(units @ problem.data) + alpha * of_trace)).sum(axis=0)


def best_column(problem: Problem, beside: Array, alpha: float, centres: Array) -> Array:
    """Climb from each centre c to a column q that sums to one, with a high profit Σ q_i(λ_i − ‖x_i − c‖²) − α‖q‖².

    For a given c the best q is a projection on the simplex, and for a given q the best c is its mean. Return the
    best column before its negative entries are set to zero. The prices λ are those of the columns `beside` it.
    """
    prices = _row_prices(problem, beside, alpha)
    for _ in range(_ROUNDS):
        unclipped = _lowered_to_simplex((prices - problem.distances(centres)) / (2 * alpha))
        columns = np.maximum(unclipped, 0)
        centres = columns @ problem.data
    profits = (columns * (prices - problem.distances(centres) - alpha * columns)).sum(axis=1)
    return unclipped[profits.argmax()]


@kernel
def _lowered_to_simplex(rows: Array) -> Array:
    """Lower each row in place until its positive entries sum to one, by Michelot's method."""
    for row in rows:
        total, count, previous = row.sum(), len(row), len(row) + 1
        while 0 < count < previous:
            drop, total, count, previous = (total - 1) / count, 0.0, 0, count
            for i in range(len(row)):
                row[i] -= drop
                total += max(row[i], 0.0)
                count += row[i] > 0
    return rows


def with_column(columns: Array, unclipped: Array, softness: float, trace: float) -> Array | None:
    """Add the multiple of a column that raises ‖U‖² to `trace`, or return None if none does.

    Its entries are taken from the other columns in proportion. The barrier, with `softness` μ/α, keeps them positive.
    """
    column = np.maximum(unclipped, 0)

    def widened(shares: Array) -> Array:
        shares = np.minimum(shares, _LARGEST_SHARE)
        return np.vstack([columns * (1 - shares), shares])

    def excess(mass: float) -> float:
        return trace_of(widened(mass * column)) - trace

    most = 1 / float(column @ column)  # With this mass, the column's rows give it all their weight on average.
    if not excess(1e-12) < 0 < excess(most):
        return None
    mass = brentq(excess, 1e-12, most, rtol=1e-3)
    return widened(_balance(-2 * unclipped, 1 / mass, softness))


def with_empty_column(problem: Problem, partition: Partition, mu: float) -> tuple[Array, float]:
    """Return the partition with a spare column, as the barrier shapes it where the data needs none, and α there.

    It is nearly empty. A row that is δ farther from its centre than from its own lends it μ/(δ + μn/2m), and the
    nearest row lends more, so that ‖U‖² returns to K.
    """
    centre, offset = np.zeros((1, problem.data.shape[1])), float(partition.prices.mean()) + mu  # The offset is μn/2m.
    for _ in range(2):
        margins = problem.distances(centre)[0] - partition.prices
        for _ in range(3):
            slack = np.maximum(margins + offset, offset / 4 + _TIE_STIFFNESS * mu)
            idle = mu / slack
            offset = mu / (2 * idle.mean())
        centre = idle[None] @ problem.data / idle.sum()
    columns = np.vstack([soften(partition, mu, 0.0) * (1 - idle), idle])
    mass = idle.sum()
    row = int(slack.argmin())
    missing = max(len(partition.centres) - trace_of(columns), 0.0)
    extra = min(missing / 2 + np.sqrt(missing**2 / 4 + missing * mass), 0.5)  # extra²/(m + extra) = missing
    columns[:, row] *= 1 - extra
    columns[-1, row] += extra
    lent = columns[-1, row]
    return columns, float((mu / lent - slack[row]) * (mass + extra) / (2 * lent))
