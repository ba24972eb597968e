"""These kernels are the passes over the rows.

An n×c matrix is stored flat, as consecutive tiles of shape (c, TILE) of which the last may be narrower, so
that inner loops run along rows and vectorise. `features` holds the rows a_i = [x_i, 1]. Each kernel handles
the rows from `first` to `end` and returns its share of the sums.
"""

import numpy as np

from core.relaxation.tiles import add_inner_products, combine_rows
from core.rows.arrays import Array
from core.runtime.jit import kernel
from core.runtime.threads import TILE

_SLAB = 96  # Products a_j·a_l formed at once.
_LOG_BATCH = 6  # Entries multiplied for one logarithm; more could underflow.


@kernel
def tile_at(flat: Array, height: int, first: int, end: int) -> Array:
    width = min(TILE, end - first)
    return flat[first * height : (first + width) * height].reshape((height, width))


@kernel
def pack(first: int, end: int, matrix: Array, height: int, flat: Array) -> int:
    """Store a matrix as tiles; columns beyond its own are filled with ones."""
    for start in range(first, end, TILE):
        tile = tile_at(flat, height, start, end)
        for k in range(height):
            for i in range(tile.shape[1]):
                tile[k, i] = matrix[start + i, k] if k < matrix.shape[1] else 1.0
    return 0


@kernel
def unpack(first: int, end: int, flat: Array, scales: Array, matrix: Array) -> int:
    for start in range(first, end, TILE):
        tile = tile_at(flat, len(scales), start, end)
        for i in range(tile.shape[1]):
            for k in range(len(scales)):
                matrix[start + i, k] = tile[k, i] * scales[k]
    return 0


@kernel
def dot(left: Array, right: Array) -> float:
    total = 0.0
    for i in range(len(left)):
        total += left[i] * right[i]
    return total


@kernel
def _add_moments(values: Array, a: Array, p: Array, moments: Array) -> None:
    """Add Σ_i values_ik·[a_i, p_ik] to moments[k]."""
    add_inner_products(values, a, moments)
    for k in range(len(values)):
        moments[k, len(a)] += dot(values[k], p[k])


@kernel
def _combine(coefficients: Array, a: Array, p: Array, out: Array) -> None:
    """Write out_ik = coefficients[k]·[a_i, p_ik], the adjoint of `_add_moments`."""
    combined = combine_rows(coefficients, a)
    for k in range(len(p)):
        slope = coefficients[k, -1]
        for i in range(p.shape[1]):
            out[k, i] = combined[k, i] + slope * p[k, i]


@kernel
def subtract_weighted_mean(values: Array, weights: Array) -> None:
    mean, total = np.zeros(values.shape[1]), np.zeros(values.shape[1])
    for k in range(len(values)):
        for i in range(len(mean)):
            mean[i] += weights[k, i] * values[k, i]
            total[i] += weights[k, i]
    for i in range(len(mean)):
        mean[i] /= total[i]
    for k in range(len(values)):
        for i in range(len(mean)):
            values[k, i] -= mean[i]


@kernel
def _solve_rows(values: Array, w: Array) -> None:
    """Multiply each row in place by W_i = diag(w_i) − w_i w_iᵀ/Σw_i."""
    subtract_weighted_mean(values, w)
    for k in range(len(values)):
        for i in range(values.shape[1]):
            values[k, i] *= w[k, i]


@kernel
def invert_diagonal(p: Array, mu: float, shift: float, curvature: Array, w: Array) -> None:
    """Write w = 1/(μ/p² + λ/p + 2α/m)."""
    for k in range(len(p)):
        column_curvature = curvature[k]
        for i in range(p.shape[1]):
            value = p[k, i]
            w[k, i] = value * value / (mu + value * (shift + value * column_curvature))


@kernel
def moments(first: int, end: int, features: Array, depth: int, points: Array, rank: int) -> tuple[Array, float]:
    """Return each column's [Xᵀp, m, ‖p‖²], and Σ log p."""
    sums, log_sum = np.zeros((rank, depth + 1)), 0.0
    for start in range(first, end, TILE):
        p = tile_at(points, rank, start, end)
        _add_moments(p, tile_at(features, depth, start, end), p, sums)
        for batch in range(0, rank, _LOG_BATCH):
            product = np.ones(p.shape[1])
            for k in range(batch, min(batch + _LOG_BATCH, rank)):
                for i in range(len(product)):
                    product[i] *= p[k, i]
            for i in range(len(product)):
                log_sum += np.log(product[i])
    return sums, log_sum


@kernel
def gradient(first: int, end: int, features: Array, points: Array, coefficients: Array, mu: float, out: Array) -> Array:
    """Write G = coefficients·[a, p] − μ/p, less each row's multiplier. Return each column's ΣG, ΣG², ΣGp."""
    rank, depth = len(coefficients), coefficients.shape[1] - 1
    sums = np.zeros((3, rank))
    for start in range(first, end, TILE):
        p, g = tile_at(points, rank, start, end), tile_at(out, rank, start, end)
        _combine(coefficients, tile_at(features, depth, start, end), p, g)
        for k in range(rank):
            for i in range(p.shape[1]):
                g[k, i] -= mu / p[k, i]
        subtract_weighted_mean(g, p)
        for k in range(rank):
            total = 0.0
            for i in range(p.shape[1]):
                total += g[k, i]
            sums[0, k] += total
            sums[1, k] += dot(g[k], g[k])
            sums[2, k] += dot(g[k], p[k])
    return sums


@kernel
def pair_moments(
    first: int,
    end: int,
    features: Array,
    depth: int,
    points: Array,
    mu: float,
    shift: float,
    curvature: Array,
    weights: Array,
) -> tuple[Array, Array, int]:
    """Sum the rank-n update, where W_i = Σ_{k<l} ω_ikl (e_k − e_l)(e_k − e_l)ᵀ with ω_ikl = w_ik w_il/Σw_i.

    For each pair k < l, return Σ_i ω·a aᵀ (its lower triangle, packed) and Σ_i ω·p·[a, p_k, p_l] for p = p_k
    and p = p_l; and the number of directions in which single rows curve down. Store w in `weights`.
    """
    rank = len(curvature)
    n_pairs, n_products = rank * (rank - 1) // 2, depth * (depth + 1) // 2
    outer, mixed = np.zeros((n_products, n_pairs)), np.zeros((2 * n_pairs, depth + 2))
    n_negative = 0
    for start in range(first, end, TILE):
        a, p = tile_at(features, depth, start, end), tile_at(points, rank, start, end)
        w, width = tile_at(weights, rank, start, end), p.shape[1]
        invert_diagonal(p, mu, shift, curvature, w)
        inverse_total = np.zeros(width)
        for k in range(rank):
            for i in range(width):
                inverse_total[i] += w[k, i]
                n_negative += w[k, i] < 0
        for i in range(width):
            n_negative -= inverse_total[i] < 0
            inverse_total[i] = 1 / inverse_total[i]

        omega, omega_p = np.empty((n_pairs, width)), np.empty((2 * n_pairs, width))
        pair = 0
        for k in range(rank):
            for other in range(k + 1, rank):
                for i in range(width):
                    omega[pair, i] = w[k, i] * w[other, i] * inverse_total[i]
                for side in range(2):
                    row, column = 2 * pair + side, other if side else k
                    for i in range(width):
                        omega_p[row, i] = omega[pair, i] * p[column, i]
                    mixed[row, depth] += dot(omega_p[row], p[k])
                    mixed[row, depth + 1] += dot(omega_p[row], p[other])
                pair += 1
        add_inner_products(omega_p, a, mixed)

        products, filled, done = np.empty((min(_SLAB, n_products), width)), 0, 0
        for j in range(depth):
            for other in range(j + 1):
                for i in range(width):
                    products[filled, i] = a[j, i] * a[other, i]
                filled += 1
                if filled == len(products) or done + filled == n_products:
                    add_inner_products(products[:filled], omega, outer[done:])
                    filled, done = 0, done + filled
    return outer, mixed, n_negative


@kernel
def solved_moments(
    first: int, end: int, features: Array, depth: int, points: Array, rank: int, weights: Array, vector: Array
) -> Array:
    """Return Σ_i (W_i v_i)_k·[a_i, p_ik] for each column k."""
    sums = np.zeros((rank, depth + 1))
    for start in range(first, end, TILE):
        solved = tile_at(vector, rank, start, end).copy()
        _solve_rows(solved, tile_at(weights, rank, start, end))
        _add_moments(solved, tile_at(features, depth, start, end), tile_at(points, rank, start, end), sums)
    return sums


@kernel
def back_substitute(
    first: int,
    end: int,
    features: Array,
    points: Array,
    weights: Array,
    vector: Array,
    coefficients: Array,
    out: Array,
) -> int:
    """Write Δ = W(coefficients·[a, p] − v)."""
    rank, depth = len(coefficients), coefficients.shape[1] - 1
    for start in range(first, end, TILE):
        p = tile_at(points, rank, start, end)
        v = tile_at(vector, rank, start, end)
        step = tile_at(out, rank, start, end)
        _combine(coefficients, tile_at(features, depth, start, end), p, step)
        for k in range(rank):
            for i in range(p.shape[1]):
                step[k, i] -= v[k, i]
        _solve_rows(step, tile_at(weights, rank, start, end))
    return 0
