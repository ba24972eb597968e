import time
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from threadpoolctl import threadpool_limits

from core import NoPartitionWarning, Status, certify, solve
from core.relaxation.problem import make_problem
from core.relaxation.product import manifold
from core.relaxation.product.model import LocalModel
from core.relaxation.rounding import round_factor
from data_prep.cytof import cytof
from data_prep.mixture import mixture
from experiments.scoring import misclustering
from tests.helpers import dense_hessian, same_partition

METHODS = ["simplex", "product", "cubic"]
EASY = mixture(n=61, n_clusters=3, d=4, gamma=2.0)


@pytest.mark.parametrize("method", METHODS)
def test_every_iterate_is_feasible_and_the_last_is_second_order_critical(method):
    factors = []
    result = solve(
        EASY.features, 3, mu=0.05, method=method, random_state=0, callback=lambda it: factors.append(it.factor)
    )
    assert result.converged
    assert same_partition(result.labels, EASY.labels)
    assert len(factors) == len(result.trace) == result.n_iter + 1
    for factor in factors:
        assert factor.min() > 0
        assert np.abs(factor @ factor.sum(axis=0) - 1).max() < 1e-10
        assert abs(np.square(factor).sum() - 3) < 1e-10
    assert np.diff(result.trace.objective).max() < 1e-9

    problem = make_problem(EASY.features, 3, None, 0.05)
    model = LocalModel(problem, manifold.from_factor(result.factor))
    assert result.objective == pytest.approx(model.objective, rel=1e-10)
    assert model.gradient_norm < 1e-8 * problem.scale
    assert np.linalg.eigvalsh(dense_hessian(model)[1])[0] > -1e-5


def test_all_methods_share_the_default_problem():
    results = [solve(EASY.features, 3, method=method, random_state=1) for method in METHODS]
    assert all(result.converged and result.mu == results[0].mu for result in results)
    assert [result.objective for result in results] == pytest.approx([results[0].objective] * 3, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_exactly_on_a_saddle_is_left(method):
    # Each group holds one row of each cluster, so every centre is at the origin and the gradient vanishes.
    X = np.tile([[-1.0], [1.0]], (3, 1))
    result = solve(X, 2, mu=1e-3, method=method, init=[0, 0, 1, 1, 2, 2])
    assert result.trace.gradient_norm[0] < 1e-12 or method == "simplex"
    assert result.converged
    assert same_partition(result.labels, X[:, 0])


@pytest.mark.parametrize("method", METHODS)
def test_warm_starts_and_stages(method):
    staged = solve(EASY.features, 3, mu=0.005, mu_stages=2, method=method, random_state=0)
    assert staged.converged
    assert set(staged.trace.stage) == {0, 1}
    assert staged.mu == 0.005
    again = solve(EASY.features, 3, mu=0.005, method=method, init=staged.factor)
    assert again.converged
    assert again.n_iter <= 2
    from_labels = solve(EASY.features, 3, mu=0.05, method=method, init=EASY.labels, random_state=0)
    assert same_partition(from_labels.labels, EASY.labels)


@pytest.mark.parametrize("method", METHODS)
def test_limits_and_the_callback_set_the_status(method):
    def run(**options):
        return solve(EASY.features, 3, method=method, random_state=0, **options)

    limited, stopped = run(max_iter=3), run(callback=lambda iterate: iterate.iteration == 2)
    assert (limited.status, limited.n_iter, limited.converged) == (Status.MAX_ITER, 3, False)
    assert (stopped.status, stopped.n_iter) == (Status.STOPPED, 2)
    assert run(max_time=1e-9).status is Status.MAX_TIME


def test_the_clock_pauses_for_the_callback(monkeypatch):
    waited = [0.0]
    monkeypatch.setattr("core.relaxation.monitor.perf_counter", lambda: time.perf_counter() + waited[0])
    result = solve(EASY.features, 3, max_iter=3, callback=lambda _: waited.__setitem__(0, waited[0] + 1e6))
    assert waited[0] == 4e6
    assert result.seconds < 1e6


@pytest.mark.parametrize("method", METHODS)
def test_a_mu_past_the_phase_transition_is_reported(method):
    with pytest.warns(NoPartitionWarning, match="Lower mu"):
        result = solve(mixture(n=200, gamma=0.8).features, 4, mu=20.0, method=method, random_state=0)
    assert result.status is Status.NO_PARTITION
    assert not result.converged


@pytest.mark.parametrize(
    ("X", "options", "cause"),
    [
        ([[0.0], [np.nan], [1.0]], {}, "NaN, first at row 1"),
        ([[0.0], [np.inf], [1.0]], {}, "infinity"),
        (np.empty((0, 2)), {}, "empty"),
        ([0.0, 1.0, 2.0], {}, "2-dimensional"),
        ([["a"], ["b"], ["c"]], {}, "numbers"),
        (sparse.eye_array(4), {}, "sparse"),
        (1e200 * np.eye(4), {}, "Rescale"),
        (np.eye(4), {"n_clusters": 5}, "n_clusters=5 is more than"),
        (np.eye(4), {"n_clusters": 2.5}, "integer"),
        (np.eye(4), {"rank": 2}, "rank=2 must exceed"),
        (np.eye(4), {"rank": 5}, "rank=5 is more than"),
        (np.eye(4), {"mu": 0.0}, "mu must be positive"),
        (np.eye(4), {"mu": np.nan}, "mu must be positive"),
        (np.eye(4), {"method": "newton"}, "simplex, product, cubic"),
        (np.eye(4), {"init": "best"}, "init must be"),
        (np.eye(4), {"init": np.ones((4, 3))}, "not feasible"),
        (np.eye(4), {"init": [0, 1]}, "2 labels"),
        (np.eye(4, 3000), {"method": "product"}, "past the limit"),
        (np.eye(4), {"escape": "no"}, "escape must be"),
        (np.eye(4), {"escape": True, "method": "cubic"}, "Only method='simplex'"),
    ],
)
def test_bad_input_is_refused_by_cause(X, options, cause):
    with pytest.raises(ValueError, match=cause):
        solve(X, **{"n_clusters": 2} | options)


@pytest.mark.filterwarnings("ignore::core.NoPartitionWarning")
@given(st.integers(0, 10_000), st.integers(1, 12), st.integers(1, 4), st.integers(1, 5), st.integers(0, 3))
def test_tiny_and_degenerate_data_give_feasible_factors(seed, n, d, n_clusters, levels):
    rng, n_clusters = np.random.default_rng(seed), min(n_clusters, n)
    X = rng.integers(levels, size=(n, d)) if levels else rng.standard_normal((n, d))
    result = solve(X, n_clusters, random_state=seed)
    np.testing.assert_allclose(result.factor @ result.factor.sum(axis=0), 1, atol=1e-10)
    assert np.square(result.factor).sum() == pytest.approx(n_clusters, abs=1e-10)
    assert set(result.labels) <= set(range(n_clusters))


@pytest.mark.parametrize(("scale", "offset"), [(1e-20, 0.0), (1e20, 0.0), (1.0, 1e9)])
def test_unit_and_offset_do_not_matter_and_the_input_is_kept(scale, offset):
    X = EASY.features * scale + offset
    original = X.copy()
    result = solve(X, 3, random_state=0)
    assert result.converged
    assert same_partition(result.labels, EASY.labels)
    np.testing.assert_array_equal(X, original)


def test_threads_do_not_change_the_result():
    X, factors = mixture(n=20_000).features, []
    for threads in (1, 2):
        with threadpool_limits(threads):
            factors.append(solve(X, 4, random_state=0).factor)
    np.testing.assert_array_equal(*factors)


@pytest.mark.parametrize("method", METHODS)
def test_no_square_array_is_formed(method):
    X = mixture(n=6000).features
    solve(EASY.features, 3, method=method, max_iter=1)
    tracemalloc.start()
    solve(X, 4, method=method, max_iter=2, random_state=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(X) ** 2


def test_fifty_random_starts_recover_the_planted_partition():
    data = mixture(n=500, gamma=1.2)
    assert certify(data.features, data.labels).optimal
    results = [solve(data.features, 4, mu=0.01, init="random", random_state=seed) for seed in range(50)]
    assert all(result.converged and same_partition(result.labels, data.labels) for result in results)
    assert np.median([result.n_iter for result in results]) <= 45


def test_twenty_starts_cluster_the_real_cells(shared_data):
    cells = cytof(path=shared_data / "levine32/levine32_labelled_notransform.csv", n=658)
    assert (
        max(misclustering(cells.labels, solve(cells.features, 4, random_state=seed).labels) for seed in range(20))
        <= 0.025
    )


def test_rounding_joins_a_split_cluster_and_ignores_an_empty_column():
    labels = np.repeat([0, 1, 2], [5, 9, 3])
    exact = np.eye(3)[labels] / np.sqrt([5, 9, 3])
    factor = np.column_stack([0.6 * exact[:, 1], exact[:, 0], np.zeros(17), 0.8 * exact[:, 1], exact[:, 2]])
    assert same_partition(round_factor(factor, 3), labels)
