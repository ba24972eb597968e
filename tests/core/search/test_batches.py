"""The search under a short deadline. The clocks here are made up, so that a busy machine changes nothing."""

from itertools import count

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from core import RiemannianKMeans
from core.rows.tables import as_table
from core.runtime.budget import Budget
from core.runtime.deadline import Deadline
from core.runtime.threads import Workers
from core.search import batches, rush
from core.search.passes import pass_work
from tests.helpers import direct_cost, same_partition

CENTRES = 12 * np.eye(6)
ROWS, CLASSES = make_blobs(30_000, centers=CENTRES, random_state=0)
ONE_PASS = pass_work(*ROWS.shape, len(CENTRES))


def moved_by_batches(rows, centres, budget):
    return batches.moved_by_batches(as_table(rows), centres, 0, ONE_PASS, np.random.default_rng(0), budget, Workers())


@pytest.fixture
def clock(monkeypatch):
    """It moves by a twentieth of a millisecond whenever it is read."""
    read = count(step=5e-5).__next__
    for module in ("core.runtime.deadline", "core.search.batches", "core.search.passes", "core.estimator.kmeans"):
        monkeypatch.setattr(f"{module}.perf_counter", read)
    return read


@pytest.mark.parametrize("layout", [np.ascontiguousarray, np.asfortranarray, np.float32])
def test_batches_bring_rough_centres_to_the_means(layout):
    rough = CENTRES + 2
    moved = moved_by_batches(layout(ROWS), rough, Budget(np.inf))
    assert np.abs(moved - CENTRES).max() < 0.1
    np.testing.assert_array_equal(rough, CENTRES + 2)


def test_batches_leave_time_for_the_last_pass(clock):
    budget = Budget(np.inf, Deadline(clock() + ONE_PASS))
    moved = moved_by_batches(ROWS, CENTRES + 2, budget)
    np.testing.assert_array_equal(moved, CENTRES + 2)


@pytest.mark.usefixtures("clock")
@pytest.mark.parametrize("passes", [0.01, 2, 10])
@pytest.mark.parametrize("unit", [1.0, 1e-140, 1e140])
def test_a_hurried_fit_reports_the_true_cost_and_means_of_its_labels(passes, unit):
    model = RiemannianKMeans(6, max_time=passes * ONE_PASS, random_state=0).fit((ROWS + 1000) * unit)
    assert model.inertia_ / unit**2 == pytest.approx(direct_cost(ROWS, model.labels_), rel=1e-9)
    means = [ROWS[model.labels_ == cluster].mean(axis=0) for cluster in range(6)]
    np.testing.assert_allclose(model.cluster_centers_ / unit - 1000, means, atol=1e-9)
    assert model.lower_bound_ / unit**2 <= direct_cost(ROWS, CLASSES) * (1 + 1e-9)
    assert passes < 1 or unit != 1 or same_partition(model.labels_, CLASSES)  # Vast units make the rush give up.


@pytest.mark.usefixtures("clock")
@pytest.mark.parametrize("passes", [0.01, 3])
def test_a_hurried_fit_names_a_bad_value_and_bears_fill_values_and_few_distinct_rows(passes):
    model, X = RiemannianKMeans(6, max_time=passes * ONE_PASS, random_state=0), ROWS.copy()
    X[100::7, 2] = np.inf
    with pytest.raises(ValueError, match="infinity, first at row 100, column 2"):
        model.fit(X)
    X[100::7, 2] = 1e120
    assert not set(model.fit(X).labels_[100::7]) & set(model.labels_[:100])
    X = np.zeros(ROWS.shape, np.uint8)
    X[:5, 0] = np.arange(1, 6)
    assert model.fit(X).inertia_ == 0


@pytest.mark.usefixtures("clock")
def test_given_centres_keep_their_numbers_in_a_hurry():
    model = RiemannianKMeans(6, init=CENTRES[::-1] + 1, max_time=2 * ONE_PASS, random_state=0).fit(ROWS)
    np.testing.assert_array_equal(cdist(model.cluster_centers_, CENTRES).argmin(axis=1), np.arange(6)[::-1])


def test_a_starved_centre_is_revived_in_much_noise_and_left_to_its_rare_group_in_little(clock):
    rng, far = np.random.default_rng(0), np.full(200, 30.0)
    for separation, is_revived in ((6, True), (60, False)):
        groups = separation * np.eye(3, 200)
        rows = groups[np.arange(6000) % 3] + rng.standard_normal((6000, 200))
        budget, start = Budget(np.inf, Deadline(clock() + 100)), np.array([groups[0], groups[1:].mean(axis=0), far])
        start[1] = groups[1] if not is_revived else start[1]
        table = as_table(rows if is_revived else rows[np.arange(6000) % 3 < 2])
        moved = batches.moved_by_batches(table, start, 0, pass_work(6000, 200, 3), rng, budget, Workers())
        assert (cdist(groups, moved).min(axis=1).max() < 3) == is_revived
        assert np.array_equal(moved[2], far) != is_revived


def test_empty_clusters_get_rows_and_the_cost_and_the_means_stay_true():
    table, centres = as_table(ROWS), np.vstack([CENTRES, CENTRES[:2] + 1000])
    labels, means, cost = rush._with_no_empty_cluster(table, *rush._labelled(table, centres, Workers()))
    assert np.bincount(labels)[6:].tolist() == [1, 1]
    assert cost == pytest.approx(direct_cost(ROWS, labels), rel=1e-12)
    np.testing.assert_allclose(means, [ROWS[labels == cluster].mean(axis=0) for cluster in range(8)], atol=1e-10)
