"""These kernels sum over the rows for `system`, on tiles that stay in cache. Arrays over rows are (r, n).

Row i's block is diag(1/w_i) on the complement of q₀. Its inverse is W_i = diag(w_i) − p_i p_iᵀ/(q₀·p_i), where
p_i = w_i∘q₀ is the row's pull and q₀·p_i its pivot.
"""

from typing import NamedTuple

import numpy as np

from core.relaxation.tiles import add_inner_products
from core.rows.arrays import Array
from core.runtime.jit import kernel

_TILE = 128
_NARROW = 24  # Rows of a product's right side. With more, BLAS earns back the time in which it repacks them.


class RowInverse(NamedTuple):
    """These give every W_i: the weights w_i, the normal q₀, and the pivots."""

    weights: Array
    normal: Array
    pivots: Array


@kernel
def _add_product(left: Array, right: Array, total: Array) -> None:
    """Add left·rightᵀ to `total`."""
    if len(right) <= _NARROW:
        add_inner_products(left, right, total)
    else:
        total += left @ right.T


@kernel
def _tile(rows: Array, first: int, end: int) -> Array:
    tile = np.empty((len(rows), end - first))
    for k in range(len(rows)):
        for i in range(end - first):
            tile[k, i] = rows[k, np.uintp(first + i)]  # Unsigned, so that the loop vectorises.
    return tile


@kernel
def rotation_border(
    extended: Array, slope: Array, curvature: Array, changes: Array, lifts: Array, border: Array
) -> Array:
    """Write ∂²f/∂Y∂ω_e = (μ/U²)∘U̇_e + Q̂ᵀQ̇_e(−μ/U) to `border[e]`, and return the barrier's ⟨U̇_e, (μ/U²)∘U̇_f⟩.

    U̇_e = V̂Q̇_e. `changes` stacks the Q̇_eᵀ, and `lifts` the Q̂ᵀQ̇_e without the first rows of either.
    """
    count, rank, n_rows = border.shape
    block = np.zeros((count, count))
    for first in range(0, n_rows, _TILE):
        end = min(first + _TILE, n_rows)
        moved, lifted = changes @ _tile(extended, first, end), lifts @ _tile(slope, first, end)
        curved = np.empty_like(moved)
        for row in range(count * rank):
            e, k = divmod(row, rank)
            for i in range(end - first):
                curved[row, i] = curvature[k, np.uintp(first + i)] * moved[row, i]
                border[e, k, np.uintp(first + i)] = curved[row, i] + lifted[row, i]
        _add_product(curved.reshape((count, -1)), moved.reshape((count, -1)), block)
    return block


@kernel
def solve_rows(inverse: RowInverse, rows: Array) -> Array:
    """Return W_i y_i for each row y_i, for a stack of (r, n) arrays laid one below the other."""
    weights, normal, pivots = inverse
    rank, n_rows = weights.shape
    along, solved = np.empty(n_rows), np.empty_like(rows)
    for top in range(0, len(rows), rank):
        along[:] = 0.0
        for k in range(rank):
            for i in range(n_rows):
                along[i] += normal[k] * weights[k, i] * rows[top + k, i]
        for i in range(n_rows):
            along[i] /= pivots[i]
        for k in range(rank):
            for i in range(n_rows):
                solved[top + k, i] = weights[k, i] * (rows[top + k, i] - normal[k] * along[i])
    return solved


@kernel
def eliminated(row_inverse: RowInverse, q: Array, features: Array, border: Array) -> Array:
    """Return −Σ_i C_iᵀW_iC_i, where C_i is row i's part of the whole border: Q̂ᵀ ⊗ [x_i, 1], and then `border`."""
    weights, normal, pivots = row_inverse
    rank, n_rows = weights.shape
    depth, count, width = len(features), len(border), rank - 1
    basis = q[1:]  # Q̂
    flat_border = border.reshape((-1, n_rows))
    pairs = [(a, b) for a in range(width) for b in range(a + 1)]
    pulls = basis * normal  # Times w_i, this is Q̂p_i.
    diagonals = np.empty((len(pairs), rank))  # Times w_i, this is Q̂ diag(w_i) Q̂ᵀ by pairs.
    for pair, (a, b) in enumerate(pairs):
        for k in range(rank):
            diagonals[pair, k] = basis[a, k] * basis[b, k]
    blocks, moments = np.zeros((len(pairs) * depth, depth)), np.zeros((count * rank, depth))
    corner = np.zeros((count, count))
    for first in range(0, n_rows, _TILE):
        end = min(first + _TILE, n_rows)
        w, x, given = _tile(weights, first, end), _tile(features, first, end), _tile(flat_border, first, end)
        pull, inverse = pulls @ w, diagonals @ w
        own_pivots = pivots[first:end].copy()
        solved = solve_rows(RowInverse(w, normal, own_pivots), given)
        scaled = np.empty((len(blocks), end - first))
        for pair, (a, b) in enumerate(pairs):
            for i in range(end - first):
                inverse[pair, i] -= pull[a, i] * pull[b, i] / own_pivots[i]  # (Q̂W_iQ̂ᵀ)_ab
            for j in range(depth):
                for i in range(end - first):
                    scaled[pair * depth + j, i] = inverse[pair, i] * x[j, i]
        _add_product(scaled, x, blocks)
        _add_product(solved, x, moments)
        _add_product(solved.reshape((count, -1)), given.reshape((count, -1)), corner)

    split = width * depth
    matrix = np.empty((split + count, split + count))
    for pair, (a, b) in enumerate(pairs):
        for j in range(depth):
            for m in range(depth):
                row, column = a * depth + j, b * depth + m
                matrix[row, column] = matrix[column, row] = -blocks[pair * depth + j, m]
    for e in range(count):
        cross = (basis @ moments[e * rank : (e + 1) * rank]).ravel()
        for place in range(split):
            matrix[split + e, place] = matrix[place, split + e] = -cross[place]
        for f in range(count):
            matrix[split + e, split + f] = -corner[e, f]
    return matrix
