"""Rows are assigned to fixed centres at the least cost within limits. The dual is an offset for each cluster.

At the optimum every row is with the centre that has the least squared distance plus offset.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks, totals_by
from core.runtime.budget import CALL, FLOP, ROW_VISIT, SLICE, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.sizes import transport
from core.sizes.limits import SLACK, Limits

_SCORE, _VISIT = 1e-9, 1.5e-9  # The work of labelling for one score, and of one entry that `augment` visits.
_MOST_STORED = 2**21  # Scores, unless the rows themselves take more. Beyond that they are computed as they are needed.
_MOST_QUEUED = 2**20  # Parcels in all queues together.
_WORTH_THREADS = 2**18  # Scores.
_CLEARANCE, _CLEARING_STEPS = 1e-6, 40  # The former is a share of the typical price of a move.


class Plan(NamedTuple):
    """A plan says where the rows went. Its first n parcels are the rows' own, and `rows` names each further one's row.

    The offsets end with that of a cluster whose limits do not bind.
    """

    clusters: Labels
    amounts: Array
    rows: Labels
    offsets: Array

    @property
    def labels(self) -> Labels:
        return self.clusters[: len(self.clusters) - len(self.rows)]


@dataclass(frozen=True)
class Assigner:
    """An assigner assigns the rows of a frame to centres, and counts the work."""

    rows: Any
    budget: Budget
    threads: Workers

    def assign(self, centres: Array, weights: Array, limits: Limits, offsets: Array, labels: Labels) -> Plan:
        """Return the cheapest plan in which rows may be split. The offsets and labels are a guess that saves time."""
        n_rows, n_clusters, offsets = len(weights), len(centres), offsets - offsets[-1]
        fields = np.empty((5, n_rows + n_clusters), np.intp)
        own = fields[transport.CLUSTER, :n_rows]
        own[:] = labels
        scores, floors = self._label(centres, offsets[:-1], own)
        parcels = transport.Parcels(
            fields, np.append(weights, np.zeros(n_clusters)), np.append(np.full(n_clusters, -1), n_rows)
        )
        transport.link(fields, parcels.heads)

        masses, low, high = totals_by(own, weights, n_clusters), limits.low, limits.high
        held = np.where(offsets[:-1] > 0, high, np.where(offsets[:-1] < 0, low, masses.clip(low, high)))
        excess, rooms = np.append(masses - held, held.sum() - masses.sum()), np.array([held - low, high - held])
        # Filling a queue takes a pass over a cluster, and keeping it sorted about the square of its length.
        depth = 1 << int(np.log2(max(min(np.sqrt(n_rows / n_clusters), _MOST_QUEUED / n_clusters**2), 1)))
        shape, is_done = (n_clusters, n_clusters, depth), False
        queues = transport.Queues(np.empty(shape), np.empty(shape, np.intp), np.zeros((*shape[:2], 2), np.int32))
        while not is_done:
            if (count := parcels.heads[-1]) + n_clusters > len(parcels.amounts):
                more = count - n_rows + 16 * n_clusters
                parcels = parcels._replace(
                    fields=np.pad(parcels.fields, ((0, 0), (0, more))), amounts=np.pad(parcels.amounts, (0, more))
                )
            state = scores, parcels, queues, floors, offsets, excess, rooms
            is_done, visits = transport.augment(*state, SLACK * masses.sum(), SLICE / _VISIT)
            self.budget.spend(_VISIT * visits + 8 * CALL)
        count = parcels.heads[-1]
        clusters, rows = parcels.fields[transport.CLUSTER, :count], parcels.fields[transport.ROW, n_rows:count]
        return Plan(np.maximum(clusters, 0), parcels.amounts[:count], rows.copy(), offsets)

    def measure(self, plan: Plan, centres: Array) -> tuple[float, Array]:
        """Return the plan's cost and its means. A cluster without weight keeps its centre."""
        rows, (clusters, amounts, further, _) = self.rows, plan
        self.budget.spend(self._measuring_work)
        if not sparse.issparse(rows):
            means = np.zeros(centres.shape)
            return _cost_and_means(rows, clusters, amounts, further, centres, means), means
        owners = np.append(np.arange(rows.shape[0]), further)
        sums = (sparse.csr_array((amounts, (clusters, owners)), (len(centres), rows.shape[0])) @ rows).toarray()
        means = np.divide(sums, sums[:, -1:], out=centres.copy(), where=sums[:, -1:] > 0)
        squares = np.square(rows.data) @ np.repeat(totals_by(owners, amounts), np.diff(rows.indptr))
        return max(float(squares - np.vdot(sums, means)), 0.0), means

    def step_work(self, n_clusters: int) -> float:
        """Estimate the work of assigning and measuring, when few rows change."""
        return self._pass_work(n_clusters) + self._measuring_work + 20 * CALL

    def margins(self, centres: Array, offsets: Array, labels: Labels) -> Array:
        """Return how much more each row would cost in its best other cluster, with the offsets counted."""
        margins, coefficients = np.empty(len(labels)), _coefficients(centres)
        for block in row_blocks(len(labels), len(centres)):
            scores, own = (
                self.rows[block] @ coefficients.T + offsets[:-1],
                (np.arange(len(labels[block])), labels[block]),
            )
            margins[block], scores[own] = -scores[own], np.inf
            margins[block] += scores.min(axis=1)
        self.budget.spend(4 * self._pass_work(len(centres)))
        return margins

    def cleared(self, centres: Array, offsets: Array, labels: Labels) -> Array:
        """Nudge optimal offsets off the rows that they leave exactly on a border, so that they give the labels back."""
        floors, offsets = self._label(centres, np.empty(0), labels)[1][:-1, :-1], offsets[:-1].copy()
        np.fill_diagonal(floors, np.inf)
        clearance = _CLEARANCE * np.median(np.abs(floors + floors.T).min(axis=1))
        for _ in range(_CLEARING_STEPS if np.isfinite(clearance) else 0):
            gaps = floors + offsets - offsets[:, None]
            if gaps.min() > clearance / _CLEARING_STEPS:
                break
            offsets += (gaps.min(axis=1).clip(0, clearance) - gaps.min(axis=0).clip(0, clearance)) / 3
        return np.append(offsets, 0)

    def _label(self, centres: Array, offsets: Array, labels: Labels) -> tuple[transport.Scores, Array]:
        """Update the labels in place, and return the scores and the floors."""
        rows, coefficients, (n_rows, n_clusters) = self.rows, _coefficients(centres), (len(labels), len(centres))
        is_sparse, blocks = sparse.issparse(rows), row_blocks(n_rows, 4 * n_clusters)
        is_stored = is_sparse or n_rows * n_clusters <= max(_MOST_STORED, rows.size)
        table, columns = np.empty((n_rows * is_stored, n_clusters)), np.ascontiguousarray(coefficients.T)

        def label(own: list[slice]) -> Array:
            floors = np.full((n_clusters + 1, n_clusters + 1), np.inf)
            for block in own:
                scores = (rows if len(blocks) == 1 else rows[block]) @ columns
                transport.label_rows(scores, offsets, labels[block], floors)
                if is_stored:
                    table[block] = scores
            return floors

        shares = [blocks[::2], blocks[1::2]] if n_rows * n_clusters >= _WORTH_THREADS else [blocks]
        floors = np.minimum.reduce(self.threads.map(label, shares))
        self.budget.spend(self._pass_work(n_clusters) / len(shares) + 5 * _SCORE * floors.size)
        return transport.Scores(*((table, np.empty((0, 0))) if is_stored else (rows, coefficients))), floors

    @property
    def _measuring_work(self) -> float:
        return 2 * CALL + 2 * TERM * self.rows.size + 12 * ROW_VISIT * self.rows.shape[0]

    def _pass_work(self, n_clusters: int) -> float:
        return (
            self.rows.shape[0] * _SCORE + self.rows.size * FLOP * (10 if sparse.issparse(self.rows) else 1)
        ) * n_clusters


@kernel
def _cost_and_means(
    rows: Array, clusters: Labels, amounts: Array, further: Labels, centres: Array, means: Array
) -> float:
    (n_rows, width), cost = rows.shape, 0.0
    for parcel in range(len(clusters)):
        row, total, amount = (
            rows[parcel if parcel < n_rows else further[parcel - n_rows]],
            means[clusters[parcel]],
            amounts[parcel],
        )
        for j in range(width):
            total[j] += amount * row[j]
    for k in range(len(means)):
        mass = means[k, width - 1]
        for j in range(width):
            means[k, j] = means[k, j] / mass if mass > 0 else centres[k, j]
    for parcel in range(len(clusters)):
        row, mean, square = rows[parcel if parcel < n_rows else further[parcel - n_rows]], means[clusters[parcel]], 0.0
        for j in range(width):
            square += (row[j] - mean[j]) * (row[j] - mean[j])
        cost += amounts[parcel] * square
    return cost


def _coefficients(centres: Array) -> Array:
    """Return what multiplies a frame's row to give its squared distance to each centre, less its squared length."""
    coefficients = -2 * centres
    coefficients[:, -1] = np.einsum("kj,kj->k", centres[:, :-1], centres[:, :-1])
    return coefficients
