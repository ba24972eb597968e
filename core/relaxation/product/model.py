"""The objective and its Riemannian derivatives at one point of V × Orth(r)."""

from functools import cached_property

from core.relaxation.problem import Problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.rows.arrays import EPSILON, Array


class LocalModel:
    """f, grad f and Hess f at a point. The derivatives are computed when first asked for."""

    def __init__(self, problem: Problem, point: Pair) -> None:
        self.problem = problem
        self.point = point
        self.factor = manifold.to_factor(point)
        self.objective = problem.objective(self.factor)

    def get_factor(self) -> Array:
        return self.factor

    def moved(self, tangent: Pair) -> "LocalModel":
        return LocalModel(self.problem, manifold.retract(self.point, tangent, self.problem.n_clusters))

    @cached_property
    def extended(self) -> Array:
        return manifold.extend(self.point.v)

    @cached_property
    def barrier_slope(self) -> Array:
        """−μ/U, the barrier's gradient in U."""
        return -self.problem.mu / self.factor

    @cached_property
    def barrier_curvature(self) -> Array:
        """μ/U², the barrier's diagonal Hessian in U."""
        return -self.barrier_slope / self.factor

    @cached_property
    def euclidean_gradient(self) -> Pair:
        data, (v, q) = self.problem.data, self.point
        return Pair(self.barrier_slope @ q[1:].T - data @ (2 * (data.T @ v)), self.extended.T @ self.barrier_slope)

    @cached_property
    def multipliers(self) -> tuple[float, Array]:
        return manifold.multipliers(self.point, self.euclidean_gradient)

    @cached_property
    def gradient(self) -> Pair:
        return manifold.project(self.point, self.euclidean_gradient)

    @cached_property
    def gradient_norm(self) -> float:
        return self.gradient.norm()

    def hessian(self, tangent: Pair) -> Pair:
        """Hess f[tangent]: the Hessian of the Lagrangian, projected."""
        data, q, slope = self.problem.data, self.point.q, self.barrier_slope
        sphere_multiplier, rotation_multiplier = self.multipliers
        slope_change = self.barrier_curvature * (tangent.v @ q[1:] + self.extended @ tangent.q)
        along_v = slope_change @ q[1:].T + slope @ tangent.q[1:].T - data @ (2 * (data.T @ tangent.v))
        along_q = self.extended.T @ slope_change - rotation_multiplier @ tangent.q
        along_q[1:] += tangent.v.T @ slope
        return manifold.project(self.point, Pair(along_v - sphere_multiplier * tangent.v, along_q))

    @property
    def roundoff(self) -> float:
        """A change of f below this cannot be told from noise."""
        return 50 * EPSILON * (self.problem.scatter + abs(self.objective))
