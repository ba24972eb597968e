"""The table of bounds: what is tried, and how much work it takes."""

import numpy as np
import pytest
from sklearn.datasets import load_digits, load_iris, make_blobs

from core import RiemannianKMeans, certify
from core.bounds.attempt import PROOF_WORK
from core.bounds.options import BoundOptions
from core.bounds.problem import Problem, Shape
from core.bounds.progress import Progress
from core.bounds.table import BOUNDS, expected_work, lower_bound
from core.rows.sample import make_sample
from core.runtime.budget import Budget

IRIS, SPECIES = load_iris(return_X_y=True)


def bounded(X, labels, **options):
    """Return the certificate and the work that it took."""
    budget = Budget(np.inf)
    return lower_bound(Problem(make_sample(X, None), labels), BoundOptions(**options), budget)[1], budget.spent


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
    assert lower_bound(problem, BoundOptions(), Budget(np.inf))[0] is problem


@pytest.mark.parametrize("certificate", ["linear", "full"])
def test_no_quota_falls_as_rows_are_added(certificate):
    shapes = [Shape(round(n), 10, 5) for n in np.geomspace(10, 1e8, 200)]
    for method in BOUNDS:
        quotas = [method.quota(shape, BoundOptions(certificate=certificate)) for shape in shapes]
        assert quotas == sorted(quotas)


def noise(n_rows, n_features):
    return np.random.default_rng(0).standard_normal((n_rows, n_features))


def progress_of(gap_after):
    progress = Progress()
    for work in range(1, 9):
        progress.record(work, gap_after(work))
    return progress


def test_the_forecast_is_exact_for_a_power_law_and_hopeful_for_a_gap_that_levels_off():
    falling = progress_of(lambda work: 1 / work)
    assert falling.will_stay_above(0.0099, 92)
    assert not falling.will_stay_above(0.0101, 92)
    assert not falling.has_converged
    levelling = progress_of(lambda work: 0.1 + 0.1 / work**2)
    assert levelling.will_stay_above(0.04, 92)
    assert not levelling.will_stay_above(0.1, 92)
    assert levelling.has_converged
    assert not Progress().will_stay_above(0, 1)


@pytest.mark.parametrize(("shape", "n_clusters"), [((20_000, 3), 8), ((600, 12), 10)])
def test_a_default_fit_ends_within_four_percent_or_spends_little(shape, n_clusters):
    X = noise(*shape)
    proof, work = bounded(X, searched(X, n_clusters))
    assert proof.gap < 0.04 or work < PROOF_WORK / 2


@pytest.mark.parametrize(("shape", "name"), [((300, 14), "semidefinite"), ((500, 4), "prices")])
def test_the_same_rule_drops_either_iterative_bound_but_not_in_certify(shape, name, monkeypatch):
    monkeypatch.setattr("core.bounds.options._USEFUL_GAP", 0.003)
    X = noise(*shape)
    labels = searched(X, 6)
    method = next(method for method in BOUNDS if name in method.prove.__module__)
    monkeypatch.setattr("core.bounds.table.BOUNDS", [method._replace(expected_gap=lambda attempt: 0.0)])
    work = bounded(X, labels, effort=0.5)[1]
    full_proof, full_work = bounded(X, labels, effort=0.5, certificate="full")
    assert full_proof.gap > 0.003
    assert work < full_work / 2


def test_a_gap_that_more_effort_cannot_narrow_is_marked():
    X = np.random.default_rng(0).random((31, 2))
    labels = RiemannianKMeans(8, size_min=3, size_max=4, tol=1, random_state=0).fit_predict(X)
    usual, patient = (certify(X, labels, size_min=3, size_max=4, effort=effort) for effort in (1, 10))
    assert usual.converged
    assert patient.gap > 0.8 * usual.gap > 0.01


def test_a_gap_that_more_effort_narrows_is_not_marked():
    X = load_digits().data[:180]
    labels = RiemannianKMeans(6, size_max=30, tol=1, random_state=0).fit_predict(X)
    hasty, usual = (certify(X, labels, size_max=30, effort=effort) for effort in (0.025, 0.25))
    assert not hasty.converged
    assert usual.gap < 0.8 * hasty.gap


def test_a_block_with_a_small_share_of_the_quota_still_gets_the_low_rank_bound():
    X, labels = make_blobs(6000, 16, centers=8, cluster_std=3.5, random_state=0)
    block = Problem(make_sample(X, None), labels, whole=Shape(10**8, 16, 8))
    assert lower_bound(block, BoundOptions(), Budget(np.inf))[1].gap < 0.01
