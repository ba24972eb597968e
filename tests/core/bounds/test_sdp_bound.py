"""The bound on the plain SDP, against SCS and brute force."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_digits, load_iris, make_blobs

from baselines.sdp import sdp
from core import RiemannianKMeans, sdp_bound
from data_prep.mixture import mixture
from tests.core.oracles import all_partitions


@pytest.mark.parametrize(
    ("X", "n_clusters"),
    [
        (load_iris().data[::3], 3),
        (load_digits().data[:45], 5),
        (np.random.default_rng(0).random((40, 2)), 7),
        pytest.param(mixture(n=200, gamma=0.5).features, 4, marks=pytest.mark.slow),
    ],
)
def test_it_agrees_with_scs_and_is_not_above_it(X, n_clusters):
    value = np.square(X - X.mean(axis=0)).sum() + sdp(X, n_clusters, tol=1e-7).objective
    bound = sdp_bound(X, n_clusters)
    assert bound.converged
    assert value * (1 - 2e-4) <= bound.lower_bound <= value * (1 + 1e-6)  # That is SCS's own error.


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 3), st.booleans(), st.sampled_from([(0, 1), (1e9, 1), (1e3, 1e-90)]))
def test_it_is_never_above_the_best_partition(seed, n_clusters, on_grid, change):
    X = np.random.default_rng(seed).standard_normal((7, 2))
    X = ((np.round(X) if on_grid else X) + change[0]) * change[1]
    optimum = all_partitions(X, n_clusters)[1][0]
    assert optimum / 2 <= sdp_bound(X, n_clusters).lower_bound <= optimum


def test_a_bound_that_may_be_loose_says_so(monkeypatch):
    X = load_iris().data
    tight = sdp_bound(X, 3)
    monkeypatch.setattr("core.bounds.sdp_bound._WORK", 0.05)
    hasty = sdp_bound(X, 3)
    monkeypatch.setattr("core.bounds.sdp_bound.is_one_block", lambda n_rows: False)
    of_low_rank = sdp_bound(X, 3)
    assert 0 < of_low_rank.lower_bound < hasty.lower_bound < tight.lower_bound
    assert (of_low_rank.converged, hasty.converged, tight.converged) == (False, False, True)


def test_it_has_not_converged_while_the_dual_still_rises():
    """Here the primal and the dual value agree to 1e-7 after 25 steps, when both are 4e-4 too low."""
    X = mixture(n=1000, gamma=0.8).features
    bound = sdp_bound(X, 4, tol=2e-5)
    assert bound.converged
    assert bound.lower_bound > (1 - 3e-5) * RiemannianKMeans(4, certificate="none", random_state=0).fit(X).inertia_


def test_many_rows_converge_where_the_clusters_lie_apart():
    assert sdp_bound(make_blobs(20_000, centers=[[0, 0], [20, 0], [0, 20]], random_state=0)[0], 3).converged


def test_equal_rows_cost_nothing():
    bound = sdp_bound([[1.0], [1.0], [1.0], [2.0]], 3)
    assert (bound.lower_bound, bound.converged) == (0, True)


@pytest.mark.parametrize(("arguments", "cause"), [((4,), "n_clusters"), ((2, -1), "tol"), ((2, "small"), "tol")])
def test_bad_input_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sdp_bound(np.eye(3), *arguments)
