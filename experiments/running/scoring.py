"""The one scorer. It runs outside the timed region and trusts nothing but a solver's labels and factor."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import normalized_mutual_info_score
from sklearn.metrics.cluster import contingency_matrix

from data_prep.dataset import Dataset


def misclustering(truth: np.ndarray, labels: np.ndarray) -> float:
    """The share of wrong labels under the best matching of clusters to classes."""
    counts = contingency_matrix(truth, labels)
    return float(1 - counts[linear_sum_assignment(counts, maximize=True)].sum() / len(truth))


def kmeans_cost(features: Any, labels: np.ndarray) -> float:
    """In float64, from direct differences. Sparse features stay sparse."""
    table, scatter = (
        (sparse.csr_array(features), _sparse_scatter) if sparse.issparse(features) else (features, _scatter)
    )
    return sum(scatter(table[labels == label].astype(np.float64, copy=False)) for label in np.unique(labels))


def _scatter(rows: np.ndarray) -> float:
    rows = rows - rows[0]
    return float(np.square(rows - rows.mean(axis=0)).sum())


def _sparse_scatter(rows: sparse.csr_array) -> float:
    """Each entry that is not stored adds the square of its column's mean."""
    rows.sum_duplicates()
    means = rows.mean(axis=0)
    n_zeros = rows.shape[0] - np.bincount(rows.indices, minlength=rows.shape[1])
    return float(np.square(rows.data - means[rows.indices]).sum() + n_zeros @ np.square(means))


def partition_factor(labels: np.ndarray) -> np.ndarray:
    """The U with orthonormal columns whose UUᵀ is the partition's membership matrix."""
    members = labels[:, None] == np.unique(labels)
    return members / np.sqrt(members.sum(axis=0))


def membership_distance(left: np.ndarray, right: np.ndarray) -> float:
    """‖AAᵀ − BBᵀ‖ from the triangular factor of [A, B], which stays accurate near zero."""
    triangle = np.linalg.qr(np.hstack([left, right]), mode="r")
    first, second = np.hsplit(triangle, [left.shape[1]])
    return float(np.linalg.norm(first @ first.T - second @ second.T))


class Scorer:
    """A `Scorer` scores labels and factors on one draw. Once `sdp_bound` is set, a factor also gets its gap to that."""

    def __init__(self, dataset: Dataset) -> None:
        self.sdp_bound = 0.0
        self._dataset = dataset
        self._true_factor = None if dataset.labels is None else partition_factor(dataset.labels)

    @cached_property
    def _centred(self) -> np.ndarray:
        features = self._dataset.features.astype(np.float64, copy=False)
        return features - features.mean(axis=0)

    @cached_property
    def _total_scatter(self) -> float:
        return float(np.square(self._centred).sum())

    def _explained(self, factor: np.ndarray) -> float:
        """‖XᵀU‖² for centred X. Centring U in its place gives the same, and keeps a sparse X sparse."""
        features = self._dataset.features
        product = features.T @ (factor - factor.mean(axis=0)) if sparse.issparse(features) else self._centred.T @ factor
        return float(np.square(product).sum())

    def relaxation(self, factor: np.ndarray) -> dict[str, float]:
        """The scores of a factor that are cheap enough for every iteration."""
        residual = factor @ (np.ones(len(factor)) @ factor) - 1
        scores = {
            "explained": self._explained(factor),
            "infeasibility": float(np.sqrt(residual @ residual / len(factor))),
        }
        if self.sdp_bound > 0:  # The cost of UUᵀ in the SDP is ‖X‖² − ‖XᵀU‖².
            scores["sdp_gap"] = (self._total_scatter - scores["explained"]) / self.sdp_bound - 1
        return scores

    def iterate(self, labels: np.ndarray, factor: np.ndarray | None) -> dict[str, float]:
        scores = {}
        if factor is not None:
            scores = self.relaxation(factor) | {"negativity": float(np.linalg.norm(np.minimum(factor, 0)))}
        if self._true_factor is not None and self._dataset.labels is not None:
            rounded = membership_distance(partition_factor(labels), self._true_factor)
            scores["misclustering"] = misclustering(self._dataset.labels, labels)
            scores["z_distance"] = rounded if factor is None else membership_distance(factor, self._true_factor)
            scores["z_distance_rounded"] = rounded
        return scores

    def final(self, labels: np.ndarray, factor: np.ndarray | None) -> dict[str, float]:
        features, truth = self._dataset.features, self._dataset.labels
        scores = {"cost": kmeans_cost(features, labels), **self.iterate(labels, factor)}
        if truth is not None:
            scores["nmi"] = float(normalized_mutual_info_score(truth, labels))
            scores["true_cost"] = kmeans_cost(features, truth)
        return scores
