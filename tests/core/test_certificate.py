import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris

from baselines.sdp import sdp
from core import certify
from core.certificate.ascent import _Ascent, _Best
from core.certificate.factors import closed_form, in_cone
from core.certificate.partition import Partition
from core.certificate.spectrum import Spectrum
from data_prep.cytof import cytof
from data_prep.mixture import mixture
from tests.helpers import all_partitions, direct_cost, taylor_order


def best_found(X, n_clusters):
    return KMeans(n_clusters, n_init=10, tol=0, random_state=0).fit_predict(X)


@settings(max_examples=250)
@given(
    seed=st.integers(0, 10**6),
    shape=st.tuples(st.integers(4, 8), st.integers(1, 4), st.integers(2, 3)),
    separation=st.sampled_from([0.0, 2.0, 6.0, 1e3, 1e8]),
    on_grid=st.booleans(),
    scale=st.sampled_from([1.0, 1e-100, 1e-7, 3e5, 1e100]),
    offset=st.sampled_from([0.0, 1e3, 1e11]),
    place=st.sampled_from([0, 0, 2, 6, -1]),
    method=st.sampled_from(["linear", "linear", "sdp"]),
)
def test_no_bound_exceeds_the_brute_force_optimum(seed, shape, separation, on_grid, scale, offset, place, method):
    rng, (n, d, n_clusters) = np.random.default_rng(seed), shape
    X = rng.standard_normal((n, d)) + separation * rng.standard_normal((n_clusters, d))[np.arange(n) % n_clusters]
    X = ((np.round(X) if on_grid else X) + offset) * scale
    partitions, costs = all_partitions(X, n_clusters)
    proof = certify(X, partitions[place], method=method, effort=0.08, max_iter=60)
    assert proof.cost == pytest.approx(costs[place], rel=1e-11, abs=0)
    assert 0 <= proof.lower_bound <= costs[0]
    assert not proof.optimal or costs[place] <= costs[0] * (1 + 1e-9)


@pytest.mark.parametrize("method", ["linear", "sdp"])
@pytest.mark.parametrize("nudge", [1e-2, 1e-5, 1e-8])
def test_a_partition_that_is_barely_second_best_is_not_called_optimal(nudge, method):
    rectangle = np.array([[0, 0], [0, 1], [1 + nudge, 0], [1 + nudge, 1]])
    assert not certify(rectangle, [0, 1, 0, 1], method=method).optimal
    assert not certify(np.repeat(rectangle, 10, axis=0), np.repeat([0, 1, 0, 1], 10), method=method).optimal


@pytest.mark.parametrize("within", [False, True])
@pytest.mark.parametrize(("n", "width"), [(20, 5), (90, 1), (90, 5)])
def test_the_structured_spectrum_matches_dense_algebra(n, width, within):
    data = mixture(n=n, n_clusters=3, d=3, gamma=0.7)
    partition = Partition(data.features, data.labels)
    factors = closed_form(partition, partition.cost / 8, width)
    blocks = [[np.zeros((n_a, n_b)) for n_b in partition.sizes] for n_a in partition.sizes]
    for a in range(3):
        for slot, b in enumerate(partition.others(a)):
            blocks[a][b] = factors[a][slot].T @ factors[b][list(partition.others(b)).index(a)]
    B, rows = np.block(blocks), partition.centred_rows()
    assert in_cone(factors)
    assert B.min() >= 0
    mean = block_diag(*[np.full((size, size), 1 / size) for size in partition.sizes]) if within else 1 / n
    expected = np.linalg.eigvalsh((np.eye(n) - mean) @ (rows @ rows.T + B) @ (np.eye(n) - mean))[-2:]
    spectrum = Spectrum(partition, factors, within)
    assert spectrum.total == pytest.approx(B.sum() / n)
    assert (spectrum.values[-2:] >= expected).all()
    np.testing.assert_allclose(spectrum.values[-2:], expected, rtol=1e-7)


def test_factors_outside_the_cone_are_not_believed():
    data = mixture(n=60, n_clusters=3, d=3, gamma=0.7)
    partition = Partition(data.features, data.labels)
    factors = closed_form(partition, partition.cost / 8, 3)
    factors[0][0, 1, 0] = 2 * factors[0][0, 0, 0] + 1
    best = _Best(partition)
    best.offer(factors)
    assert best.bound == -np.inf


def test_the_ascents_gradient_has_its_taylor_order():
    data = mixture(n=90, n_clusters=3, d=3, gamma=0.5)
    best = _Best(Partition(data.features, data.labels))
    best.offer(closed_form(best.partition, best.partition.cost / 8, 3))
    ascent, rng = _Ascent(best), np.random.default_rng(0)
    point = 0.3 + rng.random(sum(block.size for block in best.factors))
    direction = rng.standard_normal(len(point))
    loss, gradient = ascent._loss(point)
    assert taylor_order(lambda t: ascent._loss(point + t * direction)[0] - loss - t * gradient @ direction) > 1.9


def test_wider_factors_prove_most_draws_near_the_threshold():
    draws = [mixture(n=500, d=20, gamma=1.2, seed=seed) for seed in range(50)]
    assert sum(certify(draw.features, draw.labels, effort=0.2).optimal for draw in draws) >= 35


def test_the_gap_on_overlapping_clusters_is_small():
    X = mixture(n=2000, gamma=0.8).features
    assert certify(X, best_found(X, 4)).gap <= 5e-4


def test_the_gap_on_real_cells_is_small(shared_data):
    X = cytof(path=shared_data / "levine32/levine32_labelled_notransform.csv", n=658).features
    assert certify(X, best_found(X, 4)).gap <= 0.02


def test_the_dense_bound_is_the_value_of_the_sdp():
    X = load_iris().data[::3]
    labels = best_found(X, 3)
    value = np.square(X - X.mean(axis=0)).sum() + sdp(X, 3).objective
    assert certify(X, labels).lower_bound <= value * (1 + 1e-5)
    assert certify(X, labels, method="sdp").lower_bound == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize("separation", [1e2, 1e5, 1e8])
def test_far_apart_clusters_are_proved(separation):
    labels = np.arange(90) % 3
    X = np.random.default_rng(0).standard_normal((90, 3)) + separation * np.eye(3)[labels]
    proof = certify(X, labels)
    assert proof.optimal
    assert proof.cost == pytest.approx(direct_cost(X, labels), rel=1e-12)


def test_trivial_partitions_and_named_labels():
    X = np.array([[0.1, 1], [0.1, 1], [0.1, 1], [5, 2]])
    assert certify(X, [7, 7, 7, 7]).optimal
    assert certify(X, [0, 1, 2, 3]).optimal
    exact = certify(X, np.array(["b", "b", "b", "a"], dtype=object))
    assert (exact.cost, exact.lower_bound, exact.gap, exact.optimal) == (0, 0, 0, True)
    assert not certify(X, [0, 0, 1, 1]).optimal
    assert not certify([[0], [1e-200], [5e-200], [1]], [0, 1, 1, 2]).optimal  # Its cost underflows.


def test_memory_is_linear_and_the_result_repeats():
    data = mixture(n=20_000, gamma=0.5)
    tracemalloc.start()
    proof = certify(data.features, data.labels, effort=0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40 * data.features.nbytes
    assert proof == certify(data.features, data.labels, effort=0.1)


@pytest.mark.parametrize(
    ("labels", "options", "cause"),
    [
        ([0, 1], {}, "each of the 3 rows"),
        ([0, np.nan, 1], {}, "missing value at row 1"),
        (["a", "b", None], {}, "missing value at row 2"),
        ([0, 0, 1], {"method": "best"}, "'linear' or 'sdp'"),
        ([0, 0, 1], {"effort": -1}, "effort"),
    ],
)
def test_bad_input_is_refused_by_cause(labels, options, cause):
    with pytest.raises(ValueError, match=cause):
        certify(np.eye(3), labels, **options)


def test_the_dense_bound_refuses_large_data():
    with pytest.raises(ValueError, match="limited to 4000 rows"):
        certify(np.zeros((4001, 1)), np.arange(4001) % 2, method="sdp")
