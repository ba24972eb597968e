"""These are the gradient and the regularised Newton system of the Lagrangian f + αh."""

from core.relaxation.linalg import SymmetricFactor
from core.relaxation.simplex import kernels, reduced
from core.relaxation.simplex.geometry import Point, Simplex, View
from core.rows.arrays import Array


def gradient(space: Simplex, point: Point, mu: float, alpha: float, out: Array) -> float:
    """Write ∇(f + αh), less the rows' multipliers, to `out`, and return its norm as a gradient in U.

    That is the residual of the first-order condition on U, an upper bound on the Riemannian gradient norm.
    """
    coefficients = reduced.lagrangian_coefficients(point.moments, mu * space.n_samples, alpha)
    sums = space.sum_wide_rows(kernels.gradient, space.full.features, point.tiles, coefficients, mu, out)
    return reduced.norm_in_factor(point.moments, sums, space.n_samples)


class NewtonSystem:
    """This is the Hessian of f + αh plus diag(λ/p) on the tangent space, factored.

    The Hessian's data term is that of `view`. It is concave, so leaving axes out only raises the Hessian.
    `slack` adds diag(slack/m), which is to P what slack·I is to U.
    """

    def __init__(
        self,
        space: Simplex,
        view: View,
        point: Point,
        mu: float,
        alpha: float,
        shift: float,
        weights: Array,
        slack: float = 0.0,
    ) -> None:
        self.space, self.view, self.point, self._weights = space, view, point, weights
        curvature = (2 * alpha + slack) / point.masses
        outer, mixed, negative_rows = space.sum_rows(
            kernels.pair_moments, view.features, view.depth, point.tiles, mu, shift, curvature, weights
        )
        self._table = reduced.feature_map(view.moments(point), mu * space.n_samples, alpha)
        self._factor = SymmetricFactor(reduced.assemble(self._table, outer, mixed))
        # By Sylvester's law of inertia; J has r positive eigenvalues and the border adds one.
        self.n_negative = negative_rows + self._factor.n_positive - space.rank - 1
        self.positive = self.n_negative == 0 and not self._factor.singular

    def solve(self, vector: Array, out: Array) -> float:
        """Write the tangent Δ that makes ⟨vector, Δ⟩ + ½⟨Δ, (H + λ/p)Δ⟩ stationary to `out`.

        Return the change of α that goes with it.
        """
        space, view, tiles = self.space, self.view, self.point.tiles
        raw = space.sum_rows(
            kernels.solved_moments, view.features, view.depth, tiles, space.rank, self._weights, vector
        )
        solution = self._factor.solve(reduced.to_reduced(self._table, raw.reshape(1, -1))[0])
        coefficients = reduced.to_raw(self._table, solution)
        space.sum_rows(kernels.back_substitute, view.features, tiles, self._weights, vector, coefficients, out)
        return -float(solution[-1])
