"""This is the product form as Pymanopt sees it, with (V, Q) as one vector. Only this file imports Pymanopt."""

import numpy as np
import pymanopt
from numpy.typing import ArrayLike
from pymanopt.manifolds.manifold import Manifold

from core.relaxation.problem import Problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel
from core.relaxation.rounding import round_factor
from core.relaxation.start import check_factor, random_factor
from core.rows.arrays import Array, Labels


class Submanifold(Manifold):
    """A submanifold of a space of arrays takes its metric from that space, and transports vectors by projection."""

    def inner_product(self, point: Array, tangent_vector_a: Array, tangent_vector_b: Array) -> float:
        return np.float64(np.vdot(tangent_vector_a, tangent_vector_b))

    def norm(self, point: Array, tangent_vector: Array) -> float:
        return np.sqrt(np.vdot(tangent_vector, tangent_vector))

    def to_tangent_space(self, point: Array, vector: Array) -> Array:
        return self.projection(point, vector)

    def transport(self, point_a: Array, point_b: Array, tangent_vector_a: Array) -> Array:
        return self.projection(point_b, tangent_vector_a)

    def zero_vector(self, point: Array) -> Array:
        return np.zeros_like(point)


class FlatManifold(Submanifold):
    """This is V × Orth(r). Its random points have a positive factor, so that the barrier is finite there."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._n_samples, self._n_clusters, self._rank = len(problem.data), problem.n_clusters, problem.rank
        self._rng = rng
        sphere_dimension = (self._n_samples - 1) * (self._rank - 1) - 1
        super().__init__("V × Orth(r)", sphere_dimension + self._rank * (self._rank - 1) // 2)

    def pair(self, vector: Array) -> Pair:
        rank = self._rank
        return Pair(vector[: -rank * rank].reshape(-1, rank - 1), vector[-rank * rank :].reshape(rank, rank))

    def projection(self, point: Array, vector: Array) -> Array:
        return _flatten(manifold.project(self.pair(point), self.pair(vector)))

    def retraction(self, point: Array, tangent_vector: Array) -> Array:
        if not np.isfinite(tangent_vector).all():
            return point
        return _flatten(manifold.retract(self.pair(point), self.pair(tangent_vector), self._n_clusters))

    def random_point(self) -> Array:
        return _flatten(manifold.from_factor(random_factor(self._n_samples, self._n_clusters, self._rank, self._rng)))

    def random_tangent_vector(self, point: Array) -> Array:
        return _flatten(manifold.random_tangent(self.pair(point), self._rng))


class FlatProblem(pymanopt.Problem):
    """This is f on that manifold. It keeps the models of the last two points, so no derivative is computed twice."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._problem, self.mu, self.scale = problem, problem.mu, problem.scale
        self._models: list[tuple[bytes, LocalModel]] = []
        space = FlatManifold(problem, rng)

        @pymanopt.function.numpy(space)
        def cost(point: Array) -> float:
            return self._model(point).objective

        @pymanopt.function.numpy(space)
        def gradient(point: Array) -> Array:
            return _flatten(self._model(point).gradient)

        @pymanopt.function.numpy(space)
        def hessian(point: Array, vector: Array) -> Array:
            return _flatten(self._model(point).hessian(space.pair(vector)))

        super().__init__(space, cost, riemannian_gradient=gradient, riemannian_hessian=hessian)

    def to_factor(self, point: Array) -> Array:
        return manifold.to_factor(self.manifold.pair(point))

    def to_labels(self, point: Array) -> Labels:
        return round_factor(self.to_factor(point), self._problem.n_clusters)

    def from_factor(self, factor: ArrayLike) -> Array:
        checked = check_factor(factor, len(self._problem.data), self._problem.n_clusters, self._problem.rank)
        return _flatten(manifold.from_factor(checked))

    def _model(self, point: Array) -> LocalModel:
        key = point.tobytes()  # The caller may change its point in place.
        model = next((model for known, model in self._models if known == key), None)
        model = model or LocalModel(self._problem, self.manifold.pair(point.copy()))
        self._models = [(key, model), *(entry for entry in self._models if entry[1] is not model)][:2]
        return model


def _flatten(pair: Pair) -> Array:
    return np.concatenate([pair.v.ravel(), pair.q.ravel()])
