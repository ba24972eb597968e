"""These kernels are the passes over the rows.

An array of *tiles* has the shape (n, c) of the matrix that it holds, but each run of TILE rows is stored transposed, so
that inner loops run along rows and vectorise. Read it through `tile_at`. `features` holds the rows a_i = [x_i, 1]. Each
kernel handles the rows from `first` to `end` and returns its share of the sums.
"""

from typing import NamedTuple

import numpy as np

from core.relaxation.tiles import add_inner_products, combine_rows
from core.rows.arrays import Array
from core.runtime.jit import kernel
from core.runtime.threads import TILE


class Diagonal(NamedTuple):
    """The diagonal of the regularised Hessian is μ/p² + λ/p + 2α/m. `curvature` has the last term for each column."""

    mu: float
    shift: float
    curvature: Array


class RowBlocks(NamedTuple):
    """These tiles are the rows' part of a Newton system: a_i, p_i, and the inverse w_i of the diagonal."""

    features: Array
    points: Array
    weights: Array


@kernel
def tile_at(tiles: Array, start: int) -> Array:
    return tiles[start : start + TILE].reshape((tiles.shape[1], -1))


@kernel
def pack(first: int, end: int, matrix: Array, tiles: Array) -> int:
    """Store a matrix as tiles; columns beyond its own are filled with ones."""
    for start in range(first, end, TILE):
        tile = tile_at(tiles, start)
        for k in range(len(tile)):
            for i in range(tile.shape[1]):
                tile[k, i] = matrix[start + i, k] if k < matrix.shape[1] else 1.0
    return 0


@kernel
def unpack(first: int, end: int, tiles: Array, matrix: Array) -> int:
    for start in range(first, end, TILE):
        tile = tile_at(tiles, start)
        for i in range(tile.shape[1]):
            for k in range(len(tile)):
                matrix[start + i, k] = tile[k, i]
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
def _subtract_weighted_mean(values: Array, weights: Array) -> None:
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
def solve_rows(values: Array, w: Array) -> None:
    """Multiply each row in place by W_i = diag(w_i) − w_i w_iᵀ/Σw_i."""
    _subtract_weighted_mean(values, w)
    for k in range(len(values)):
        for i in range(values.shape[1]):
            values[k, i] *= w[k, i]


@kernel
def invert_diagonal(p: Array, diagonal: Diagonal, w: Array) -> None:
    for k in range(len(p)):
        curvature = diagonal.curvature[k]
        for i in range(p.shape[1]):
            value = p[k, i]
            w[k, i] = value * value / (diagonal.mu + value * (diagonal.shift + value * curvature))


@kernel
def moments(first: int, end: int, features: Array, points: Array) -> tuple[Array, float]:
    """Return each column's [Xᵀp, m, ‖p‖²], and Σ log p."""
    sums, log_sum = np.zeros((points.shape[1], features.shape[1] + 1)), 0.0
    for start in range(first, end, TILE):
        p = tile_at(points, start)
        _add_moments(p, tile_at(features, start), p, sums)
        for value in p.ravel():
            log_sum += np.log(value)
    return sums, log_sum


@kernel
def gradient(first: int, end: int, features: Array, points: Array, coefficients: Array, mu: float, out: Array) -> Array:
    """Write G = coefficients·[a, p] − μ/p, less each row's multiplier. Return each column's ΣG, ΣG², ΣGp."""
    sums = np.zeros((3, len(coefficients)))
    for start in range(first, end, TILE):
        a, p, g = tile_at(features, start), tile_at(points, start), tile_at(out, start)
        _combine(coefficients, a, p, g)
        for k in range(len(p)):
            for i in range(p.shape[1]):
                g[k, i] -= mu / p[k, i]
        _subtract_weighted_mean(g, p)
        for k in range(len(p)):
            sums[0, k] += dot(g[k], a[-1])
            sums[1, k] += dot(g[k], g[k])
            sums[2, k] += dot(g[k], p[k])
    return sums


@kernel
def pair_moments(first: int, end: int, blocks: RowBlocks, diagonal: Diagonal) -> tuple[Array, Array, int]:
    """Sum the rank-n update, where W_i = Σ_{k<l} ω_ikl (e_k − e_l)(e_k − e_l)ᵀ with ω_ikl = w_ik w_il/Σw_i.

    For each pair k < l, return Σ_i ω·a aᵀ (its lower triangle) and Σ_i ω·p·[a, p_k, p_l] for p = p_k and p = p_l;
    and the number of directions in which single rows curve down. Store w in `blocks`.
    """
    rank, depth = blocks.points.shape[1], blocks.features.shape[1]
    n_pairs, n_negative = rank * (rank - 1) // 2, 0
    outer, mixed = np.zeros((depth, depth, n_pairs)), np.zeros((2 * n_pairs, depth + 2))
    for start in range(first, end, TILE):
        a, p, w = tile_at(blocks.features, start), tile_at(blocks.points, start), tile_at(blocks.weights, start)
        invert_diagonal(p, diagonal, w)
        width = p.shape[1]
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

        products = np.empty((depth, width))
        for j in range(depth):
            for other in range(j + 1):
                for i in range(width):
                    products[other, i] = a[j, i] * a[other, i]
            add_inner_products(products[: j + 1], omega, outer[j])
    return outer, mixed, n_negative


@kernel
def solved_moments(first: int, end: int, blocks: RowBlocks, vector: Array) -> Array:
    """Return Σ_i (W_i v_i)_k·[a_i, p_ik] for each column k."""
    sums = np.zeros((vector.shape[1], blocks.features.shape[1] + 1))
    for start in range(first, end, TILE):
        solved = tile_at(vector, start).copy()
        solve_rows(solved, tile_at(blocks.weights, start))
        _add_moments(solved, tile_at(blocks.features, start), tile_at(blocks.points, start), sums)
    return sums


@kernel
def back_substitute(first: int, end: int, blocks: RowBlocks, vector: Array, coefficients: Array, out: Array) -> int:
    """Write Δ = W(coefficients·[a, p] − v)."""
    for start in range(first, end, TILE):
        v, step = tile_at(vector, start), tile_at(out, start)
        _combine(coefficients, tile_at(blocks.features, start), tile_at(blocks.points, start), step)
        for k in range(len(v)):
            for i in range(v.shape[1]):
                step[k, i] -= v[k, i]
        solve_rows(step, tile_at(blocks.weights, start))
    return 0


@kernel
def expand(first: int, end: int, features: Array, coefficients: Array, out: Array) -> int:
    """Write out_ik = coefficients[k]·a_i."""
    for start in range(first, end, TILE):
        combined, tile = combine_rows(coefficients, tile_at(features, start)), tile_at(out, start)
        for k in range(len(tile)):
            for i in range(tile.shape[1]):
                tile[k, i] = combined[k, i]
    return 0


@kernel
def contract(first: int, end: int, features: Array, values: Array) -> Array:
    """Return Σ_i values_ik·a_i for each column k, the adjoint of `expand`."""
    sums = np.zeros((values.shape[1], features.shape[1]))
    for start in range(first, end, TILE):
        add_inner_products(tile_at(values, start), tile_at(features, start), sums)
    return sums
