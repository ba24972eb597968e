"""The low end of the Riemannian Hessian's spectrum, from the inertia of shifted systems."""

import numpy as np
from numpy.typing import ArrayLike

from core.relaxation.problem import Problem
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel
from core.relaxation.product.system import ShiftedSystem, StructuredHessian
from core.relaxation.start import check_factor
from core.rows.arrays import centre, check_data

_RELATIVE_WIDTH = 1e-8
_INVERSE_ITERATIONS = 8


def smallest_hessian_eigenvalue(X: ArrayLike, factor: ArrayLike, mu: float) -> float:
    """The smallest eigenvalue of the Riemannian Hessian on V × Orth(r), in time linear in n.

    Parameters
    ----------
    X : array-like of shape (n, d)
    factor : array-like of shape (n, r)
        A strictly feasible U, such as `Result.factor` from any method of `solve`.
    mu : float
        The barrier weight, such as `Result.mu`.

    Notes
    -----
    Rotating V against Q leaves U unchanged, so at a minimum the answer is zero up to the gradient norm.
    """
    return eigenvalue(hessian_at(X, factor, mu))


def hessian_at(X: ArrayLike, factor: ArrayLike, mu: float) -> StructuredHessian:
    data = centre(check_data(X))
    if not 0 < mu < np.inf:
        raise ValueError(f"mu must be positive and finite, not {mu!r}.")
    n_clusters = round(float(np.square(factor).sum()))
    checked = check_factor(factor, len(data), n_clusters)
    problem = Problem(data, n_clusters, checked.shape[1], mu)
    return StructuredHessian(LocalModel(problem, manifold.from_factor(checked)))


def eigenvalue(hessian: StructuredHessian, index: int = 0) -> float:
    """The index-th smallest eigenvalue."""
    return sum(_bracket(hessian, index)) / 2


def _bracket(hessian: StructuredHessian, index: int) -> tuple[float, float]:
    """Bisect on asinh(eigenvalue), which resolves small values absolutely and large ones relatively."""
    problem = hessian.model.problem
    unit = 1e-6 * (problem.scatter + problem.mu)
    low, high = -60.0, 61.0
    while high - low > _RELATIVE_WIDTH:
        middle = (low + high) / 2
        if hessian.shifted(-unit * np.sinh(middle)).n_negative > index:
            high = middle
        else:
            low = middle
    return float(unit * np.sinh(low)), float(unit * np.sinh(high))


def lowest_direction(system: ShiftedSystem, point: Pair) -> Pair:
    """The unit eigenvector that a barely positive system amplifies most, by inverse iteration."""
    direction = manifold.random_tangent(point, np.random.default_rng(0))
    for _ in range(_INVERSE_ITERATIONS):
        direction = manifold.project(point, system.solve(direction))
        direction = direction.scaled(1 / direction.norm())
    return direction


def leave_saddle(hessian: StructuredHessian) -> LocalModel | None:
    """The first lower point along the most negative curvature, or None if roundoff hides every decrease."""
    model = hessian.model
    direction = lowest_direction(hessian.shifted(-1.001 * _bracket(hessian, 0)[0]), model.point)
    sign = -1.0 if direction.dot(model.gradient) > 0 else 1.0
    for halvings in range(40):
        trial = model.moved(direction.scaled(sign * 0.5**halvings))
        if trial.objective < model.objective - model.roundoff:
            return trial
    return None
