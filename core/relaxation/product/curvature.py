"""The lowest eigenvalues of the Riemannian Hessian are found from the inertia of shifted systems."""

import numpy as np
from numpy.typing import ArrayLike

from core.relaxation.problem import Problem, check_mu
from core.relaxation.product import manifold
from core.relaxation.product.manifold import Pair
from core.relaxation.product.model import LocalModel, roundoff
from core.relaxation.product.system import ShiftedSystem
from core.relaxation.start import check_factor
from core.rows.arrays import centre, check_data

_RELATIVE_WIDTH = 1e-8
_INVERSE_ITERATIONS = 8


def smallest_hessian_eigenvalue(X: ArrayLike, factor: ArrayLike, mu: float) -> float:
    """Compute the smallest eigenvalue of the Riemannian Hessian on V × Orth(r), in time linear in n.

    Use it to check that a result of `solve` is a second-order critical point. A clearly negative value means that the
    objective curves downwards in some direction.

    Parameters
    ----------
    X : array-like of shape (n, d)
        This is the data, with one point in each row.
    factor : array-like of shape (n, r)
        The Hessian is taken at this factor U, which must be strictly feasible. `Result.factor` from any method of
        `solve` will do.
    mu : float
        This is the barrier weight μ, such as `Result.mu`.

    Returns
    -------
    float
        This is the smallest eigenvalue.

    Notes
    -----
    The product manifold represents U by a pair (V, Q), where Q is an orthogonal r × r matrix. Rotating V against Q
    leaves U unchanged, so at a minimum the answer is zero, up to the norm of the gradient.
    """
    return eigenvalue(hessian_at(X, factor, mu))


def hessian_at(X: ArrayLike, factor: ArrayLike, mu: float) -> LocalModel:
    """Check a feasible factor U, and return the model that holds the Hessian at a point (V, Q) for it."""
    data = centre(check_data(X))
    check_mu(mu)
    n_clusters = round(float(np.square(factor).sum()))
    checked = check_factor(factor, len(data), n_clusters)
    problem = Problem(data, n_clusters, checked.shape[1], mu)
    return LocalModel(problem, manifold.from_factor(checked))


def eigenvalue(model: LocalModel, index: int = 0) -> float:
    """Return the Hessian's eigenvalue at this index in increasing order, counting from 0."""
    return sum(_bracket(model, index)) / 2


def _bracket(model: LocalModel, index: int) -> tuple[float, float]:
    """Bisect on asinh(eigenvalue), which resolves small values absolutely and large ones relatively."""
    unit = 1e-6 * (model.problem.scatter + model.problem.mu)
    low, high = -60.0, 61.0
    while high - low > _RELATIVE_WIDTH:
        middle = (low + high) / 2
        if model.shifted_hessian(-unit * np.sinh(middle)).n_negative > index:
            high = middle
        else:
            low = middle
    return float(unit * np.sinh(low)), float(unit * np.sinh(high))


def lowest_direction(system: ShiftedSystem, point: Pair) -> Pair:
    """Find the unit eigenvector that a barely positive system amplifies most, by inverse iteration."""
    direction = manifold.random_tangent(point, np.random.default_rng(0))
    for _ in range(_INVERSE_ITERATIONS):
        direction = manifold.project(point, system.solve(direction))
        direction = direction / direction.norm()
    return direction


def leave_saddle(model: LocalModel) -> LocalModel | None:
    """Return the first lower point along the most negative curvature, or None if roundoff hides every decrease."""
    direction = lowest_direction(model.shifted_hessian(-1.001 * _bracket(model, 0)[0]), model.point)
    sign = -1.0 if direction.dot(model.gradient) > 0 else 1.0
    for halvings in range(40):
        trial = model.moved(sign * 0.5**halvings * direction)
        if trial.objective < model.objective - roundoff(model):
            return trial
    return None
