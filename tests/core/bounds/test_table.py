"""The table of bounds: what is tried, and how much work it takes."""

import numpy as np
import pytest
from sklearn.datasets import load_iris, make_blobs

from core import RiemannianKMeans
from core.bounds.options import BoundOptions
from core.bounds.problem import Problem, Shape
from core.bounds.table import BOUNDS, expected_work, lower_bound
from core.rows.sample import make_sample
from core.runtime.budget import Budget

IRIS, SPECIES = load_iris(return_X_y=True)


def bounded(X, labels, **options):
    """Return the certificate and the work that it took."""
    budget = Budget(np.inf)
    return lower_bound(Problem(make_sample(X, None), labels), BoundOptions(**options), budget).certificate, budget.spent


def searched(X, n_clusters):
    return RiemannianKMeans(n_clusters, tol=1, random_state=0).fit_predict(X)


def test_no_bound_takes_no_work_but_a_trivial_optimum_is_still_known():
    X, labels = make_blobs(60, centers=[[0, 0], [50, 0]], random_state=0)
    proof, work = bounded(X, labels, certificate="none")
    assert (proof.lower_bound, proof.gap, work) == (0, 1, 0)
    assert bounded(X, 0 * labels, certificate="none")[0].optimal
    assert bounded(X, np.arange(60), certificate="none")[0].optimal
    assert expected_work(X.shape, 2, BoundOptions(certificate="none")) == 0 < expected_work(X.shape, 2, BoundOptions())


def test_a_tolerance_of_one_tries_the_outright_proof_alone():
    assert bounded(*make_blobs(60, centers=[[0, 0], [50, 0]], random_state=0), tol=1)[0].optimal
    assert bounded(IRIS, SPECIES, tol=1)[0].lower_bound == 0


def test_a_cheaper_partition_that_a_bound_meets_is_returned_with_its_own_certificate():
    given = Problem(make_sample(IRIS, None), SPECIES)
    problem, certificate = lower_bound(given, BoundOptions(), Budget(np.inf))
    assert certificate.cost == problem.cost < given.cost
    assert certificate.optimal
    assert lower_bound(problem, BoundOptions(), Budget(np.inf)).problem is problem


@pytest.mark.parametrize("certificate", ["linear", "full"])
def test_no_quota_falls_as_rows_are_added(certificate):
    shapes = [Shape(round(n), 10, 5) for n in np.geomspace(10, 1e8, 200)]
    for method in BOUNDS:
        quotas = [method.quota(shape, BoundOptions(certificate=certificate)) for shape in shapes]
        assert quotas == sorted(quotas)
