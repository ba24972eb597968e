"""The clock and Ctrl-C."""

import signal
import threading

import numpy as np
import pytest

from core import RiemannianKMeans
from core.rows.duplicates import merge_equal_rows
from core.search import swaps
from tests.helpers import direct_cost, with_ctrl_c


def test_the_clock_stops_every_stage_and_leaves_a_whole_result():
    X = np.random.default_rng(0).standard_normal((6000, 3))
    model = RiemannianKMeans(30, effort=1e4, max_time=0.3, random_state=0).fit(X)  # Hours, without the clock.
    assert model.inertia_ == pytest.approx(direct_cost(X, model.labels_))
    assert len(set(model.labels_)) == 30
    assert model.lower_bound_ < model.inertia_


@pytest.mark.parametrize("init", ["auto", "k-means++", "random"])
@pytest.mark.parametrize(("shape", "n_clusters"), [((900, 3), 400), ((40_000, 4), 300), ((60, 900), 5)])
def test_a_deadline_that_has_passed_still_gives_every_cluster(shape, n_clusters, init):
    X = np.random.default_rng(0).standard_normal(shape)
    model = RiemannianKMeans(n_clusters, init=init, max_time=1e-9, random_state=0).fit(X)
    assert len(set(model.labels_)) == n_clusters
    assert model.inertia_ == pytest.approx(direct_cost(X, model.labels_))


def test_no_eigenvalue_problem_is_begun_that_the_clock_would_not_see_end(monkeypatch):
    orders = []
    for name in ("svd", "eigh", "eigvalsh"):
        function = getattr(np.linalg, name)
        monkeypatch.setattr(
            np.linalg, name, lambda a, *rest, f=function, **more: orders.append(min(a.shape)) or f(a, *rest, **more)
        )
    X = np.random.default_rng(0).standard_normal((1500, 1600))
    assert RiemannianKMeans(4, max_time=0.5, random_state=0).fit(X).inertia_ > 0
    assert max(orders, default=0) < 1499


def test_ctrl_c_stops_the_swaps_on_every_thread(monkeypatch):
    threads = threading.active_count()
    monkeypatch.setattr(swaps, "try_swaps", with_ctrl_c(swaps.try_swaps))
    with pytest.raises(KeyboardInterrupt):
        RiemannianKMeans(10, effort=1e6).fit(np.random.default_rng(0).standard_normal((2000, 5)))  # Else for days.
    assert threading.active_count() <= threads


def test_ctrl_c_inside_a_kernel_is_a_keyboard_interrupt():
    X, weights = np.random.default_rng(0).random((300_000, 2)), np.ones(300_000)
    merge_equal_rows(X[:9], weights[:9])
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
            for _ in range(5000):
                merge_equal_rows(X, weights)
