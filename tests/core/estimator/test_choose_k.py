import doctest
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.datasets import load_iris, make_blobs
from sklearn.metrics import silhouette_score

from core import RiemannianKMeans, certify, choose_k
from core.bounds.prices.bound import _ColumnGeneration
from core.bounds.problem import Bound
from core.choosing import choose_k as choose
from core.choosing import silhouette
from core.runtime.budget import Budget
from tests.core.oracles import all_partitions
from tests.helpers import ROOT, direct_cost

BLOBS = make_blobs(200, centers=[[0, 0], [9, 0], [0, 9], [9, 9]], random_state=0)[0]


@given(st.integers(0, 10**6), st.sampled_from([0.0, 1.0]), st.sampled_from([(1, 0), (1e-100, 0), (1, 1e9)]))
def test_every_k_against_brute_force(seed, effort, units):
    X = np.random.default_rng(seed).random((7, 2)) * units[0] + units[1]
    choice = choose_k(X, [4, 1, 2, 4], effort=effort, random_state=seed)
    assert choice.table["n_clusters"] == [1, 2, 4]
    assert choice.table["cost"] == sorted(choice.table["cost"], reverse=True)
    for fit in choice.fits:
        assert fit.certificate.lower_bound <= all_partitions(X, fit.n_clusters)[1][0] * (1 + 1e-13)
        assert fit.certificate.cost == pytest.approx(direct_cost(X, fit.labels), rel=1e-9, abs=0)
        assert list(dict.fromkeys(fit.labels)) == list(range(fit.n_clusters))
        np.testing.assert_allclose(fit.centers, [X[fit.labels == k].mean(axis=0) for k in range(fit.n_clusters)])


@pytest.mark.parametrize("hurry", [{"effort": 0}, {"max_time": 1e-6}])
def test_the_cost_falls_with_k_even_without_a_search(hurry):
    X = np.random.default_rng(0).standard_normal((400, 3))
    assert (np.diff(choose_k(X, range(1, 40), random_state=0, **hurry).table["cost"]) < 0).all()


def test_a_k_whose_prices_fail_takes_those_of_the_next(monkeypatch):
    run = _ColumnGeneration.run
    monkeypatch.setattr(
        _ColumnGeneration, "run", lambda self: Bound(converged=True) if self._ascent.n_clusters == 9 else run(self)
    )
    nine, ten = choose_k(BLOBS, [9, 10], random_state=0).fits
    assert nine.certificate.lower_bound == ten.certificate.lower_bound
    assert certify(BLOBS, nine.labels, prices=nine.certificate.prices).gap <= nine.certificate.gap < 0.2


def test_a_range_does_less_work_than_separate_fits_for_the_same_proofs(monkeypatch):
    spent, spend = [], Budget.spend

    def counting(budget, work):
        spent.append(work if budget._whole is None else 0)
        spend(budget, work)

    monkeypatch.setattr(Budget, "spend", counting)
    choice = choose_k(BLOBS, range(2, 9), random_state=0)
    together = sum(spent)
    separate = [RiemannianKMeans(k, random_state=0).fit(BLOBS).inertia_ for k in range(2, 9)]
    assert together < sum(spent) - together
    np.testing.assert_allclose(choice.table["cost"], separate)
    last = choice.fits[-1]
    assert certify(BLOBS, last.labels, prices=last.certificate.prices).gap <= last.certificate.gap + 1e-9


def test_the_silhouette_is_that_of_repeated_rows():
    counts = np.random.default_rng(0).integers(0, 4, 40)
    for fit in choose_k(BLOBS[:40], [2, 4, 15], sample_weight=counts, effort=0, random_state=0).fits:
        expected = silhouette_score(np.repeat(BLOBS[:40], counts, axis=0), np.repeat(fit.labels, counts))
        assert fit.silhouette == pytest.approx(expected)


def test_the_silhouette_of_many_rows_is_sampled(monkeypatch):
    monkeypatch.setattr(silhouette, "MOST_ROWS", 150)
    choice = choose_k(BLOBS, [3, 4, 5], rule="silhouette", effort=0, random_state=0)
    assert (choice.n_clusters, "on a sample" in choice.rule) == (4, True)
    assert choice.best.silhouette == pytest.approx(silhouette_score(BLOBS, choice.best.labels), abs=0.03)


@pytest.mark.parametrize(
    ("X", "counts", "suggested", "doubt"),
    [
        (sparse.csr_array(BLOBS), range(2, 7), 4, "highest mean silhouette"),
        (BLOBS, [2, 3], 3, "a larger one may be better"),
        (BLOBS, [5, 9], 5, "a smaller one may be better"),
        (np.random.default_rng(0).standard_normal((60, 30)), [2], 2, "no distinct clusters"),
        (BLOBS, [1], 1, "no K has a silhouette"),
    ],
)
def test_the_released_rule_says_when_to_doubt_it(X, counts, suggested, doubt):
    choice = choose_k(X, counts, rule="silhouette", effort=0.1, random_state=0)
    assert choice.n_clusters == choice.best.n_clusters == suggested
    assert doubt in choice.rule


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n_clusters": 3}, "such as range"),
        ({"n_clusters": []}, "such as range"),
        ({"n_clusters": [0, 1]}, "at least 1"),
        ({"n_clusters": [4, 5]}, "only 3 distinct rows"),
        ({"n_clusters": [2], "rule": "elbow"}, "rule must"),
        ({"n_clusters": [2], "tol": -1}, "tol"),
    ],
)
def test_a_mistake_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        choose_k([[0], [0], [1], [2]], **options)


@pytest.mark.usefixtures("sparse_rows_stay_sparse")
@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
def test_the_evidence_finds_three_kinds_of_iris(container):
    """The evidence rests on a dozen random draws, and about one seed in three suggests another K."""
    X = container(load_iris().data)
    choices = [choose_k(X, range(1, 7), tol=1, effort=0.1, random_state=seed) for seed in range(7)]
    assert statistics.mode(choice.n_clusters for choice in choices) == 3
    assert all(choice.stands_out and f"runner-up is {choice.runner_up}" in choice.rule for choice in choices)


def test_the_cost_ratio_on_a_line_and_the_stability_of_a_ring():
    # Evenly spread rows on a line keep 1/K² of their scatter, and a ring has no cut that is better than another.
    line = np.random.default_rng(0).standard_normal((1000, 1)) + 10 * (np.arange(1000) % 2)[:, None]
    (fit,) = choose_k(line, [2], tol=1, random_state=0).fits
    assert (fit.cost_ratio, fit.stability) == (
        pytest.approx(4 * fit.certificate.cost / (1000 * line.var()), rel=0.04),
        1,
    )
    angles = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    assert choose_k(np.c_[np.cos(angles), np.sin(angles)], [2], tol=1, random_state=0).best.stability < 0.75


@pytest.mark.parametrize("draw", ["random", "standard_normal"])
def test_no_k_stands_out_in_noise(draw):
    X = getattr(np.random.default_rng(0), draw)((300, 3))
    assert not choose_k(X, range(2, 7), tol=1, effort=0.1, random_state=0).stands_out


def test_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for failed, attempted in (doctest.testmod(choose), doctest.testfile(str(ROOT / "docs/files.md"), False)):
        assert attempted
        assert not failed
