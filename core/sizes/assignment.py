"""Rows are assigned to fixed centres at the least cost within limits. The dual is an offset for each cluster.

At the optimum every row is with the centre that has the least squared distance plus offset.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks, totals_by, unit_of
from core.runtime.budget import CALL, FLOP, SLICE, TERM, Budget
from core.runtime.jit import kernel, read_only
from core.runtime.threads import Workers
from core.sizes import transport
from core.sizes.limits import Limits

_UNITS = 2**12  # The mean row has about so many. A power of two keeps whole weights exact.
_SCORE, _VISIT = 1e-9, 1.5e-9  # The work of labelling for one score, and of one entry that `augment` visits.
_ROW = 2.4e-8  # The work of all scalar passes over a row in one step.
_MOST_STORED = 2**21  # Scores, unless the rows themselves take more. Beyond that they are computed as they are needed.
_MOST_QUEUED = 2**20  # Parcels in all queues together.
_WORTH_THREADS = 2**18  # Scores.
_FAR_OFF = 4  # Times √(nK) misplaced rows. The offsets of a quarter of the rows misplace about a sixth of that.
_CLEARANCE, _CLEARING_STEPS = 1e-6, 40  # The former is a share of the typical price of a move.


class Plan(NamedTuple):
    """A plan says where the rows went. Its first n parcels are the rows' own, and `rows` names each further one's row.

    The offsets end with that of a cluster whose limits do not bind.
    """

    clusters: Labels
    amounts: Array
    rows: Labels
    offsets: Array
    is_complete: bool = True  # Otherwise the budget ran out before the limits were met.

    @property
    def labels(self) -> Labels:
        return self.clusters[: len(self.clusters) - len(self.rows)]


class Step(NamedTuple):
    """This is a plan with its means as centres, and with its cost in all and for each parcel."""

    plan: Plan
    sites: Array  # The centres that the plan's offsets belong to.
    centres: Array
    cost: float
    costs: Array
    is_settled: bool = False  # Whether the plan is also the cheapest one for these centres.


@dataclass
class Assigner:
    """An assigner assigns weighted rows to centres within limits, and counts the work.

    The rows are doubles, dense or sparse. They lie around the origin, so that products give their distances.
    """

    rows: Any
    weights: Array
    limits: Limits
    budget: Budget
    threads: Workers

    @property
    def is_late(self) -> bool:
        """Tell whether the time that is left is too short for an assignment."""
        setup_work = self._pass_work + _ROW * (len(self.weights) + len(self.limits.low) ** 2)
        return self.budget.is_late or self.budget.work_in_time < setup_work

    def assign(self, centres: Array, offsets: Array, labels: Labels) -> Plan:
        """Return the cheapest plan in which rows may be split. The offsets and labels are a guess that saves time."""
        if self.is_late:
            return Plan(labels, self.weights, labels[:0], offsets, is_complete=False)
        n_rows, n_clusters = len(labels), len(centres)
        units = self._in_units[0]
        labels = labels.copy()
        offsets = offsets - offsets[-1]
        scores, floors = self._label(centres, offsets[:-1], labels)
        nodes = self._nodes(labels, offsets)
        n_misplaced = nodes.excess.clip(0).sum() / units.mean()
        if n_misplaced > _FAR_OFF * np.sqrt(n_rows * n_clusters) and not self.is_late:
            offsets = self._offsets_of_a_quarter(centres, offsets, labels)
            scores, floors = self._label(centres, offsets[:-1], labels)
            nodes = self._nodes(labels, offsets)
        parcels = self._transport(scores, labels, nodes, floors)

        count = parcels.heads[-1]
        clusters, rows = parcels.fields[[transport.CLUSTER, transport.ROW], :count]
        amounts = parcels.amounts[:count] / np.maximum(units, 1)[rows] * self.weights[rows]
        is_complete = not nodes.excess.any()
        return Plan(np.maximum(clusters, 0), amounts, rows[n_rows:].copy(), offsets - offsets[-1], is_complete)

    def measure(self, plan: Plan, centres: Array) -> Step:
        """Return the plan with its means and costs. A cluster without weight keeps its centre."""
        rows, clusters, amounts, means = self.rows, plan.clusters, plan.amounts, centres.copy()
        self.budget.spend(2 * CALL + 2 * TERM * rows.size + _ROW * len(clusters))
        if sparse.issparse(rows):
            costs = _sparse_costs_and_means(rows, clusters, amounts, plan.rows, means)
        else:
            costs = _costs_and_means(read_only(rows), clusters, read_only(amounts), plan.rows, means)
        return Step(plan, centres, means, float(costs.sum()), costs)

    def whole(self, labels: Labels, centres: Array, offsets: Array) -> Step:
        """Measure a partition of whole rows, which keeps these offsets."""
        return self.measure(Plan(labels, self.weights, labels[:0], offsets), centres)

    def scores(self, centres: Array, offsets: Array) -> transport.Scores:
        """Return each row's squared distance to each centre plus its offset, less the row's squared length."""
        constants = np.square(centres).sum(axis=1) + offsets[:-1]
        if sparse.issparse(self.rows):
            return transport.Scores(read_only(self.rows @ (-2 * centres.T)), np.empty((0, 0)), constants)
        return transport.Scores(read_only(self.rows), -2 * centres, constants)

    def margins(self, centres: Array, offsets: Array, labels: Labels) -> Array:
        """Return how much more each row would cost in its best other cluster, with the offsets counted."""
        margins = np.empty(len(labels))
        constants = np.square(centres).sum(axis=1) + offsets[:-1]
        for block in row_blocks(len(labels), len(centres)):
            scores = self.rows[block] @ (-2 * centres.T) + constants
            own = np.arange(len(scores)), labels[block]
            margins[block], scores[own] = -scores[own], np.inf
            margins[block] += scores.min(axis=1)
        self.budget.spend(4 * self._pass_work)
        return margins

    def cleared(self, centres: Array, offsets: Array, labels: Labels) -> Array:
        """Nudge optimal offsets off the rows that they leave exactly on a border, so that they give the labels back."""
        floors = self._label(centres, None, labels)[1][:-1, :-1]
        offsets = offsets[:-1].copy()
        np.fill_diagonal(floors, np.inf)
        clearance = _CLEARANCE * np.median(np.abs(floors + floors.T).min(axis=1))
        for _ in range(_CLEARING_STEPS if np.isfinite(clearance) else 0):
            gaps = floors + offsets - offsets[:, None]
            if gaps.min() > clearance / _CLEARING_STEPS or self.is_late:
                break
            offsets += (gaps.min(axis=1).clip(0, clearance) - gaps.min(axis=0).clip(0, clearance)) / 3
        return np.append(offsets, 0)

    @cached_property
    def _in_units(self) -> tuple[Array, Limits]:
        """Return the weights, of which any but zero gets a unit, and the widened limits, in whole units."""
        units = np.maximum(np.rint(self.weights / unit_of(self.weights.mean()) * _UNITS), self.weights > 0)
        limits = self.limits.in_unit(self.weights.sum() / units.sum())
        return units, Limits(np.floor(limits.low), np.ceil(limits.high))

    def _nodes(self, labels: Labels, offsets: Array) -> transport.Nodes:
        """Return the excess that these labels leave. A cluster with an offset is held to the limit that binds."""
        units, limits = self._in_units
        masses, low, high = totals_by(labels, units, len(limits.low)), limits.low, limits.high
        held = np.where(offsets[:-1] > 0, high, np.where(offsets[:-1] < 0, low, masses.clip(low, high)))
        excess = np.append(masses - held, held.sum() - masses.sum())
        return transport.Nodes(offsets, excess, np.array([held - low, high - held]))

    def _offsets_of_a_quarter(self, centres: Array, offsets: Array, labels: Labels) -> Array:
        """Return the offsets that suit a sample with the heaviest row, which leave few rows to move path by path."""
        is_drawn = np.random.default_rng(0).random(len(labels)) < 1 / 4
        is_drawn[self.weights.argmax()] = True
        weights = self.weights[is_drawn]
        limits = self.limits.in_unit(self.weights.sum() / weights.sum())
        quarter = Assigner(self.rows[is_drawn], weights, limits, self.budget.part(np.inf, 1 / 2), self.threads)
        return quarter.assign(centres, offsets, labels[is_drawn]).offsets

    def _transport(
        self, scores: transport.Scores, labels: Labels, nodes: transport.Nodes, floors: Array
    ) -> transport.Parcels:
        """Move parcels until no node has an excess, or the budget is spent."""
        n_rows = len(labels)
        n_clusters = len(floors) - 1
        fields = np.empty((5, n_rows + 2 * n_clusters), np.intp)
        fields[transport.CLUSTER, :n_rows] = labels
        amounts = np.append(self._in_units[0], np.zeros(2 * n_clusters))
        parcels = transport.Parcels(fields, amounts, np.append(np.full(n_clusters, -1), n_rows))
        transport.link(parcels)

        # Filling a queue takes a pass over a cluster, and keeping it sorted about the square of its length.
        depth = 1 << int(np.log2(max(min(np.sqrt(n_rows / n_clusters), _MOST_QUEUED / n_clusters**2), 1)))
        pairs = n_clusters, n_clusters
        queues = np.empty((*pairs, depth)), np.empty((*pairs, depth), np.int32), np.zeros((*pairs, 2), np.int32)
        edges = transport.Edges(floors, np.full(pairs, -1, np.int32), *queues)
        while True:
            work = min(SLICE, max(self.budget.work_in_time / 2, CALL))
            has_ended, visits = transport.augment(scores, parcels, nodes, edges, work / _VISIT)
            self.budget.spend(_VISIT * visits + 8 * CALL)
            if has_ended or self.budget.is_spent:
                return parcels
            if (count := parcels.heads[-1]) + n_clusters > len(parcels.amounts):
                more = count - n_rows + 16 * n_clusters
                fields, amounts = np.pad(parcels.fields, ((0, 0), (0, more))), np.pad(parcels.amounts, (0, more))
                parcels = transport.Parcels(fields, amounts, parcels.heads)

    def _label(self, centres: Array, offsets: Array | None, labels: Labels) -> tuple[transport.Scores, Array]:
        """Update the labels in place if there are offsets, and return the scores and the floors."""
        rows = self.rows
        n_rows, n_clusters = len(labels), len(centres)
        columns = np.ascontiguousarray(-2 * centres.T)
        constants = np.square(centres).sum(axis=1)
        shifts = np.empty(0) if offsets is None else constants + offsets
        blocks = row_blocks(n_rows, 4 * n_clusters)
        is_stored = sparse.issparse(rows) or n_rows * n_clusters <= max(_MOST_STORED, rows.size)
        table = np.empty((n_rows * is_stored, n_clusters))

        def label(own: list[slice]) -> Array:
            floors = np.full((n_clusters + 1, n_clusters + 1), np.inf)
            for block in own:
                products = (rows if len(blocks) == 1 else rows[block]) @ columns
                transport.label_rows(products, shifts, labels[block], floors)
                if is_stored:
                    table[block] = products
            return floors

        shares = [blocks[::2], blocks[1::2]] if n_rows * n_clusters >= _WORTH_THREADS else [blocks]
        floors = reduce(np.minimum, self.threads.map(label, shares))
        floors[:-1, :-1] += constants - constants[:, None]
        self.budget.spend(self._pass_work / len(shares) + 5 * _SCORE * floors.size)
        factors, coefficients = (table, np.empty((0, 0))) if is_stored else (rows, -2 * centres)
        return transport.Scores(read_only(factors), coefficients, constants), floors

    @property
    def _pass_work(self) -> float:
        product_work = self.rows.size * FLOP * (10 if sparse.issparse(self.rows) else 1)
        return (len(self.weights) * _SCORE + product_work) * len(self.limits.low)


def row_work(row_length: float, n_clusters: int) -> float:
    """Estimate the work of assigning and measuring for one dense row, when few rows change."""
    return (_SCORE + row_length * FLOP) * n_clusters + 2 * TERM * row_length + _ROW


def _sparse_costs_and_means(rows: Any, clusters: Labels, amounts: Array, further: Labels, means: Array) -> Array:
    rows = sparse.vstack([rows, rows[further]], format="csr") if len(further) else rows
    parcels = np.arange(len(clusters))
    masses = totals_by(clusters, amounts, len(means))[:, None]
    members = sparse.csr_array((amounts, (clusters, parcels)), (len(means), len(parcels)))
    np.divide((members @ rows).toarray(), masses, out=means, where=masses > 0)
    owners = np.repeat(parcels, np.diff(rows.indptr))
    terms = rows.data * (rows.data - 2 * means[clusters[owners], rows.indices])  # ‖x − c‖² = Σ x(x − 2c) + ‖c‖²
    return amounts * np.maximum(totals_by(owners, terms, len(parcels)) + np.square(means).sum(axis=1)[clusters], 0)


@kernel
def _costs_and_means(rows: Array, clusters: Labels, amounts: Array, further: Labels, means: Array) -> Array:
    """Return the cost of each parcel, and overwrite the mean of each cluster that has any weight."""
    n_rows, n_features = rows.shape
    sums, masses, costs = np.zeros(means.shape), np.zeros(len(means)), np.empty(len(clusters))
    for parcel, k in enumerate(clusters):
        row = parcel if parcel < n_rows else further[parcel - n_rows]
        masses[k] += amounts[parcel]
        for j in range(n_features):
            sums[k, j] += amounts[parcel] * rows[row, j]
    for k in range(len(means)):
        for j in range(n_features if masses[k] else 0):
            means[k, j] = sums[k, j] / masses[k]
    for parcel, k in enumerate(clusters):
        row, square = parcel if parcel < n_rows else further[parcel - n_rows], 0.0
        for j in range(n_features):
            square += (rows[row, j] - means[k, j]) * (rows[row, j] - means[k, j])
        costs[parcel] = amounts[parcel] * square
    return costs
