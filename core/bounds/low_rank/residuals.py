"""A dense partition is held as residuals and centres, the form in which the low-rank bound's roundoff stays small."""

from functools import cached_property, partial

import numpy as np

from core.rows.arrays import EPSILON, Array, Labels
from core.rows.partition import Partition
from core.runtime.jit import strict_kernel
from core.runtime.threads import interruptibly

MAX_GRAM_ORDER = 6000
"""The residuals' principal axes come from their smaller Gram matrix. They are not sought beyond this order."""

MAX_ORDER = 3000
"""No bound solves an eigenvalue problem beyond this order for the factors, or for rows in chunks."""

EIGEN_FLOP = 4e-10
"""The work of an eigenvalue problem is this times the cube of its order."""


class Residuals:
    """The rows are grouped by cluster and measured from its centre, in the partition's unit.

    With s = √w, `scaled` holds the residuals times s, and s takes the place of the vector of ones.
    """

    def __init__(self, partition: Partition) -> None:
        self._partition = partition
        self.n_samples, self.n_features = partition.data.shape
        self.n_clusters, self.sizes, self.masses = partition.n_clusters, partition.sizes, partition.masses
        self.cost, self.scatter, self.centres = partition.cost, partition.scatter, partition.centres
        self.total_mass = float(self.masses.sum())
        order = np.argsort(partition.labels.astype(np.min_scalar_type(self.n_clusters)), kind="stable")
        self.residuals: list[Array] = []
        self.weights: list[Array] = []
        longest = 0.0
        for cluster, members in enumerate(np.split(order, np.cumsum(self.sizes)[:-1])):
            rows = partition.data.take(members, axis=0).astype(np.float64, copy=False)
            longest = max(
                longest, _measure(rows, partition.anchors[cluster], partition.offsets[cluster], partition.unit)
            )
            self.residuals.append(rows)
            self.weights.append(partition.weights[members])
        self.radius = float(np.sqrt(longest))  # The length of the longest residual.
        self.roots, self.scaled = self.weights, self.residuals
        if (partition.weights != 1).any():
            self.roots = [np.sqrt(own) for own in self.weights]
            self.scaled = [rows * root[:, None] for rows, root in zip(self.residuals, self.roots, strict=True)]

    def sample(self, count: int) -> "Residuals | None":
        """Return about this many evenly spaced rows, unless they miss a cluster."""
        whole, rows = self._partition, slice(None, None, max(self.n_samples // count, 1))
        if not np.bincount(whole.labels[rows], minlength=self.n_clusters).all():
            return None
        part = Partition(*(np.ascontiguousarray(values[rows]) for values in (whole.data, whole.labels, whole.weights)))
        return Residuals(part) if part.is_resolved else None

    def others(self, cluster: int) -> Labels:
        return np.delete(np.arange(self.n_clusters), cluster)

    def separations(self, cluster: int) -> Array:
        """Return c_a − c_b for a = `cluster` and every other b."""
        return -self._partition.centres_from(cluster)[self.others(cluster)]

    def harmonic_sizes(self, cluster: int) -> Array:
        """Return h_ab = 2 n_a n_b/(n_a + n_b) for every other b, where n is a cluster's weight."""
        return 2 / (1 / self.masses[cluster] + 1 / self.masses[self.others(cluster)])

    def margins(self, cluster: int) -> Array:
        """Return δ_ab(i) = ‖x_i − c_b‖² − ‖x_i − c_a‖², with a row for each other b and a column for each i in a."""
        separations = self.separations(cluster)
        margins = (2 * separations) @ self.residuals[cluster].T
        margins += np.square(separations).sum(axis=1, keepdims=True)
        return margins

    @property
    def centre_error(self) -> float:
        """Return the farthest that a computed centre can be from its cluster's true mean."""
        return 64 * EPSILON * self.radius

    @cached_property
    def within_gram(self) -> Array:
        """Return X̃ᵀX̃ for the residuals X̃."""
        return sum((rows.T @ rows for rows in self.scaled[1:]), self.scaled[0].T @ self.scaled[0])

    @cached_property
    def gram(self) -> Array:
        """Return XᵀX for the centred rows."""
        return self.within_gram + self.centres.T * self.masses @ self.centres

    @cached_property
    def principal_axes(self) -> tuple[Array, Array]:
        """Return the residuals' squared singular values, in falling order, and their axes as columns."""
        if self.n_features > self.n_samples:
            _, values, axes = interruptibly(partial(np.linalg.svd, full_matrices=False), np.vstack(self.scaled))
            return values**2, axes.T
        values, axes = interruptibly(np.linalg.eigh, self.within_gram)
        return values[::-1], axes[:, ::-1]

    def centred_rows(self) -> Array:
        """Return the rows measured from their mean, times s."""
        rows = np.vstack([rows + centre for rows, centre in zip(self.residuals, self.centres, strict=True)])
        return rows * self.all_roots[:, None]

    @property
    def all_roots(self) -> Array:
        return np.concatenate(self.roots)


@strict_kernel
def _measure(rows: Array, anchor: Array, offset: Array, unit: float) -> float:
    """Turn rows into residuals in place, and return the largest squared length."""
    longest = 0.0
    for i in range(len(rows)):
        squared = 0.0
        for j in range(len(anchor)):
            rows[i, j] = residual = (rows[i, j] - anchor[j]) / unit - offset[j]
            squared += residual * residual
        longest = squared if squared > longest else longest
    return longest
