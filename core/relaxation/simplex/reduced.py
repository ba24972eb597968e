"""These kernels turn the sums over rows into the small dense system that is left of Newton's.

Column k's Hessian is a diagonal plus A J Aᵀ. With the raw features F = [x, 1, p], A = F·T has the columns
√(2/m)·(x − c), u and ℓ, and J is −I followed by [[0, 1], [1, 0]]. J is its own inverse whatever α is. ∇h is one
more combination of F. The system is J + AᵀWA, bordered by ∇h, of order r(d + 2) + 1.
"""

import numpy as np

from core.relaxation.tiles import transposed
from core.rows.arrays import Array
from core.runtime.jit import kernel

_ROOT_STEPS = 8


@kernel
def trace_of(sums: Array) -> float:
    """Return ‖U‖² = Σ_k ‖p_k‖²/m_k."""
    total = 0.0
    for k in range(sums.shape[1]):
        total += sums[1, k] / sums[0, k]
    return total


@kernel
def restoring_length(sums: Array, changes: Array, n_clusters: int) -> float:
    """Return the t with h(P + tΔ) = 0, from the columns' m and ‖p‖² and their ΣΔ, ΣpΔ and ΣΔ².

    Along a line h is convex and known in closed form. Where it has no root, Newton's first estimate is returned.
    """
    length = estimate = 0.0
    for attempt in range(_ROOT_STEPS):
        excess, slope, is_inside = -float(n_clusters), 0.0, True
        for k in range(sums.shape[1]):
            mass = sums[0, k] + length * changes[0, k]
            share = (sums[1, k] + length * (2 * changes[1, k] + length * changes[2, k])) / mass
            excess += share
            slope += (2 * (changes[1, k] + length * changes[2, k]) - share * changes[0, k]) / mass
            is_inside = is_inside and mass > 0
        if not (is_inside and slope > 0):
            return estimate if attempt else np.nan
        length -= excess / slope
        if attempt == 0:
            estimate = length
    return length


@kernel
def column_terms(moments: Array) -> tuple[float, float]:
    """Return ‖XᵀU‖² and Σ log m_k."""
    explained = log_masses = 0.0
    for k in range(len(moments)):
        for j in range(moments.shape[1] - 2):
            explained += moments[k, j] ** 2 / moments[k, -2]
        log_masses += np.log(moments[k, -2])
    return explained, log_masses


@kernel
def norm_in_factor(moments: Array, sums: Array, n_samples: int) -> float:
    """Return the norm in U of a gradient G in P, from ΣG, ΣG² and ΣGp. Its column k is √m_k·(g_k + ⟨g_k, p_k⟩/m_k)."""
    squared = 0.0
    for k in range(len(moments)):
        offset = sums[2, k] / moments[k, -2]
        squared += moments[k, -2] * (sums[1, k] + offset * (2 * sums[0, k] + n_samples * offset))
    return np.sqrt(abs(squared))


@kernel
def lagrangian_coefficients(moments: Array, barrier_mass: float, alpha: float) -> Array:
    """Return ∇(f + αh) + μ/p as a combination of [x, 1, p], a row for each column of P. `barrier_mass` is μn."""
    coefficients = np.empty(moments.shape)
    for k in range(len(moments)):
        mass, square = moments[k, -2], moments[k, -1]
        constant = barrier_mass / (2 * mass) - alpha * square / mass**2
        for j in range(moments.shape[1] - 2):
            centre = moments[k, j] / mass
            coefficients[k, j] = -2 * centre
            constant += centre * centre
        coefficients[k, -2] = constant
        coefficients[k, -1] = 2 * alpha / mass
    return coefficients


@kernel
def feature_map(moments: Array, barrier_mass: float, alpha: float) -> Array:
    """Return T for each column, as rows [c, √(2/m), u's weight on 1, ℓ's on 1 and p, ∇h's on 1 and p]."""
    n_features = moments.shape[1] - 2
    table = np.empty((len(moments), n_features + 6))
    for k in range(len(moments)):
        mass, square = moments[k, -2], moments[k, -1]
        for j in range(n_features):
            table[k, j] = moments[k, j] / mass
        balance = np.sqrt(barrier_mass + abs(alpha) * square / mass) / mass  # Makes u and ℓ alike in size.
        table[k, -6] = np.sqrt(2 / mass)
        table[k, -5] = balance
        table[k, -4] = (alpha * square / mass**3 - barrier_mass / (4 * mass**2)) / balance
        table[k, -3] = -2 * alpha / mass**2 / balance
        table[k, -2] = -square / mass**2
        table[k, -1] = 2 / mass
    return table


@kernel
def to_reduced(table: Array, raw: Array) -> Array:
    """Return raw·[T, b]: from rows of products with F to rows of products with A and ∇h."""
    n_features = table.shape[1] - 6
    reduced = np.zeros((len(raw), raw.shape[1] + 1))
    for row in range(len(raw)):
        for k in range(len(table)):
            scale, u_one, ell_one, ell_p, h_one, h_p = table[k, n_features:]
            start = k * (n_features + 2)
            one, p = raw[row, start + n_features], raw[row, start + n_features + 1]
            for j in range(n_features):
                reduced[row, start + j] = scale * (raw[row, start + j] - table[k, j] * one)
            reduced[row, start + n_features] = u_one * one
            reduced[row, start + n_features + 1] = ell_one * one + ell_p * p
            reduced[row, -1] += h_one * one + h_p * p
    return reduced


@kernel
def to_raw(table: Array, solution: Array) -> Array:
    """Return [T, b]·solution, as coefficients of [x, 1, p] for each column."""
    n_features = table.shape[1] - 6
    raw = np.empty((len(table), n_features + 2))
    for k in range(len(table)):
        scale, u_one, ell_one, ell_p, h_one, h_p = table[k, n_features:]
        start = k * (n_features + 2)
        u, ell = solution[start + n_features], solution[start + n_features + 1]
        constant = u_one * u + ell_one * ell + h_one * solution[-1]
        for j in range(n_features):
            raw[k, j] = scale * solution[start + j]
            constant -= table[k, j] * raw[k, j]
        raw[k, -2] = constant
        raw[k, -1] = ell_p * ell + h_p * solution[-1]
    return raw


@kernel
def _raw_gram(outer: Array, mixed: Array, rank: int) -> Array:
    """Return FᵀWF. Each pair of columns adds to its two diagonal blocks, and subtracts from the two between."""
    depth = mixed.shape[1] - 2
    size = depth + 1
    gram = np.zeros((rank * size, rank * size))
    pair = 0
    for k in range(rank):
        for other in range(k + 1, rank):
            for side in range(2):
                for other_side in range(2):
                    row, column = (other if side else k) * size, (other if other_side else k) * size
                    sign = 1.0 if side == other_side else -1.0
                    for j in range(depth):
                        for i in range(depth):
                            high, low = max(i, j), min(i, j)
                            gram[row + j, column + i] += sign * outer[high * (high + 1) // 2 + low, pair]
                        gram[row + depth, column + j] += sign * mixed[2 * pair + side, j]
                        gram[row + j, column + depth] += sign * mixed[2 * pair + other_side, j]
                    gram[row + depth, column + depth] += sign * mixed[2 * pair + side, depth + other_side]
            pair += 1
    return gram


@kernel
def assemble(table: Array, outer: Array, mixed: Array) -> Array:
    """Return J + AᵀWA, bordered by ∇h."""
    half = to_reduced(table, _raw_gram(outer, mixed, len(table)))
    matrix = to_reduced(table, transposed(half))
    size = table.shape[1] - 4
    for start in range(0, len(table) * size, size):
        for j in range(start, start + size - 2):
            matrix[j, j] -= 1.0
        matrix[start + size - 2, start + size - 1] += 1.0
        matrix[start + size - 1, start + size - 2] += 1.0
    return matrix
