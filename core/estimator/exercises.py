"""Between them, these small calls reach every kernel with every kind of input."""

import numpy as np
from scipy import sparse
from sklearn.datasets import load_iris

from core.bounds.certify import certify
from core.estimator.kmeans import RiemannianKMeans
from core.relaxation.product.curvature import smallest_hessian_eigenvalue
from core.relaxation.solver import solve


def small_fits() -> None:
    RiemannianKMeans(3, random_state=0).fit(_rows(100, 3))
    for index_type in (np.int32, np.int64):
        rows = sparse.random_array((600, 1000), density=0.01, format="csr", rng=0)
        rows.indices, rows.indptr = rows.indices.astype(index_type), rows.indptr.astype(index_type)
        RiemannianKMeans(3, effort=0, tol=1, random_state=0).fit(rows)


def large_fits() -> None:
    for dtype in (np.float32, np.float64):
        rows = _rows(30_000, 3).astype(dtype)
        RiemannianKMeans(3, max_time=1e-6, random_state=0).fit(rows)  # In chunks.
    RiemannianKMeans(101, effort=0.01, tol=1, random_state=0).fit(_rows(12_000, 3))  # By swaps, then by breathing.


def semidefinite() -> None:
    labels = np.arange(60) % 3
    certify(_rows(60, 40) + 4 * np.eye(40)[labels], labels, effort=0, method="sdp")  # It ends in doubles.


def sizes() -> None:
    weights = np.linspace(1, 2, 40)
    RiemannianKMeans(3, size_min=19.5, effort=0, tol=1, random_state=0).fit(_rows(40, 2), sample_weight=weights)
    RiemannianKMeans(3, size_max=50, random_state=0).fit(load_iris().data)  # Its bound ends in doubles.


def solvers() -> None:
    for n_features in (4, 400):  # Wide rows take conjugate gradients.
        solve(_rows(90, n_features), 3, max_iter=20, random_state=0)
    for method in ("product", "cubic"):
        result = solve(_rows(30, 3), 2, method=method, max_iter=3, random_state=0)
    assert result.factor is not None and result.mu is not None
    smallest_hessian_eigenvalue(_rows(30, 3), result.factor, result.mu)


def _rows(n_rows: int, n_features: int) -> np.ndarray:
    return np.random.default_rng(0).standard_normal((n_rows, n_features))
