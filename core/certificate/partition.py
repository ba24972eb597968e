"""A partition as residuals and centres, the form in which rounding errors stay small."""

from functools import cached_property

import numpy as np

from core.arrays import Array, Labels

EPSILON = float(np.finfo(float).eps)


class Partition:
    """Rows grouped by cluster, and divided by a power of two, `unit`, that brings them near 1.

    Each cluster is measured from one of its own rows, so neither an offset nor a wide gap between clusters
    costs accuracy, and equal rows leave residuals of exactly zero.
    """

    def __init__(self, data: Array, labels: Labels) -> None:
        self.n_samples, self.n_features = data.shape
        self.sizes = np.bincount(labels)
        self.n_clusters = len(self.sizes)
        self.unit = float(np.ldexp(0.5, np.frexp(max(data.max(), -data.min()))[1]))
        self.residuals: list[Array] = []
        self._anchors, self._offsets = np.empty((2, self.n_clusters, self.n_features))
        self.is_exact = True  # Whether the rows of each cluster are all equal, judged before anything can underflow.
        for cluster, size in enumerate(self.sizes):
            rows = data.compress(labels == cluster, axis=0)
            self.is_exact = self.is_exact and bool((rows[-1] == rows[0]).all() and (rows == rows[0]).all())
            rows /= self.unit
            self._anchors[cluster] = rows[0]
            rows -= self._anchors[cluster]
            self._offsets[cluster] = np.ones(size) @ rows / size
            rows -= self._offsets[cluster]
            self.residuals.append(rows)
        self.squared_radii = [np.einsum("ij,ij->i", rows, rows) for rows in self.residuals]
        self.cost = float(sum(radii.sum() for radii in self.squared_radii))

    @property
    def is_resolved(self) -> bool:
        """Whether the residuals are far enough above underflow for relative error bounds to hold."""
        return self.cost > 1e-120

    def others(self, cluster: int) -> Labels:
        return np.delete(np.arange(self.n_clusters), cluster)

    def separations(self, cluster: int) -> Array:
        """c_a − c_b for a = `cluster` and every other b."""
        differences = (self._anchors[cluster] - self._anchors) + (self._offsets[cluster] - self._offsets)
        return differences[self.others(cluster)]

    def harmonic_sizes(self, cluster: int) -> Array:
        """h_ab = 2 n_a n_b/(n_a + n_b) for every other b."""
        return 2 / (1 / self.sizes[cluster] + 1 / self.sizes[self.others(cluster)])

    def margins(self, cluster: int) -> Array:
        """δ_ab(i) = ‖x_i − c_b‖² − ‖x_i − c_a‖², with a row for each other b and a column for each i in a."""
        separations = self.separations(cluster)
        margins = (2 * separations) @ self.residuals[cluster].T
        margins += np.square(separations).sum(axis=1, keepdims=True)
        return margins

    @property
    def means(self) -> Array:
        """The centres in the data's own place and unit."""
        return (self._anchors + self._offsets) * self.unit

    @cached_property
    def centres(self) -> Array:
        """The centres, measured from the mean of all rows."""
        centres = (self._anchors - self._anchors[0]) + self._offsets
        return centres - self.sizes @ centres / self.n_samples

    @cached_property
    def centre_error(self) -> float:
        """The farthest that a computed centre can be from its cluster's true mean."""
        # One-dimensional sums are pairwise, so their own error grows with log n only.
        drift = max(np.linalg.norm([column.mean() for column in rows.T]) for rows in self.residuals)
        return float(drift + 64 * EPSILON * self.radius)

    @cached_property
    def radius(self) -> float:
        """The length of the longest residual."""
        return float(np.sqrt(max(radii.max() for radii in self.squared_radii)))

    @cached_property
    def scatter(self) -> float:
        return self.cost + float(self.sizes @ np.square(self.centres).sum(axis=1))

    @cached_property
    def within_gram(self) -> Array:
        """X̃ᵀX̃ for the residuals X̃."""
        return sum((rows.T @ rows for rows in self.residuals[1:]), self.residuals[0].T @ self.residuals[0])

    @cached_property
    def gram(self) -> Array:
        """XᵀX for the centred rows."""
        return self.within_gram + self.centres.T * self.sizes @ self.centres

    @cached_property
    def principal_axes(self) -> tuple[Array, Array]:
        """The residuals' squared singular values, in falling order, and their axes as columns."""
        if self.n_features > self.n_samples:
            _, values, axes = np.linalg.svd(np.vstack(self.residuals), full_matrices=False)
            return values**2, axes.T
        values, axes = np.linalg.eigh(self.within_gram)
        return values[::-1], axes[:, ::-1]

    def centred_rows(self) -> Array:
        return np.vstack([rows + centre for rows, centre in zip(self.residuals, self.centres, strict=True)])
