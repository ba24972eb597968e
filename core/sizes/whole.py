"""A plan that splits rows becomes a partition of whole rows within the limits.

With unequal weights, even finding such a partition is NP-hard, so a breach may be left.
"""

from dataclasses import replace

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.sizes.assignment import Assigner, Plan, Step
from core.sizes.exchanges import exchanged
from core.sizes.limits import SLACK, Limits
from core.sizes.packing import packed, placed

_MOST_ROUNDS = 12  # Of pinning. Each leaves about half as many clusters in breach.


def made_whole(assigner: Assigner, centres: Array, plan: Plan, may_pack: bool = True, are_fixed: bool = False) -> Step:
    """Return the better of a greedy and a gradual rounding, after exchanges. If both fail, it may take any packing.

    The greedy one is the better for many small clusters, and the gradual one for large clusters with little slack.
    """
    weights, limits = assigner.weights, assigner.limits

    def improved(labels: Labels) -> Step:
        step = assigner.whole(labels, centres, plan.offsets)
        if assigner.is_late and limits.are_kept(labels, weights):
            return step
        return min(exchanged(assigner, step, centres if are_fixed else None), step, key=rank)

    def rank(step: Step) -> tuple[float, float]:
        drift = weights @ np.square(step.centres - centres).sum(axis=1)[step.plan.labels] if are_fixed else 0.0
        return limits.breach(step.plan.labels, weights), step.cost + drift

    best = improved(placed(assigner, centres, plan.offsets, _pin(plan, weights, limits, np.full(len(weights), -1))[0]))
    if not assigner.is_late:
        best = min(best, improved(_rounded(assigner, centres, plan)), key=rank)
    if may_pack and not limits.are_kept(best.plan.labels, weights):
        best = min(best, improved(packed(weights, limits)), key=rank)
    return best


def no_packing(remedy: str = "") -> ValueError:
    return ValueError(
        "The search found no way to fit these weights into the limits without splitting a row, though one may exist. "
        f"Allow more room between the limits{remedy}."
    )


def _rounded(assigner: Assigner, centres: Array, plan: Plan) -> Labels:
    """Round a plan to whole rows, and return the labels that breach the limits least.

    Each round pins the split rows, narrows the limits that this breaks, and assigns the other rows again.
    """
    weights, limits, n_clusters = assigner.weights, assigner.limits, len(centres)
    spares = np.maximum([weights.sum() - limits.low.sum(), limits.high.sum() - weights.sum()], 0)
    pins = np.full(len(weights), -1)
    margins = np.zeros((2, n_clusters))
    best, least = plan.labels, np.inf
    for _ in range(_MOST_ROUNDS):
        labels, pinned = _pin(plan, weights, limits, pins)
        breaches = limits.breaches(totals_by(labels, weights, n_clusters))
        if np.abs(breaches).sum() < least:
            best, least = labels, np.abs(breaches).sum()
        if not least or not plan.is_complete or (pins >= 0).all():
            break
        margins = np.minimum(margins + 2 * np.maximum([-breaches, breaches], 0), (limits.high - limits.low) / 2)
        for margin, spare in zip(margins, spares, strict=True):
            margin *= min(spare / (margin.sum() or 1), 1)
        left = Limits(*np.maximum([limits.low + margins[0], limits.high - margins[1]] - pinned, 0))
        plan = replace(assigner, weights=weights * (pins < 0), limits=left).assign(centres, plan.offsets, labels)
    return best


def _pin(plan: Plan, weights: Array, limits: Limits, pins: Labels) -> tuple[Labels, Array]:
    """Pin each split row, heaviest first, where most of it is and it fits. Return all labels and the pinned totals."""
    n_rows, n_clusters = len(weights), len(limits.low)
    labels = np.where(pins < 0, plan.labels, pins)
    rows = np.unique(plan.rows)
    pinned = totals_by(pins[pins >= 0], weights[pins >= 0], n_clusters)
    for row in rows[np.argsort(-weights[rows], kind="stable")]:
        parcels = np.append(row, n_rows + np.flatnonzero(plan.rows == row))
        shares = totals_by(plan.clusters[parcels], plan.amounts[parcels], n_clusters)
        room = limits.high * (1 + SLACK) - pinned
        labels[row] = np.lexsort((room, shares, room >= weights[row]))[-1]
        if shares[labels[row]] < shares.sum():
            pins[row] = labels[row]
            pinned[labels[row]] += weights[row]
    return labels, pinned
