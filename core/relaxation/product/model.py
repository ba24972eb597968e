"""The objective and its Riemannian derivatives are computed at one point of V × Orth(r) at a time."""

from functools import cached_property

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.system import ShiftedSystem, StructuredHessian, hessian_blocks
from core.relaxation.result import Work
from core.rows.arrays import EPSILON, Array


class LocalModel:
    """A `LocalModel` holds the objective f and its Riemannian derivatives at one point (V, Q) of the paper's manifold.

    `solve` passes it to a step rule. The derivatives are computed when they are first used. Tangent vectors can be
    added, subtracted, multiplied and divided by numbers, and have the methods `dot` and `norm`.

    Attributes
    ----------
    objective : float
        This is f at the point. It is infinite if an entry of the factor is not positive.
    factor : ndarray of shape (n, r)
        This is the factor U.
    problem : Problem
        It holds the centred `data`, `n_clusters`, `rank`, and the barrier weight `mu` of the present stage.
    """

    def __init__(self, problem: Problem, point: Pair, work: Work | None = None) -> None:
        self.problem = problem
        self.point = point
        self._work = work or Work()
        self.factor = manifold.to_factor(point)
        self.objective = problem.objective(self.factor)

    @cached_property
    def gradient(self) -> Pair:
        """Return the Riemannian gradient, which is a tangent vector."""
        return manifold.project(self.point, self._euclidean_gradient)

    @cached_property
    def gradient_norm(self) -> float:
        """Return the norm of the Riemannian gradient."""
        return self.gradient.norm()

    def hessian(self, tangent: Pair) -> Pair:
        """Return the product of the Riemannian Hessian with a tangent vector."""
        data, q, slope = self.problem.data, self.point.q, self._barrier_slope
        sphere_multiplier, rotation_multiplier = self._multipliers
        slope_change = self._barrier_curvature * (tangent.v @ q[1:] + self._extended @ tangent.q)
        along_v = slope_change @ q[1:].T + slope @ tangent.q[1:].T - data @ (2 * (data.T @ tangent.v))
        along_q = self._extended.T @ slope_change - rotation_multiplier @ tangent.q
        along_q[1:] += tangent.v.T @ slope
        return manifold.project(self.point, Pair(along_v - sphere_multiplier * tangent.v, along_q))

    def shifted_hessian(self, shift: float) -> ShiftedSystem:
        """Factor Hess f + shift·I on the tangent space, in time linear in n.

        The result's `solve(tangent)` applies the inverse, its `n_negative` counts the negative eigenvalues, and its
        `singular` tells whether there is no inverse.
        """
        self._work.n_factorizations += 1
        return ShiftedSystem(self._structured_hessian, shift)

    def moved(self, tangent: Pair) -> "LocalModel":
        """Return the model at the point that the retraction reaches along a tangent vector."""
        self._work.n_rejected += 1  # The outer loop takes this back for the step that it accepts.
        return LocalModel(self.problem, manifold.retract(self.point, tangent, self.problem.n_clusters), self._work)

    def improves_on(self, other: "LocalModel") -> bool:
        """Tell whether f is lower here. Where the difference is lost in roundoff, the gradient's norm decides."""
        if abs(self.objective - other.objective) <= roundoff(other):
            return self.gradient_norm < other.gradient_norm
        return self.objective < other.objective

    @cached_property
    def _extended(self) -> Array:
        return manifold.extend(self.point.v)

    @cached_property
    def _barrier_slope(self) -> Array:
        """Return −μ/U, the barrier's gradient in U."""
        return -self.problem.mu / self.factor

    @cached_property
    def _barrier_curvature(self) -> Array:
        """Return μ/U², the barrier's diagonal Hessian in U."""
        return -self._barrier_slope / self.factor

    @cached_property
    def _euclidean_gradient(self) -> Pair:
        data = self.problem.data
        v, q = self.point
        slope = self._barrier_slope
        return Pair(slope @ q[1:].T - data @ (2 * (data.T @ v)), self._extended.T @ slope)

    @cached_property
    def _multipliers(self) -> tuple[float, Array]:
        return manifold.multipliers(self.point, self._euclidean_gradient)

    @cached_property
    def _structured_hessian(self) -> StructuredHessian:
        q = np.ascontiguousarray(self.point.q)
        blocks = hessian_blocks(self._extended, q, self._barrier_slope, self._barrier_curvature, *self._multipliers)
        return StructuredHessian(q, self.problem.features, *blocks)


def roundoff(model: LocalModel) -> float:
    """Return the change of f below which it cannot be told from noise."""
    return 50 * EPSILON * (model.problem.scatter + abs(model.objective))
