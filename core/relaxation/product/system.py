"""(Hess f + λI)⁻¹ on the tangent space in time linear in n, by the paper's Schur complement.

The unknowns are Y = V̇Q̂ (Q̂ is Q without its first row q₀, so Yq₀ = 0) and the coordinates ω of Q̇ = ΩQ.
In these, row i's block is diag(μ/U_i² + λ − σ) on the complement of q₀ and has an inverse in closed form.
Everything that couples rows forms a border: XᵀV̇, the constraints 1ᵀV̇ = 0 and ⟨V, V̇⟩ = 0, and ω.
Arrays over rows are held as (r, n).
"""

import numpy as np

from core.relaxation.linalg import SymmetricFactor
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel
from core.rows.arrays import Array


class StructuredHessian:
    """The parts of the Newton system that do not depend on λ; built once for each accepted point."""

    def __init__(self, model: LocalModel) -> None:
        self.model = model
        v, q = model.point
        rank = len(q)
        sphere_multiplier, rotation_multiplier = model.multipliers
        curvature = np.ascontiguousarray(model.barrier_curvature.T)
        self.diagonal = curvature - sphere_multiplier
        self.features = np.vstack([model.problem.data.T, np.ones(len(v))])

        # An orthonormal basis Q̇_e of the tangent space of Orth(r), and the change U̇_e = V̂Q̇_e that each causes.
        first, second = np.triu_indices(rank, 1)
        index = np.arange(len(first))
        self.rotations = np.zeros((len(index), rank, rank))
        self.rotations[index, first] = q[second] / np.sqrt(2)
        self.rotations[index, second] = -q[first] / np.sqrt(2)
        changes = _apply_each(self.rotations.transpose(0, 2, 1), model.extended.T)

        self.border = np.empty((len(index) + 1, rank, len(v)))
        self.border[0] = (v @ q[1:]).T
        coupling = np.multiply(changes, curvature, out=self.border[1:])
        self.rotation_block = _flat(coupling) @ _flat(changes).T
        self.rotation_block -= _flat(self.rotations) @ _flat(rotation_multiplier @ self.rotations).T
        coupling += _apply_each(q[1:].T @ self.rotations[:, 1:], model.barrier_slope.T)

    def shifted(self, shift: float) -> "ShiftedSystem":
        return ShiftedSystem(self, shift)


class ShiftedSystem:
    """Hess f + λI, factored."""

    def __init__(self, hessian: StructuredHessian, shift: float) -> None:
        self._hessian = hessian
        self._normal, self._basis = hessian.model.point.q[0], hessian.model.point.q[1:]
        self._weights = 1 / (hessian.diagonal + shift)
        self._pull = self._weights * self._normal[:, None]
        self._pivots = self._normal @ self._pull
        self._solved_border = self._solve_rows(hessian.border)
        self._schur = SymmetricFactor(self._schur_complement(shift))

    @property
    def singular(self) -> bool:
        return self._schur.singular

    @property
    def n_negative(self) -> int:
        """The number of eigenvalues of Hess f below −λ. Each of the r constraints adds one of its own."""
        in_rows = np.count_nonzero(self._weights < 0) - np.count_nonzero(self._pivots < 0)
        return int(in_rows) + self._schur.n_negative - len(self._normal)

    def solve(self, tangent: Pair) -> Pair:
        """(Hess f + λI)⁻¹ tangent."""
        hessian, basis = self._hessian, self._basis
        n_rotations, n_border = len(hessian.rotations), len(hessian.border)
        rows = basis.T @ tangent.v.T
        solved = self._solve_rows(rows)
        right_side = -np.concatenate(
            [(basis @ (solved @ hessian.features.T)).ravel(), _flat(hessian.border) @ solved.ravel()]
        )
        right_side[-n_rotations:] += _flat(hessian.rotations) @ tangent.q.ravel()
        small = self._schur.solve(right_side)
        rows -= basis.T @ small[:-n_border].reshape(len(basis), -1) @ hessian.features
        rows -= (small[-n_border:] @ _flat(hessian.border)).reshape(rows.shape)
        rotation = (small[-n_rotations:] @ _flat(hessian.rotations)).reshape(tangent.q.shape)
        return Pair(self._solve_rows(rows).T @ basis.T, rotation)

    def _solve_rows(self, rows: Array) -> Array:
        """Apply diag(w) − (w∘q₀)(w∘q₀)ᵀ/Σwq₀² to each row, for a stack of (r, n) arrays."""
        solved = self._weights * rows
        solved -= self._pull * (self._normal @ solved / self._pivots)[..., None, :]
        return solved

    def _schur_complement(self, shift: float) -> Array:
        hessian, basis = self._hessian, self._basis
        features, n_border = hessian.features, len(hessian.border)
        width, depth = len(basis), len(features)
        split = width * depth
        matrix = np.empty((split + n_border, split + n_border))

        pull = basis @ self._pull
        for a in range(width):
            inverse_row = (basis[a] * basis[a:]) @ self._weights - pull[a] * pull[a:] / self._pivots
            blocks = (inverse_row[:, None] * features).reshape(-1, features.shape[1]) @ features.T
            own = slice(a * depth, (a + 1) * depth)
            matrix[a * depth : split, own] = -blocks
            matrix[own, a * depth : split] = -blocks.T

        moments = self._solved_border.reshape(-1, features.shape[1]) @ features.T
        cross = _flat(basis @ moments.reshape(n_border, width + 1, depth))
        matrix[split:, :split], matrix[:split, split:] = -cross, -cross.T
        matrix[split:, split:] = -_flat(self._solved_border) @ _flat(hessian.border).T

        # The term −2‖XᵀV̇‖² enters through auxiliary unknowns with diagonal ½; the constraints have none.
        auxiliary = np.arange(split).reshape(width, depth)[:, :-1].ravel()
        matrix[auxiliary, auxiliary] += 0.5
        matrix[split + 1 :, split + 1 :] += hessian.rotation_block + shift * np.eye(n_border - 1)
        return matrix


def _flat(stack: Array) -> Array:
    return stack.reshape(len(stack), -1)


def _apply_each(stack: Array, rows: Array) -> Array:
    """stack[e] @ rows for every e, as one product."""
    return (stack.reshape(-1, stack.shape[2]) @ rows).reshape(len(stack), -1, rows.shape[1])
