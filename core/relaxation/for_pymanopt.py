"""The paper's problem is offered to other people's solvers. Pymanopt is imported only when it is asked for."""

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from core.relaxation.problem import make_problem
from core.rows.arrays import Seed, make_generator

if TYPE_CHECKING:
    import pymanopt


def pymanopt_problem(
    X: ArrayLike, n_clusters: int, rank: int | None = None, mu: float | None = None, random_state: Seed = None
) -> "pymanopt.Problem":
    """Return the problem of `solve`, on the paper's product manifold, for any of Pymanopt's optimizers.

    Parameters
    ----------
    X, n_clusters, rank, mu
        These are as in `solve`. The default μ is small, so pass a larger one unless your optimizer has a good start.
    random_state : int, Generator, RandomState or None, default=None
        It seeds the manifold's random points. The first is the start that `solve(method="product")` takes.

    Returns
    -------
    pymanopt.Problem
        A point is one vector, which holds V and then Q. The cost is infinite unless the factor U is positive, as it is
        at the manifold's random points. The problem's further methods `to_labels(point)`, `to_factor(point)` and
        `from_factor(U)` convert points. Its `mu` is the barrier weight, and `solve` multiplies `tol` by its `scale`.
    """
    from core.relaxation.product.flat import FlatProblem

    problem = make_problem(X, n_clusters, rank, mu)
    if not 1 < problem.n_clusters < len(problem.data):
        raise ValueError("The manifold is a single matrix UUᵀ unless 1 < n_clusters < n_samples.")
    return FlatProblem(problem, make_generator(random_state))
