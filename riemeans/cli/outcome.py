"""An outcome holds what the command found, before it is printed or written."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from data_prep.readers.selection.features import CLASSES, Features
from data_prep.readers.selection.transform import moments, row_lengths
from riemeans import globe
from riemeans.cli import advice
from riemeans.cli.geographic import Places
from riemeans.cli.size_limits import Limits

if TYPE_CHECKING:
    from core import Certificate, KChoice

_MOST_RESAMPLED_CLUSTERS = 200
_MOST_SCORED_ROWS = 20_000  # Several times as many as the silhouettes and the stabilities draw from them.


class CrossTable(NamedTuple):
    title: str  # Of the column of known classes.
    names: list[str]
    counts: np.ndarray  # Of each cluster's rows in each class.


@dataclass(frozen=True)
class Loading:
    """New rows add to the loads that a saved model's clusters already have."""

    earlier: np.ndarray
    limits: Limits  # On the earlier and the new loads together.
    is_filled: bool = False  # Whether the new rows were placed so as to keep them.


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
    limits: Limits = field(default_factory=Limits)
    offsets: np.ndarray | None = None  # Added to the squared distances, where a search kept limits.
    free_cost: float | None = None  # The least that was found without the limits.
    loading: Loading | None = None

    @property
    def notes(self) -> list[str]:
        return [*self.features.table.notes, *advice.notes(self.features), *self.remarks]

    @property
    def n_clusters(self) -> int:
        return len(self.centres)

    @property
    def is_geographic(self) -> bool:
        return isinstance(self.features, Places)

    @cached_property
    def sizes(self) -> np.ndarray:
        """Count each cluster's rows. After a search, those that stayed empty for lack of distinct rows are left out."""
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
        if self.is_geographic:
            return globe.degrees_of(self.centres)
        features, count = self.features, len(self.sizes)
        if features.lengths is None:
            return features.transform.invert(self.centres)
        weights = features.row_weights
        sums = [np.bincount(self.labels, weights * column, count) for column in features.columns(normalized=False)]
        return padded(features.transform.invert(np.column_stack(sums) / self.masses[:, None]), self.n_clusters)

    @cached_property
    def file_mean(self) -> np.ndarray:
        """Return the centre of all rows, in the file's units."""
        features = self.features
        if isinstance(features, Places):
            return globe.degrees_of(features.middle[None])[0]
        means = [np.average(column, weights=features.weights) for column in features.columns(normalized=False)]
        return features.transform.invert(np.array(means))

    @property
    def masses(self) -> np.ndarray:
        return self.sizes if self.weights is None else self.weights

    @property
    def loads(self) -> np.ndarray:
        """Return each cluster's rows or total weight, with any that a saved model had given it before."""
        return self.masses if self.loading is None else self.masses + self.loading.earlier

    @property
    def overloaded(self) -> np.ndarray:
        """List the clusters that are above a saved model's limits."""
        return np.flatnonzero([] if self.loading is None else self.loading.limits.breaches(self.loads) > 0)

    @cached_property
    def _moments(self) -> np.ndarray:
        return moments(self.features.columns(), self.features.weights)

    @property
    def spreads(self) -> np.ndarray:
        """Return the standard deviation of each column."""
        return self._moments[2]

    @cached_property
    def contrasts(self) -> np.ndarray:
        """Return how many standard deviations each centre lies from the overall mean, in each column."""
        origins, means, spreads = self._moments
        centres = self.features.flattened(self.centres) if isinstance(self.features, Places) else self.centres
        offsets = centres[: len(self.sizes)] - origins - means
        return np.divide(offsets, spreads, out=np.zeros_like(offsets), where=spreads > 0)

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
        if isinstance(self.features, Places):
            between = self.masses @ np.square(self.centres[: len(self.sizes)] - self.features.middle).sum(axis=1)
            return float(between / (between + self.cost))
        shares = np.square(self.spreads / unit)
        return float(np.clip(self.masses @ np.square(self.contrasts) @ shares / self.masses.sum() / shares.sum(), 0, 1))

    @cached_property
    def distances(self) -> np.ndarray:
        """Return the distance from each row to its own centre. That of a place is along the surface, in km."""
        pairs = ((piece, self.centres[self.labels[rows]]) for rows, piece in self.features.pieces())
        if self.is_geographic:
            return np.concatenate([globe.surface_distances(piece, centres) for piece, centres in pairs])
        return np.concatenate([row_lengths(piece - centres) for piece, centres in pairs])

    @cached_property
    def cross_table(self) -> CrossTable | None:
        index = next((index for index, reason in self.features.left_out.items() if reason == CLASSES), None)
        if index is None:
            return None
        cells = np.array(self.features.table.categories(index, allow_missing=True), dtype=object)[self.features.is_kept]
        classes, names = numbered(cells)
        counts = np.bincount(self.labels * len(names) + classes, minlength=len(self.sizes) * len(names))
        title = self.features.table.column(index).title
        return CrossTable(title, [name or "(missing)" for name in names], counts.reshape(len(self.sizes), -1))

    @cached_property
    def scores(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each cluster's silhouette and stability, or NaN where one cannot be measured. This takes a second."""
        from core.internal import cluster_scores

        weights, count = self.features.row_weights, len(self.sizes)
        rows = np.flatnonzero(weights)
        if len(rows) > _MOST_SCORED_ROWS:
            rows = np.sort(np.random.default_rng(0).choice(rows, _MOST_SCORED_ROWS, replace=False))
        known = None if self.choice is None else self.choice.best.support
        # The resamples are clustered without limits, so they say nothing of clusters within limits.
        resamples = known is None and self.proof is not None and not self.limits and count <= _MOST_RESAMPLED_CLUSTERS
        scored = self.features.take(rows), weights[rows], self.labels[rows]
        silhouettes, stabilities = cluster_scores(*scored, count, resamples)
        if known is not None:
            stabilities = np.pad(known.stabilities, (0, count - len(known.stabilities)), constant_values=np.nan)
        return silhouettes, stabilities

    @property
    def mean_silhouette(self) -> float:
        if self.choice is not None:
            return self.choice.best.silhouette
        silhouettes = self.scores[0]
        is_scored = ~np.isnan(silhouettes)
        return float(np.average(silhouettes[is_scored], weights=self.masses[is_scored])) if is_scored.any() else np.nan

    def telling_columns(self, count: int) -> list[int]:
        """List the places of the `count` columns whose variance the clusters explain most, in the file's order."""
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
