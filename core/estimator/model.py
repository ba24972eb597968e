"""A fitted estimator labels, scores and transforms new rows with these methods."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.kernel_approximation import Nystroem
from sklearn.utils.validation import check_is_fitted, validate_data

from core.estimator.distances import cost_about, distances_to_centres
from core.rows.arrays import Array, Labels, canonical
from core.rows.conversion import shifted
from core.rows.sample import check_weights, in_columns, without_empty_columns
from core.rows.source import Piece, Source
from core.runtime.limits import check_memory
from core.runtime.threads import workers
from core.search.nearest import nearest_centres
from core.sizes.limits import check_limits
from core.sizes.new_rows import assign_within


class CentresModel:
    """This mixin holds the methods of `RiemannianKMeans` that need only what `fit` has stored."""

    n_clusters: int
    cluster_centers_: Array
    offsets_: Array
    _feature_map: Nystroem | None
    _origin: Array | None
    _shifted_centers: Array

    def predict(
        self,
        X: ArrayLike,
        *,
        size_min: ArrayLike | None = None,
        size_max: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> Labels:
        """Assign each row to its nearest centre, with `offsets_` added to the squared distances.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            These rows must have the same columns as the training data.
        size_min, size_max : number or array-like of shape (n_clusters,), optional
            These limit how many rows of this batch a cluster may get, as one number for all clusters or one for each.
            If either is given, the result is instead the assignment of least cost that keeps the limits.
        sample_weight : array-like of shape (n,), optional
            With these weights, the limits are on each cluster's total weight. Rows are never split, so the cost is then
            close to the least, and not sure to be it. Without limits, a row's label does not depend on its weight.

        Returns
        -------
        labels : ndarray of shape (n,)
            Each entry is the cluster of one row.
        """
        source = self._new_rows(X, None)
        weights = None if sample_weight is None else check_weights(sample_weight, source.shape[0])
        if size_min is not None or size_max is not None:
            weights = check_weights(weights, source.shape[0])
            limits = check_limits(size_min, size_max, len(self.offsets_), weights, may_be_empty=True)
            return assign_within(*self._rows_and_centres(source), self.offsets_, limits, weights)
        if self._reads_in_pieces(source):
            nearest = partial(nearest_centres, centres=self.cluster_centers_, offsets=self.offsets_)
            return _gathered(source, nearest, np.empty(source.shape[0], np.intp))
        with workers() as threads:
            return nearest_centres(*self._rows_and_centres(source), threads, self.offsets_)

    def score(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> float:
        """Return the negative of the K-means cost of X, so that a higher score is better.

        Parameters
        ----------
        X : array-like or sparse matrix of shape (n, d)
            These rows must have the same columns as the training data.
        y : object, optional
            It is ignored, and is accepted for compatibility with scikit-learn.
        sample_weight : array-like of shape (n,), optional
            These are the weights of the rows. By default every row has weight 1.

        Returns
        -------
        score : float
            This is minus the weighted sum of squared distances from the rows to the fitted centres that `predict`
            assigns them to.
        """
        source = self._new_rows(X, sample_weight)
        if self._reads_in_pieces(source):
            return -math.fsum(source.map(partial(_cost_of_piece, self.cluster_centers_, self.offsets_)))
        data, centres = self._rows_and_centres(source)
        weights = check_weights(sample_weight, data.shape[0])
        with workers() as threads:
            labels = nearest_centres(data, centres, threads, self.offsets_)
            return -cost_about(data, weights, centres, labels)

    def _features(self, data: Any) -> Any:
        if self._feature_map is not None:
            return np.ascontiguousarray(self._feature_map.transform(data.astype(np.float64, copy=False)))
        return canonical(data) if sparse.issparse(data) else data

    def _distances(self, X: ArrayLike) -> Array:
        source = self._new_rows(X, None)
        if not self._reads_in_pieces(source):
            return distances_to_centres(*self._rows_and_centres(source))
        check_memory(source.shape[0] * self.n_clusters, "The distances", "Transform the rows in parts.")
        distances = np.empty((source.shape[0], len(self.cluster_centers_)))
        return _gathered(source, partial(distances_to_centres, centres=self.cluster_centers_), distances)

    def _new_rows(self, X: ArrayLike, sample_weight: ArrayLike | None) -> Source:
        check_is_fitted(self, "cluster_centers_")
        options = {"accept_sparse": "csr", "dtype": [np.float64, np.float32], "order": "C", "reset": False}
        return Source(X, sample_weight, partial(validate_data, self, **options))

    def _reads_in_pieces(self, source: Source) -> bool:
        """Tell whether new rows are better read in pieces, and if so check their columns."""
        if not source.table or source.fits(copies=1) or self._feature_map is not None or self._origin is not None:
            return False
        validate_data(self, source.table.header, skip_check_array=True, reset=False)
        source.prepare(len(self.cluster_centers_))
        return True

    def _rows_and_centres(self, source: Source) -> tuple[Any, Array]:
        X, data = source.held
        if self._origin is not None:
            if sparse.issparse(data):
                X = data = data.toarray()
            return shifted(X, data, self._origin), self._shifted_centers
        data, columns = self._features(data), None
        if sparse.issparse(data):
            data, columns = without_empty_columns(data)
        return data, self.cluster_centers_ if columns is None else in_columns(self.cluster_centers_, columns)


def _cost_of_piece(centres: Array, offsets: Array, piece: Piece) -> float:
    labels = nearest_centres(piece.data, centres, offsets=offsets)
    return cost_about(piece.data, piece.weights, centres, labels)


def _gathered(source: Source, function: Callable[[Any], np.ndarray], out: np.ndarray) -> Any:
    """Write the function's result for each piece to its rows of `out`."""
    size = out.size * source.piece_rows / len(out)
    for rows, result in source.map(partial(_on_rows, function), result_floats=size):
        out[rows] = result
    return out


def _on_rows(function: Callable[[Any], np.ndarray], piece: Piece) -> tuple[slice, np.ndarray]:
    return piece.rows, function(piece.data)
