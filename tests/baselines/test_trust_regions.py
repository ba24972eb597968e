from itertools import pairwise

from pymanopt.optimizers import TrustRegions

from baselines.riemannian import riemannian
from data_prep.mixture import mixture
from riemeans import pymanopt_problem


def test_iterations_are_counted_as_pymanopt_counts_them():
    X = mixture(n=30, n_clusters=3, d=3, gamma=1.5, seed=0).features
    result = riemannian(X, 3, mu=0.1, max_iter=25, random_state=0)
    problem = pymanopt_problem(X, 3, mu=0.1, random_state=0)
    found = TrustRegions(max_iterations=25, verbosity=0).run(problem)
    assert (result.n_iter, result.objective) == (found.iterations, found.cost)
    assert result.n_rejected == sum(a == b for a, b in pairwise(result.trace.objective)) > 0
