"""The two matrix products here work on a tile, in blocks of three by four that fit the registers.

One side has only about r rows. BLAS then spends more time repacking the other side than multiplying.
"""

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import kernel


@kernel
def add_inner_products(left: Array, right: Array, total: Array) -> None:
    """Add left[k]·right[j] to total[k, j]. At an edge a block repeats the last row, and drops the result."""
    last_k, last_j = len(left) - 1, len(right) - 1
    for j in range(0, len(right), 4):
        a0, a1, a2, a3 = right[j], right[min(j + 1, last_j)], right[min(j + 2, last_j)], right[min(j + 3, last_j)]
        for k in range(0, len(left), 3):
            u, v, w = left[k], left[min(k + 1, last_k)], left[min(k + 2, last_k)]
            u0 = u1 = u2 = u3 = v0 = v1 = v2 = v3 = w0 = w1 = w2 = w3 = 0.0
            for i in range(len(u)):
                u0, v0, w0 = u0 + u[i] * a0[i], v0 + v[i] * a0[i], w0 + w[i] * a0[i]
                u1, v1, w1 = u1 + u[i] * a1[i], v1 + v[i] * a1[i], w1 + w[i] * a1[i]
                u2, v2, w2 = u2 + u[i] * a2[i], v2 + v[i] * a2[i], w2 + w[i] * a2[i]
                u3, v3, w3 = u3 + u[i] * a3[i], v3 + v[i] * a3[i], w3 + w[i] * a3[i]
            block = (u0, u1, u2, u3, v0, v1, v2, v3, w0, w1, w2, w3)
            for row in range(min(3, len(left) - k)):
                for column in range(min(4, len(right) - j)):
                    total[k + row, j + column] += block[4 * row + column]


@kernel
def combine_rows(coefficients: Array, rows: Array) -> Array:
    """Row k of the result is Σ_j coefficients[k, j]·rows[j]. Zero rows pad the result to a multiple of three."""
    out, last_j = np.zeros(((len(coefficients) + 2) // 3 * 3, rows.shape[1])), len(rows) - 1
    c = np.zeros((3, 4))
    for j in range(0, len(rows), 4):
        a0, a1, a2, a3 = rows[j], rows[min(j + 1, last_j)], rows[min(j + 2, last_j)], rows[min(j + 3, last_j)]
        for k in range(0, len(coefficients), 3):
            for row in range(3):
                for column in range(4):
                    is_inside = k + row < len(coefficients) and j + column < len(rows)
                    c[row, column] = coefficients[k + row, j + column] if is_inside else 0.0
            u0, u1, u2, u3, v0, v1 = c[0, 0], c[0, 1], c[0, 2], c[0, 3], c[1, 0], c[1, 1]
            v2, v3, w0, w1, w2, w3 = c[1, 2], c[1, 3], c[2, 0], c[2, 1], c[2, 2], c[2, 3]
            u, v, w = out[k], out[k + 1], out[k + 2]
            for i in range(len(u)):
                x0, x1, x2, x3 = a0[i], a1[i], a2[i], a3[i]
                u[i] += u0 * x0 + u1 * x1 + u2 * x2 + u3 * x3
                v[i] += v0 * x0 + v1 * x1 + v2 * x2 + v3 * x3
                w[i] += w0 * x0 + w1 * x1 + w2 * x2 + w3 * x3
    return out
