"""An outcome holds what the command found, before it is printed or written."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from data_prep.readers import CLASSES, Features, moments, row_lengths
from riemeans.cli import advice
from riemeans.cli.sizes import Sizes

if TYPE_CHECKING:
    from core import Certificate, KChoice


@dataclass(frozen=True)
class Outcome:
    features: Features
    labels: np.ndarray  # For each row that was kept.
    centres: np.ndarray  # In the transformed columns.
    cost: float
    proof: "Certificate | None"  # None where rows were only given to saved centres.
    cluster_names: list[str] | None = None  # Where another tool's labels gave them.
    choice: "KChoice | None" = None  # The comparison of a range of K.
    is_confirmed: bool | None = None  # Whether a saved proof held, where one was checked.
    remarks: list[str] = field(default_factory=list)
    given_file_centres: np.ndarray | None = None  # Where a saved model gave them.
    limits: Sizes | None = None
    offsets: np.ndarray | None = None  # Added to the squared distances, where a search kept limits.
    free_cost: float | None = None  # The least that was found without the limits.

    @property
    def n_rows(self) -> int:
        """Return the number of rows in the file, including those that were left out."""
        return self.features.table.n_rows

    @property
    def warnings(self) -> list[str]:
        return [note for note in self.notes if note.startswith("Warning")]

    @property
    def notes(self) -> list[str]:
        return [*self.features.table.notes, *advice.notes(self.features), *self.remarks]

    @property
    def n_clusters(self) -> int:
        return len(self.centres)

    @cached_property
    def sizes(self) -> np.ndarray:
        """Count the rows of each cluster.

        After a search, clusters that stayed empty for lack of distinct rows are left out.
        """
        return np.bincount(self.labels, minlength=self.n_clusters if self.proof is None else 0)

    @cached_property
    def weights(self) -> np.ndarray | None:
        """Return the total weight of each cluster, or None if the rows have no weights."""
        weights = self.features.weights
        return None if weights is None else np.bincount(self.labels, weights, len(self.sizes))

    @cached_property
    def file_centres(self) -> np.ndarray:
        """Return the centres in the file's units.

        Normalising cannot be undone, so after it they are the means of the clusters' rows as they were before.
        """
        if self.given_file_centres is not None:
            return self.given_file_centres
        features, count = self.features, len(self.sizes)
        if features.lengths is None:
            return features.transform.invert(self.centres)
        weights = 1.0 if features.weights is None else features.weights
        sums = [np.bincount(self.labels, weights * column, count) for column in features.columns(normalized=False)]
        return padded(features.transform.invert(np.column_stack(sums) / self.masses[:, None]), self.n_clusters)

    @cached_property
    def file_mean(self) -> np.ndarray:
        """Return the centre of all rows, in the file's units."""
        features = self.features
        means = [np.average(column, weights=features.weights) for column in features.columns(normalized=False)]
        return features.transform.invert(np.array(means))

    @property
    def masses(self) -> np.ndarray:
        return self.sizes if self.weights is None else self.weights

    @cached_property
    def _columns(self) -> tuple[np.ndarray, np.ndarray]:
        origins, means, spreads = moments(self.features.columns(), self.features.weights)
        offsets = self.centres[: len(self.sizes)] - origins - means
        return np.divide(offsets, spreads, out=np.zeros_like(offsets), where=spreads > 0), spreads

    @property
    def contrasts(self) -> np.ndarray:
        """Return how many standard deviations each centre lies from the overall mean, in each column."""
        return self._columns[0]

    @property
    def spreads(self) -> np.ndarray:
        """Return the standard deviation of each column."""
        return self._columns[1]

    @cached_property
    def decisive_shares(self) -> np.ndarray:
        """Return each column's share of the squared distances between the centres, or zeros if there are none."""
        between = self.masses @ np.square(self.contrasts) * np.square(self.spreads / (self.spreads.max() or 1.0))
        return between / between.sum() if np.count_nonzero(self.sizes) > 1 and between.any() else 0 * between

    @cached_property
    def variance_explained(self) -> float | None:
        """Return the share of the variance that the clusters explain.

        It is None if there is no variance, or if the rows were only assigned to saved centres.
        """
        if self.proof is None or not (unit := self.spreads.max()):
            return None
        shares = np.square(self.spreads / unit)
        return float(np.clip(self.masses @ np.square(self.contrasts) @ shares / self.masses.sum() / shares.sum(), 0, 1))

    @cached_property
    def distances(self) -> np.ndarray:
        """Return the distance from each row to its own centre."""
        pieces = self.features.pieces()
        return np.concatenate([row_lengths(piece - self.centres[self.labels[rows]]) for rows, piece in pieces])

    @cached_property
    def cross_table(self) -> tuple[list[str], np.ndarray] | None:
        """Return the names of the known classes and each cluster's count of each, or None if there are no classes."""
        index = next((index for index, reason in self.features.left_out.items() if reason == CLASSES), None)
        if index is None:
            return None
        cells = np.array(self.features.table.categories(index, allow_missing=True), dtype=object)[self.features.is_kept]
        classes, names = numbered(cells)
        counts = np.bincount(self.labels * len(names) + classes, minlength=len(self.sizes) * len(names))
        return [name or "(missing)" for name in names], counts.reshape(len(self.sizes), -1)

    def telling_columns(self, count: int) -> list[int]:
        """List the places of the `count` columns whose variance the clusters explain most, in the file's order."""
        if self.centres.shape[1] <= count:
            return list(range(self.centres.shape[1]))
        explained = self.masses @ np.square(self.contrasts)
        return sorted(np.argsort(-explained, kind="stable")[:count].tolist())

    def cluster_title(self, cluster: int) -> str:
        name = self.cluster_names[cluster] if self.cluster_names else str(cluster)
        return name if name == str(cluster) else f"{cluster} ({name})"


def numbered(classes: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Number labels or classes in the natural order of their names, and return the numbers and those names."""
    names = sorted(set(classes))
    with suppress(ValueError):
        names = sorted(names, key=float)
    numbers = {name: number for number, name in enumerate(names)}
    return np.fromiter(map(numbers.get, classes), np.intp, len(classes)), names


def padded(centres: np.ndarray, count: int) -> np.ndarray:
    """Repeat the last centre until there are this many, as a search does when there are too few distinct rows."""
    return np.pad(centres, ((0, max(count - len(centres), 0)), (0, 0)), mode="edge")
