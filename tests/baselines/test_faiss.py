"""faiss.SuperKmeans, against Lloyd's fixed point in plain NumPy."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from baselines.faiss_kmeans import faiss_super_kmeans
from tests.helpers import direct_cost

faiss = pytest.importorskip("faiss")
pytestmark = pytest.mark.skipif(not hasattr(faiss, "SuperKmeans"), reason="this faiss has no SuperKmeans")

RNG = np.random.default_rng(0)
X = 2 * RNG.standard_normal((12, 64))[np.arange(900) % 12] + RNG.standard_normal((900, 64))


def test_it_ends_repeatably_where_each_row_is_nearest_to_its_own_mean():
    labels = faiss_super_kmeans(X, 6, random_state=1).labels
    means = [X[labels == k].mean(axis=0) for k in range(6)]
    np.testing.assert_array_equal(cdist(X, means).argmin(axis=1), labels)
    np.testing.assert_array_equal(faiss_super_kmeans(X, 6, random_state=1).labels, labels)


@pytest.mark.parametrize("hurried", [{"passes": 1}, {"rows_per_centre": 2}])
def test_each_setting_reaches_faiss(hurried):
    costs = [direct_cost(X, faiss_super_kmeans(X, 30, random_state=0, **settings).labels) for settings in ({}, hurried)]
    assert costs[0] < costs[1]


def test_it_refuses_what_faiss_cannot_do(monkeypatch):
    assert len(faiss_super_kmeans(X[:, :32], 3).labels) == 900
    with pytest.raises(ValueError, match="at least 32 columns, not 31"):
        faiss_super_kmeans(X[:, :31], 3)
    with pytest.raises(ValueError, match="NaN"):
        faiss_super_kmeans(np.full((9, 2), np.nan), 2)
    monkeypatch.delattr(faiss, "SuperKmeans")
    with pytest.raises(ValueError, match="Upgrade faiss-cpu"):
        faiss_super_kmeans(X, 3)
