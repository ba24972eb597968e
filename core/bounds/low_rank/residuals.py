"""A partition as residuals and centres, the form in which roundoffs stay small."""

from functools import cached_property, partial

import numpy as np

from core.rows.arrays import Array, Labels, unit_of
from core.runtime.threads import interruptibly

EPSILON = float(np.finfo(float).eps)


class Partition:
    """Rows grouped by cluster, and divided by a power of two, `unit`, that brings them near 1.

    Each cluster is measured from its heaviest row, so neither an offset nor a wide gap between clusters costs
    accuracy, and equal rows leave residuals of exactly zero. Weights are positive, and None stands for ones.
    With s = √w, `scaled` holds the residuals times s, and s takes the place of the vector of ones.
    """

    def __init__(self, data: Array, labels: Labels, weights: Array | None = None) -> None:
        self.n_samples, self.n_features = data.shape
        self.sizes = np.bincount(labels)
        self.n_clusters, self.masses, self.unit = len(self.sizes), np.empty(len(self.sizes)), unit_of(data)
        self.residuals: list[Array] = []
        self.weights: list[Array] = []
        self._anchors, self._offsets = np.empty((2, self.n_clusters, self.n_features))
        self.is_exact = True  # Whether the rows of each cluster are all equal, judged before anything can underflow.
        members = np.split(
            np.argsort(labels.astype(np.min_scalar_type(self.n_clusters)), kind="stable"), np.cumsum(self.sizes)
        )
        for cluster, chosen in enumerate(members[:-1]):
            rows, own = data.take(chosen, axis=0), np.ones(len(chosen)) if weights is None else weights[chosen]
            self.is_exact = self.is_exact and bool((rows[-1] == rows[0]).all() and (rows == rows[0]).all())
            self.masses[cluster] = own.sum()
            rows /= self.unit
            self._anchors[cluster] = rows[own.argmax()]
            rows -= self._anchors[cluster]
            self._offsets[cluster] = own @ rows / self.masses[cluster]
            rows -= self._offsets[cluster]
            self.residuals.append(rows)
            self.weights.append(own)
        self.total_mass = float(self.masses.sum())
        self.roots, self.scaled = self.weights, self.residuals
        if weights is not None:
            self.roots = [np.sqrt(own) for own in self.weights]
            self.scaled = [rows * root[:, None] for rows, root in zip(self.residuals, self.roots, strict=True)]
        squares = [np.einsum("ij,ij->i", rows, rows) for rows in self.residuals]
        self.radius = float(np.sqrt(max(values.max() for values in squares)))  # The length of the longest residual.
        self.cost = float(sum((values * own).sum() for values, own in zip(squares, self.weights, strict=True)))

        # The means and the cost in the data's own place and unit, which may overflow.
        with np.errstate(over="ignore", invalid="ignore"):
            self.means, self.plain_cost = (self._anchors + self._offsets) * self.unit, self.cost * self.unit * self.unit
            if not self.is_resolved:
                self._measure_unscaled(data, members)

    def _measure_unscaled(self, data: Array, members: list[Labels]) -> None:
        """Beside one far row, the squares of the others vanish in the common unit."""
        self.plain_cost = 0.0
        for cluster, own in enumerate(self.weights):
            anchor = data[members[cluster][own.argmax()]]
            rows = data[members[cluster]] - anchor
            offset = own @ rows / self.masses[cluster]
            self.means[cluster] = anchor + offset
            self.plain_cost += float(own @ np.square(rows - offset).sum(axis=1))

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
        """h_ab = 2 n_a n_b/(n_a + n_b) for every other b, where n is a cluster's weight."""
        return 2 / (1 / self.masses[cluster] + 1 / self.masses[self.others(cluster)])

    def margins(self, cluster: int) -> Array:
        """δ_ab(i) = ‖x_i − c_b‖² − ‖x_i − c_a‖², with a row for each other b and a column for each i in a."""
        separations = self.separations(cluster)
        margins = (2 * separations) @ self.residuals[cluster].T
        margins += np.square(separations).sum(axis=1, keepdims=True)
        return margins

    @cached_property
    def centres(self) -> Array:
        """The centres, measured from the mean of all rows."""
        centres = (self._anchors - self._anchors[0]) + self._offsets
        return centres - self.masses @ centres / self.total_mass

    @cached_property
    def centre_error(self) -> float:
        """The farthest that a computed centre can be from its cluster's true mean."""
        # One-dimensional sums are pairwise, so their own error grows with log n only.
        is_weighted = self.scaled is not self.residuals
        drift = max(
            np.linalg.norm([(column * own if is_weighted else column).sum() / mass for column in rows.T])
            for rows, own, mass in zip(self.residuals, self.weights, self.masses, strict=True)
        )
        return float(drift + 64 * EPSILON * self.radius)

    @cached_property
    def scatter(self) -> float:
        return self.cost + float(self.masses @ np.square(self.centres).sum(axis=1))

    @cached_property
    def within_gram(self) -> Array:
        """X̃ᵀX̃ for the residuals X̃."""
        return sum((rows.T @ rows for rows in self.scaled[1:]), self.scaled[0].T @ self.scaled[0])

    @cached_property
    def gram(self) -> Array:
        """XᵀX for the centred rows."""
        return self.within_gram + self.centres.T * self.masses @ self.centres

    @cached_property
    def principal_axes(self) -> tuple[Array, Array]:
        """The residuals' squared singular values, in falling order, and their axes as columns."""
        if self.n_features > self.n_samples:
            _, values, axes = interruptibly(partial(np.linalg.svd, full_matrices=False), np.vstack(self.scaled))
            return values**2, axes.T
        values, axes = interruptibly(np.linalg.eigh, self.within_gram)
        return values[::-1], axes[:, ::-1]

    def centred_rows(self) -> Array:
        """Times s."""
        rows = np.vstack([rows + centre for rows, centre in zip(self.residuals, self.centres, strict=True)])
        return rows * self.all_roots[:, None]

    @property
    def all_roots(self) -> Array:
        return np.concatenate(self.roots)
