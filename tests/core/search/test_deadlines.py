"""The search under a short deadline. The clocks here are made up, so that a busy machine changes nothing."""

from itertools import count

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.datasets import make_blobs

from core import RiemannianKMeans
from core.search.passes import pass_work
from tests.helpers import direct_cost, same_partition

CENTRES = 12 * np.eye(6)
ROWS, CLASSES = make_blobs(30_000, centers=CENTRES, random_state=0)
ONE_PASS = pass_work(*ROWS.shape, len(CENTRES))


@pytest.fixture
def clock(monkeypatch):
    """It moves by a twentieth of a millisecond whenever it is read."""
    read = count(step=5e-5).__next__
    for module in ("core.runtime.deadline", "core.search.passes", "core.estimator.kmeans"):
        monkeypatch.setattr(f"{module}.perf_counter", read)
    return read


@pytest.mark.usefixtures("clock")
@pytest.mark.parametrize("passes", [0.01, 2, 10])
@pytest.mark.parametrize("unit", [1.0, 1e-140, 1e140])
def test_a_hurried_fit_reports_the_true_cost_and_means_of_its_labels(passes, unit):
    model = RiemannianKMeans(6, max_time=passes * ONE_PASS, random_state=0).fit((ROWS + 1000) * unit)
    assert model.inertia_ / unit**2 == pytest.approx(direct_cost(ROWS, model.labels_), rel=1e-9)
    means = [ROWS[model.labels_ == cluster].mean(axis=0) for cluster in range(6)]
    np.testing.assert_allclose(model.cluster_centers_ / unit - 1000, means, atol=1e-9)
    assert model.lower_bound_ / unit**2 <= direct_cost(ROWS, CLASSES) * (1 + 1e-9)
    assert passes < 1 or same_partition(model.labels_, CLASSES)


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


@pytest.mark.usefixtures("clock")
@pytest.mark.parametrize("passes", [3, 25])
def test_a_short_deadline_still_finds_the_costly_rows(passes):
    X = np.random.default_rng(0).standard_t(2, (50_000, 32))
    model = RiemannianKMeans(20, max_time=passes * pass_work(*X.shape, 20), random_state=0).fit(X)
    assert model.inertia_ <= 1.03 * KMeans(20, n_init=1, random_state=0).fit(X).inertia_


@pytest.mark.usefixtures("clock")
def test_empty_clusters_get_rows_and_the_cost_and_the_means_stay_true():
    centres = np.vstack([CENTRES, CENTRES[:2] + 1000])
    model = RiemannianKMeans(8, init=centres, max_time=1e-9, random_state=0).fit(ROWS)
    assert model.inertia_ == pytest.approx(direct_cost(ROWS, model.labels_), rel=1e-12)
    means = [ROWS[model.labels_ == cluster].mean(axis=0) for cluster in range(8)]
    np.testing.assert_allclose(model.cluster_centers_, means, atol=1e-10)
