"""These are the gradient and the regularised Newton system of the Lagrangian f + αh.

Column k's Hessian is a diagonal plus A J Aᵀ. With the raw features F = [x, 1, p], A = F·T has the columns
√(2/m)·(x − c), u and ℓ, and J is −I followed by [[0, 1], [1, 0]]. J is its own inverse whatever α is. ∇h is one
more combination of F. Eliminating the rows leaves J + AᵀWA, bordered by ∇h, of order r(d + 2) + 1.
"""

import numpy as np

from core.relaxation.linalg import SymmetricFactor
from core.relaxation.simplex import kernels
from core.relaxation.simplex.geometry import Multipliers, Point, Simplex, View
from core.rows.arrays import Array
from core.runtime.jit import kernel


def gradient(space: Simplex, point: Point, multipliers: Multipliers) -> tuple[Array, float]:
    """Return G = ∇(f + αh), less the rows' multipliers, and its norm as a gradient in U.

    That is the residual of the first-order condition on U, an upper bound on the Riemannian gradient norm. Its column k
    is √m_k·(g_k + ⟨g_k, p_k⟩/m_k).
    """
    mu, alpha, masses, n_samples = multipliers.mu, multipliers.alpha, point.masses, space.n_samples
    constants = np.square(point.centres).sum(axis=1) + (mu * n_samples / 2 - alpha * point.squares / masses) / masses
    coefficients = np.column_stack([-2 * point.centres, constants, 2 * alpha / masses])  # G + μ/p, in terms of F.
    tiles = np.empty_like(point.tiles)
    totals, squares, overlaps = space.sum_rows(
        kernels.gradient, space.full.features, point.tiles, coefficients, mu, tiles
    )
    offsets = overlaps / masses
    return tiles, abs(float(masses @ (squares + offsets * (2 * totals + n_samples * offsets)))) ** 0.5


class NewtonSystem:
    """This is the Hessian of f + αh plus diag(λ/p + slack/m) on the tangent space, factored.

    The Hessian's data term is that of `view`. It is concave, so leaving axes out only raises the Hessian.
    """

    def __init__(self, space: Simplex, view: View, point: Point, multipliers: Multipliers, slack: float = 0.0) -> None:
        self.space, self.view, self.point = space, view, point
        self._blocks = kernels.RowBlocks(view.features, point.tiles, np.empty_like(point.tiles))
        diagonal = multipliers.diagonal(point.masses, slack)
        outer, mixed, negative_rows = space.sum_rows(kernels.pair_moments, self._blocks, diagonal)
        centres = point.centres if view.axes is None else point.centres @ view.axes
        barrier_mass = multipliers.mu * space.n_samples
        self._maps = _feature_maps(centres, point.masses, point.squares, barrier_mass, multipliers.alpha)
        matrix = self._reduce(self._reduce(_raw_gram(outer, mixed, space.rank)).T)
        _add_signature(matrix, space.rank)
        self._factor = SymmetricFactor(matrix)
        # By Sylvester's law of inertia; J has r positive eigenvalues and the border adds one.
        self.n_negative = negative_rows + self._factor.n_positive - space.rank - 1
        self.positive = self.n_negative == 0 and not self._factor.singular

    def solve(self, vector: Array) -> tuple[Array, float]:
        """Return the tangent Δ that makes ⟨vector, Δ⟩ + ½⟨Δ, (H + λ/p)Δ⟩ stationary, and the change of α with it."""
        raw = self.space.sum_rows(kernels.solved_moments, self._blocks, vector)
        solution = self._factor.solve(self._reduce(raw)[:, 0])
        of_columns = solution[:-1].reshape(self.space.rank, 1, -1) @ self._maps[:, :-1]
        coefficients = of_columns[:, 0] + solution[-1] * self._maps[:, -1]
        step = np.empty_like(vector)
        self.space.sum_rows(kernels.back_substitute, self._blocks, vector, coefficients, step)
        return step, -float(solution[-1])

    def _reduce(self, raw: Array) -> Array:
        """Turn products with each column's F into products with its A, and then the one with ∇h."""
        rank, _, size = self._maps.shape
        images = self._maps @ raw.reshape(rank, size, -1)
        return np.concatenate([*images[:, :-1], images[:, -1].sum(axis=0, keepdims=True)])


@kernel
def _feature_maps(centres: Array, masses: Array, squares: Array, barrier_mass: float, alpha: float) -> Array:
    """Return for each column the rows of Tᵀ, and then ∇h, as combinations of [x, 1, p]. `barrier_mass` is μn."""
    rank, n_features = centres.shape
    maps = np.zeros((rank, n_features + 3, n_features + 2))
    for k in range(rank):
        mass, square, scale = masses[k], squares[k], np.sqrt(2 / masses[k])
        for j in range(n_features):
            maps[k, j, j], maps[k, j, -2] = scale, -scale * centres[k, j]
        u, ell, normal = maps[k, -3], maps[k, -2], maps[k, -1]
        u[-2] = balance = np.sqrt(barrier_mass + abs(alpha) * square / mass) / mass  # Makes u and ℓ alike in size.
        ell[-2] = (alpha * square / mass**3 - barrier_mass / (4 * mass**2)) / balance
        ell[-1] = -2 * alpha / mass**2 / balance
        normal[-2], normal[-1] = -square / mass**2, 2 / mass
    return maps


@kernel
def _raw_gram(outer: Array, mixed: Array, rank: int) -> Array:
    """Return FᵀWF. Each pair of columns adds to its two diagonal blocks, and subtracts from the two between."""
    depth = len(outer)
    gram = np.zeros((rank, depth + 1, rank, depth + 1))
    pair = 0
    for k in range(rank):
        for other in range(k + 1, rank):
            for side, other_side in ((0, 0), (0, 1), (1, 0), (1, 1)):
                block = gram[other if side else k, :, other if other_side else k]
                sign = 1.0 if side == other_side else -1.0
                for j in range(depth):
                    for i in range(depth):
                        block[j, i] += sign * outer[max(i, j), min(i, j), pair]
                    block[depth, j] += sign * mixed[2 * pair + side, j]
                    block[j, depth] += sign * mixed[2 * pair + other_side, j]
                block[depth, depth] += sign * mixed[2 * pair + side, depth + other_side]
            pair += 1
    return gram


@kernel
def _add_signature(matrix: Array, rank: int) -> None:
    """Add J to the block of each column."""
    size = (len(matrix) - 1) // rank
    for end in range(size, len(matrix), size):
        for j in range(end - size, end - 2):
            matrix[j, j] -= 1.0
        matrix[end - 2, end - 1] += 1.0
        matrix[end - 1, end - 2] += 1.0
