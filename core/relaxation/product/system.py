"""The paper's Schur complement applies (Hess f + λI)⁻¹ on the tangent space, in time linear in n.

The unknowns are Y = V̇Q̂ (Q̂ is Q without its first row q₀, so Yq₀ = 0) and the coordinates ω of Q̇ = ΩQ.
In these, row i's block is diag(μ/U_i² + λ − σ) on the complement of q₀ and has an inverse in closed form.
Everything that couples rows forms a border: XᵀV̇, the constraints 1ᵀV̇ = 0 and ⟨V, V̇⟩ = 0, and ω.
`rows` has the sums over rows, whose arrays are held as (r, n).
"""

from typing import NamedTuple

import numpy as np

from core.relaxation.linalg import SymmetricFactor
from core.relaxation.product.manifold import Pair
from core.relaxation.product.rows import RowInverse, eliminated, rotation_border, solve_rows
from core.rows.arrays import Array
from core.runtime.jit import kernel


class StructuredHessian(NamedTuple):
    """These parts of the Newton system do not depend on λ, and so are built once for each point."""

    q: Array
    features: Array  # [X, 1]ᵀ
    diagonal: Array  # μ/U² − σ
    rotations: Array  # Q̇_e, an orthonormal basis of the tangent space of Orth(r), each flattened.
    border: Array  # V's own direction VQ̂, and then ∂²f/∂Y∂ω_e.
    rotation_block: Array  # ∂²f/∂ω²


class ShiftedSystem:
    """This is Hess f + λI, factored."""

    def __init__(self, hessian: StructuredHessian, shift: float) -> None:
        self._hessian = hessian
        self._inverse, matrix = _schur_complement(hessian, float(shift))
        self._schur = SymmetricFactor(matrix)

    @property
    def singular(self) -> bool:
        return self._schur.singular

    @property
    def n_negative(self) -> int:
        """Return the number of eigenvalues of Hess f below −λ. Each of the r constraints adds one of its own."""
        weights, _, pivots = self._inverse
        in_rows = np.count_nonzero(weights < 0) - np.count_nonzero(pivots < 0)
        return int(in_rows) + self._schur.n_negative - len(weights)

    def solve(self, tangent: Pair) -> Pair:
        """Return (Hess f + λI)⁻¹ tangent."""
        rows = self._hessian.q[1:].T @ tangent.v.T  # Yᵀ
        small = self._schur.solve(_right_side(self._hessian, self._inverse, rows, tangent.q.ravel()))
        return Pair(*_substituted(self._hessian, self._inverse, rows, small))


@kernel
def _transposed(matrix: Array) -> Array:
    result = np.empty((matrix.shape[1], len(matrix)))
    for i in range(len(matrix)):
        for k in range(len(result)):
            result[k, i] = matrix[i, k]
    return result


@kernel
def hessian_blocks(
    extended: Array, q: Array, slope: Array, curvature: Array, sphere_multiplier: float, rotation_multiplier: Array
) -> tuple[Array, Array, Array, Array]:
    """Return the last four parts of a `StructuredHessian`, from V̂, Q, −μ/U, μ/U², σ and Σ."""
    rank, count = len(q), len(q) * (len(q) - 1) // 2
    extended, slope, curvature = _transposed(extended), _transposed(slope), _transposed(curvature)
    shape = (count, rank, rank)
    rotations, changes = np.zeros(shape), np.zeros(shape)  # Q̇_e and its transpose.
    lifts, turned = np.empty(shape), np.empty(shape)  # Q̂ᵀQ̇_e and ΣQ̇_e.
    e = 0
    for a in range(rank):
        for b in range(a + 1, rank):  # Q̇_e = ΩQ for Ω_ab = −Ω_ba = 1/√2.
            for k in range(rank):
                rotations[e, a, k] = changes[e, k, a] = q[b, k] * 0.5**0.5
                rotations[e, b, k] = changes[e, k, b] = -q[a, k] * 0.5**0.5
            np.dot(q[1:].T, rotations[e, 1:], lifts[e])
            np.dot(rotation_multiplier, rotations[e], turned[e])
            e += 1
    flat = rotations.reshape((count, -1))
    border = np.empty((count + 1, rank, extended.shape[1]))
    np.dot(q[1:].T, extended[1:], border[0])
    block = rotation_border(
        extended, slope, curvature, changes.reshape((-1, rank)), lifts.reshape((-1, rank)), border[1:]
    )
    return curvature - sphere_multiplier, flat, border, block - flat @ turned.reshape((count, -1)).T


@kernel
def _schur_complement(hessian: StructuredHessian, shift: float) -> tuple[RowInverse, Array]:
    """Return the inverse of the rows' blocks, and what is left of the system without the rows."""
    q, features, diagonal, rotations, border, rotation_block = hessian
    weights, depth = 1 / (diagonal + shift), len(features)
    inverse = RowInverse(weights, q[0], (q[0] * q[0]) @ weights)
    matrix = eliminated(inverse, q, features, border)
    first = len(matrix) - len(rotations)
    # The term −2‖XᵀV̇‖² enters through auxiliary unknowns with diagonal ½; the constraints have none.
    for place in range(first - 1):
        matrix[place, place] += 0.5 * (place % depth < depth - 1)
    for e in range(len(rotations)):
        for f in range(len(rotations)):
            matrix[first + e, first + f] += rotation_block[e, f] + shift * (e == f)
    return inverse, matrix


@kernel
def _right_side(hessian: StructuredHessian, inverse: RowInverse, rows: Array, of_q: Array) -> Array:
    q, features, _, rotations, border, _ = hessian
    solved = solve_rows(inverse, rows)
    along_border, along_rotations = border.reshape((len(border), -1)) @ solved.ravel(), rotations @ of_q
    for e in range(len(rotations)):
        along_border[1 + e] -= along_rotations[e]
    return -np.concatenate(((q[1:] @ (solved @ features.T)).ravel(), along_border))


@kernel
def _substituted(hessian: StructuredHessian, inverse: RowInverse, rows: Array, small: Array) -> tuple[Array, Array]:
    """Return V̇ and Q̇, from the small system's solution."""
    q, features, _, rotations, border, _ = hessian
    basis, split = q[1:], len(small) - len(border)
    through_features = basis.T @ small[:split].reshape((len(basis), -1)) @ features
    through_border = (small[split:] @ border.reshape((len(border), -1))).reshape(rows.shape)
    solved = solve_rows(inverse, rows - through_features - through_border)
    return solved.T @ basis.T, (small[split + 1 :] @ rotations).reshape(q.shape)
