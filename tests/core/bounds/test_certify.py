import tracemalloc
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from sklearn.cluster import KMeans

from core import RiemannianKMeans, certify
from core.bounds.low_rank.bound import bound_of_factors
from core.bounds.low_rank.factors import closed_form, in_cone
from core.bounds.low_rank.residuals import Residuals
from core.bounds.low_rank.spectrum import Spectrum
from core.rows.partition import Partition
from data_prep.cytof import cytof
from data_prep.mixture import mixture
from tests.core.oracles import all_partitions
from tests.helpers import direct_cost


def residuals_of(data, weights):
    return Residuals(Partition(data.features, data.labels, weights))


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
    options=st.sampled_from(
        [
            {"effort": 0.08},
            {"effort": 0.08},
            {"effort": 0},
            {"effort": 0, "method": "sdp"},
            {"effort": 1e-3},
            {"max_time": 2e-3},
        ]
    ),
    weighting=st.sampled_from([0.0, 0.0, 1.0, 6.0]),
)
def test_no_bound_exceeds_the_brute_force_optimum(
    seed, shape, separation, on_grid, scale, offset, place, options, weighting
):
    rng, (n, d, n_clusters) = np.random.default_rng(seed), shape
    X = rng.standard_normal((n, d)) + separation * rng.standard_normal((n_clusters, d))[np.arange(n) % n_clusters]
    X = ((np.round(X) if on_grid else X) + offset) * scale
    weights = np.exp(weighting * rng.standard_normal(n))
    partitions, costs = all_partitions(X, n_clusters, weights)
    proof = certify(X, partitions[place], sample_weight=weights, max_iter=60, **options)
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
@pytest.mark.parametrize("weighting", [0, 0.5])
def test_the_structured_spectrum_matches_dense_algebra(n, width, within, weighting):
    data = mixture(n=n, n_clusters=3, d=3, gamma=0.7)
    partition = residuals_of(data, np.exp(weighting * np.random.default_rng(0).standard_normal(n)))
    factors, s = closed_form(partition, partition.cost / 8, width), partition.all_roots
    blocks = [[np.zeros((n_a, n_b)) for n_b in partition.sizes] for n_a in partition.sizes]
    for a in range(3):
        for slot, b in enumerate(partition.others(a)):
            blocks[a][b] = factors[a][slot].T @ factors[b][list(partition.others(b)).index(a)]
    B, rows = np.block(blocks), partition.centred_rows()
    assert in_cone(factors)
    assert B.min() >= 0
    mean = block_diag(*[np.outer(part, part) / (part @ part) for part in (partition.roots if within else [s])])
    expected = np.linalg.eigvalsh((np.eye(n) - mean) @ (rows @ rows.T + B) @ (np.eye(n) - mean))[-2:]
    spectrum = Spectrum(partition, factors, within)
    assert spectrum.total == pytest.approx(s @ B @ s / (s @ s))
    assert (spectrum.values[-2:] >= expected).all()
    np.testing.assert_allclose(spectrum.values[-2:], expected, rtol=1e-7)


def test_factors_outside_the_cone_are_not_believed():
    data = mixture(n=60, n_clusters=3, d=3, gamma=0.7)
    partition = residuals_of(data, np.ones(60))
    factors = closed_form(partition, partition.cost / 8, 3)
    factors[0][0, 1, 0] = 2 * factors[0][0, 0, 0] + 1
    assert bound_of_factors(partition, factors) == -np.inf


@pytest.mark.slow
def test_wider_factors_prove_most_draws_near_the_threshold():
    draws = [mixture(n=500, d=20, gamma=1.2, seed=seed) for seed in range(50)]
    assert sum(certify(draw.features, draw.labels, effort=0.2).optimal for draw in draws) >= 35


@pytest.mark.slow
def test_the_gap_on_overlapping_clusters_is_small():
    X = mixture(n=2000, gamma=0.8).features
    assert certify(X, best_found(X, 4)).gap <= 5e-4


def test_real_cells_are_proved(shared_data):
    X = cytof(path=shared_data / "levine32/levine32_labelled_notransform.csv", n=658).features
    assert certify(X, RiemannianKMeans(4, tol=1, random_state=0).fit_predict(X)).optimal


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


@pytest.mark.parametrize("names", [(2, 10), (2.5, 10), ("a", "b"), (2, "b"), (date(999, 1, 2), date(1000, 1, 1))])
def test_limits_follow_the_order_of_labels_that_are_objects(names):
    X, labels = [[0], [1], [2], [10]], np.array(names, object)[[0, 0, 0, 1]]
    assert certify(X, labels, size_max=[3, 1]).optimal
    with pytest.raises(ValueError, match="has a size of 3, above the most, 1"):
        certify(X, labels, size_max=[1, 3])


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
        ([0, 0, 1], {"tol": -1}, "tol must"),
        ([0, 0, 1], {"max_time": 0}, "max_time must"),
        ([0, 0, 1], {"prices": [1, 2]}, "prices must hold one value"),
        ([0, 0, 1], {"prices": [1, np.nan, 2]}, "not finite at row 1"),
        ([0, 0, 1], {"prices": [1, 1, 2], "method": "sdp"}, "do not go with"),
        ([0, 0, 1], {"sample_weight": [1, -1, 2]}, "-1.0 at row 1"),
        ([0, 0, 1], {"sample_weight": [1, 1]}, "each of the 3 rows"),
        ([0, 0, 1], {"sample_weight": [0, 0, 0]}, "Every sample weight is zero"),
        ([0, 0, 1], {"sample_weight": [1, 1, 0]}, "one cluster has a weight of zero"),
    ],
)
def test_bad_input_is_refused_by_cause(labels, options, cause):
    with pytest.raises(ValueError, match=cause):
        certify(np.eye(3), labels, **options)


@pytest.mark.parametrize("gamma", [0.6, 3.0])
def test_whole_weights_give_the_low_rank_bound_of_repeated_rows(gamma):
    X = mixture(n=40, n_clusters=3, d=3, gamma=gamma).features
    labels, weights = best_found(X, 3), np.arange(40) % 4
    weighted = certify(X, labels, sample_weight=weights, effort=0)
    repeated = certify(X.repeat(weights, axis=0), labels.repeat(weights), effort=0)
    assert weighted.cost == pytest.approx(repeated.cost, rel=1e-12)
    assert weighted.lower_bound == pytest.approx(repeated.lower_bound, rel=2e-3)
    assert weighted.optimal == repeated.optimal
    assert weighted.optimal or gamma < 1


@pytest.mark.parametrize(
    "table",
    [
        lambda values: np.array(values)[:, None],
        lambda values: np.array(values, dtype=np.uint64)[:, None],
        lambda values: [[value, 0.5] for value in values],
        lambda values: pd.DataFrame({"time": values, "level": 0.5}),
    ],
)
def test_whole_numbers_beyond_the_reach_of_doubles_are_not_rounded(table):
    X = table([17 * 10**17 + step for step in (0, 1, 100, 101)])
    poor, best = certify(X, [0, 1, 0, 1]), certify(X, [0, 0, 1, 1])
    assert (poor.cost, poor.optimal, best.cost, best.optimal) == (10_000, False, 1, True)
    assert poor.lower_bound <= 1


def test_whole_numbers_that_must_be_rounded_are_allowed_for_or_refused():
    with pytest.raises(ValueError, match="beyond 2⁵³"):
        certify(np.array([[0], [1], [2**62], [2**62 + 100]]), [0, 0, 1, 1])
    proof = certify(np.array([[1], [10**17], [2**62 + 1], [2**62 + 10**17]]), [0, 0, 1, 1])
    assert proof.optimal
    assert proof.lower_bound <= (10**17 - 1) ** 2 == pytest.approx(proof.cost)


def test_a_cost_that_overflows_is_refused_and_one_far_row_hides_nothing():
    X = np.array([[0.0], [1], [10], [11]])
    with pytest.raises(ValueError, match="beyond the range of floating point"):
        certify(X * 1e160, [0, 0, 1, 1])
    proof = certify(np.vstack([X, [1e200]]), [0, 1, 0, 1, 2])
    assert (proof.cost, proof.optimal) == (100, False)
    assert proof.lower_bound <= 1
    assert certify(X * 1e-160, [0, 0, 1, 1]).lower_bound <= 1e-320


def test_a_bad_time_is_refused_before_any_chunk_is_read(monkeypatch):
    monkeypatch.setattr("core.rows.source.MOST_HELD", 0)
    monkeypatch.setattr("core.rows.source.Source.map", None)
    with pytest.raises(ValueError, match="max_time"):
        certify(np.eye(6), np.arange(6) % 2, max_time=-1)
