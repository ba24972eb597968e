"""The semidefinite bound: its trusted evaluation against dense algebra, and the whole against brute force and SCS."""

import threading
from fractions import Fraction
from itertools import count, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import null_space
from sklearn.datasets import load_digits, load_iris, make_blobs
from threadpoolctl import threadpool_limits

from baselines.sdp import sdp
from core import RiemannianKMeans, certify
from core.bounds.semidefinite import blocks, bound
from core.bounds.semidefinite.admm import Admm
from core.bounds.semidefinite.block import Schedule
from core.bounds.semidefinite.proof import pair_costs, proved_bound
from core.rows.partition import partition_of
from core.runtime.budget import Budget
from tests.core.oracles import all_partitions, rational_costs
from tests.helpers import with_ctrl_c

DIGITS = load_digits().data


def in_plain_units(X, labels, weights, run):
    partition, _, unit = partition_of(X, np.asarray(labels), weights)
    return run(partition) * partition.unit**2 * unit


def on_one_block(schedule):
    return lambda whole: bound._sum_over_blocks(whole, np.ones(whole.n_samples, int), 1, 0, schedule, Budget(np.inf))


def random_dual(rng, n, scale):
    cuts = np.array([(i, j, h) for i, j, h in product(range(n), repeat=3) if i not in (j, h) and j <= h], np.int32)
    return cuts, scale * rng.random(len(cuts)) * (rng.random(len(cuts)) < 0.2)


@given(st.integers(0, 10**6), st.integers(2, 4))
def test_the_evaluation_is_the_formula_in_gram_form(seed, n_clusters):
    rng, n = np.random.default_rng(seed), 7
    X, weights = rng.random((n, 9)), rng.random(n) + 0.1
    (cuts, y), B, s = random_dual(rng, n, 1e-3), 0.01 * rng.random((n, n)), np.sqrt(weights)
    B, C = np.triu(B, 1) + np.triu(B, 1).T, np.zeros((n, n))
    for (i, j, h), value in zip(cuts, y, strict=True):
        for a, b, sign in [(i, j, 1), (i, i, -1), *([(i, h, 1), (j, h, -1)] if j != h else [])]:
            C[a, b] += sign * value / (s[a] * s[b])
    C, G, basis = (C + C.T) / 2, np.outer(s, s) * (X @ X.T), null_space(s[None])
    A = G + B - C
    expected = np.trace(G) - s @ A @ s / (s @ s) - np.linalg.eigvalsh(basis.T @ A @ basis)[1 - n_clusters :].sum()
    costs = pair_costs(X, weights)
    assert proved_bound(costs, weights, n_clusters, costs + C - B, cuts, y) == pytest.approx(max(expected, 0), rel=1e-9)


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.sampled_from([0, 1e-3, 1]), st.sampled_from([0.0, 0.1, np.inf, np.nan]))
def test_no_dual_point_proves_too_much_even_with_a_negative_b(seed, scale, excess):
    rng = np.random.default_rng(seed)
    X, weights = rng.random((6, 3)), rng.random(6) + 0.01
    costs, optimum = pair_costs(X, weights), min(rational_costs(X.tolist(), weights, 2).values())
    dual = costs + 0.02 * rng.standard_normal((6, 6)) + excess
    assert Fraction(proved_bound(costs, weights, 2, dual, *random_dual(rng, 6, scale))) <= optimum


@pytest.mark.parametrize(
    ("cut", "multiplier"), [([0, 1, 2], -1e-9), ([0, 1, 2], np.nan), ([0, 1, 4], 1), ([-1, 1, 2], 1)]
)
def test_a_negative_multiplier_or_a_stray_cut_is_refused(cut, multiplier):
    costs = pair_costs(np.eye(4), np.ones(4))
    with pytest.raises(ValueError, match="must not be negative"):
        proved_bound(costs, np.ones(4), 2, costs, np.array([cut]), np.array([multiplier]))


@settings(max_examples=300)
@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(5, 9), st.integers(1, 8), st.integers(2, 3)),
    steps=st.sampled_from([0, 1, 2, 3, 4, 7, 12, 30, 90]),
    count=st.sampled_from([1, 1, 2]),
    change=st.sampled_from([(0.0, 1.0), (1e9, 1.0), (1e3, 1e-90)]),
    weighting=st.sampled_from([0.0, 1.0, 20.0]),
    on_grid=st.booleans(),
    is_sparse=st.booleans(),
    place=st.sampled_from([0, 3, -1]),
)
def test_no_run_exceeds_the_optimum_wherever_it_stops(
    seed, shape, steps, count, change, weighting, on_grid, is_sparse, place
):
    rng, (n, d, n_clusters) = np.random.default_rng(seed), shape
    X, weights = rng.standard_normal((n, d)), np.exp(weighting * rng.standard_normal(n))
    X = ((np.round(X) if on_grid else X) + change[0]) * change[1]
    (partitions, costs), copies = all_partitions(X, n_clusters, weights), rng.integers(1, 4, n)

    def run(partition):
        return bound._sum_over_blocks(partition, copies, count, 0.0, Schedule(steps), Budget(np.inf))

    assert 0 <= in_plain_units(sparse.csr_array(X) if is_sparse else X, partitions[place], weights, run) <= costs[0]


@pytest.mark.parametrize("seed", range(8))
def test_with_cuts_a_tiny_weighted_problem_is_solved_from_a_poor_partition(seed):
    rng = np.random.default_rng(seed)
    X, weights = rng.standard_normal((9, 5)), rng.random(9) + 0.2
    partitions, costs = all_partitions(X, 2, weights)
    value = in_plain_units(X, partitions[-1], weights, on_one_block(Schedule(300)))
    assert 0.995 * costs[0] < value <= costs[0]


@pytest.mark.parametrize(("X", "n_clusters"), [(load_iris().data[::3], 3), (DIGITS[:45], 5)])
def test_without_cuts_it_is_the_value_of_the_sdp_and_with_them_it_is_higher(X, n_clusters):
    labels = RiemannianKMeans(n_clusters, tol=1, random_state=0).fit_predict(X)
    value = np.square(X - X.mean(axis=0)).sum() + sdp(X, n_clusters).objective
    plain, cut = (
        in_plain_units(X, labels, np.ones(len(X)), on_one_block(Schedule(600, with_cuts=cuts)))
        for cuts in (False, True)
    )
    assert plain == pytest.approx(value, rel=2e-4)
    assert cut > 1.001 * value


def test_with_no_steps_it_is_the_pca_bound():
    X, weights = sparse.random_array((60, 30), density=0.3, rng=0), np.random.default_rng(0).random(60) + 0.1
    centred = np.sqrt(weights)[:, None] * (X.toarray() - np.average(X.toarray(), axis=0, weights=weights))
    proof = certify(X, np.arange(60) % 3, sample_weight=weights, effort=0)
    assert proof.lower_bound == pytest.approx(np.square(np.linalg.svd(centred)[1][2:]).sum(), rel=1e-9)


@given(st.integers(0, 10**6), st.integers(1, 9))
def test_the_split_hands_out_each_weight_once(seed, count):
    rng = np.random.default_rng(seed)
    partition = partition_of(rng.standard_t(1.5, (80, 3)), np.arange(80) % 3, rng.random(80) ** 4)[0]
    hands = blocks.split_into_blocks(partition, blocks.wanted_copies(partition), count, True)
    np.testing.assert_allclose(sum(np.bincount(*hand, 80) for hand in hands), partition.weights, rtol=1e-14)
    assert all(len(set(rows)) == len(rows) for rows, _ in hands)


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
def test_wide_weighted_rows_are_proved_by_default_in_double_precision(container):
    model = RiemannianKMeans(2, random_state=0).fit(container(DIGITS[:50]), sample_weight=1 + np.arange(50) % 3)
    assert model.certified_
    assert model.prices_ is None


def test_a_kernels_features_get_the_bound():
    assert RiemannianKMeans(4, kernel="rbf", gamma=5e-4, tol=0.005, random_state=0).fit(DIGITS[:150]).gap_ <= 0.005


def test_more_effort_helps_and_threads_change_nothing():
    X, gaps = DIGITS[:600], []
    labels = RiemannianKMeans(8, tol=1, random_state=0).fit_predict(X)
    for threads, effort in [(2, 0), (2, 0.03), (2, 0.15), (1, 0.15)]:
        with threadpool_limits(threads):
            gaps.append(certify(X, labels, effort=effort).gap)
    assert gaps[0] > gaps[1] > gaps[2] == gaps[3] < 0.01


def test_a_poor_partition_is_improved_first():
    proof = certify(DIGITS[:200], np.arange(200) % 4, effort=0.1)
    assert proof.lower_bound > 0.9 * certify(DIGITS[:200], proof.better_labels, tol=1).cost


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
def test_the_long_run_takes_any_number_of_rows(container, monkeypatch):
    monkeypatch.setattr(bound, "_LONG_RUN_ROWS", 260)
    X = container(np.random.default_rng(0).standard_normal((4100, 12)))
    gaps = [certify(X, np.arange(4100) % 3, effort=0, method=name, max_iter=15).gap for name in ("linear", "sdp")]
    assert gaps[1] < gaps[0]


def test_ctrl_c_stops_every_block_and_the_clock_leaves_a_bound(monkeypatch):
    X, labels = np.random.default_rng(0).standard_normal((1500, 30)), np.arange(1500) % 3
    with monkeypatch.context() as patch:
        clock = count(step=0.01).__next__  # It moves when it is read, so a busy machine changes nothing.
        for module in ("core.runtime.deadline", "core.bounds.certify"):
            patch.setattr(f"{module}.perf_counter", clock)
        assert certify(X, labels, effort=1e4, max_time=0.5).lower_bound > 0  # Hours, without the clock.
    threads = threading.active_count()
    monkeypatch.setattr(Admm, "step", with_ctrl_c(Admm.step))
    monkeypatch.setattr(bound, "_LONG_RUN_ROWS", 800)
    monkeypatch.setattr("core.bounds.semidefinite.block._FEWEST_STEPS", np.inf)
    with pytest.raises(KeyboardInterrupt):
        certify(X, labels, effort=0, method="sdp", max_iter=10**9)
    assert threading.active_count() <= threads


@pytest.mark.parametrize(("n", "gap"), [(30_000, 1e-9), (300_000, 0.01)])
def test_easy_clusters_have_no_cliff(n, gap):
    X = make_blobs(n, centers=[[0, 0], [6, 0], [0, 6]], random_state=0)[0]
    assert RiemannianKMeans(3, random_state=0).fit(X).gap_ <= gap
