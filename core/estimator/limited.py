"""Under size limits, `fit` searches without them, then searches within them, and then bounds the result."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from core.bounds.limited import bounded_within
from core.bounds.subject import Subject
from core.estimator.fitting import Fit, Fitted
from core.estimator.searching import Found, Init
from core.estimator.settings import Settings
from core.rows.arrays import Array
from core.rows.conversion import shifted
from core.rows.sample import Sample
from core.rows.source import Source
from core.runtime.budget import Budget
from core.sizes.frame import check_room
from core.sizes.limits import Limits
from core.sizes.new_rows import nearest_with_offsets
from core.sizes.search import matched, search_within

_FREE_TIME_SHARE = 0.25  # Of `max_time`, for the search without limits.
_NARROW = 0.1  # Of the mean size. Limits that leave less play are seldom kept by chance.
_HASTY_SHARE = 0.1  # Of the work on either search, where no bound is sought that would take longer than both.


class LimitedFit(NamedTuple):
    """This holds the partition within the limits, its clusters' offsets, and the least cost seen without limits."""

    fitted: Fitted
    offsets: Array
    free_cost: float


def held_rows(source: Source, n_clusters: int) -> Sample:
    """Return all rows, with equal ones kept apart since they may have to part, or refuse if memory is short."""
    is_sparse = not source.table and sparse.issparse(source.held[1])
    check_room(source.shape, n_clusters, source.held[1] if is_sparse else None)
    return source.whole()


def fit_within(
    fit: Fit,
    sample: Sample,
    limits: Limits,
    settings: Settings,
    starts: Callable[[Sample], Init],
    are_numbered: bool,
    budget: Budget,
) -> LimitedFit:
    """Cluster the rows within the size limits, and bound the result.

    `are_numbered` says that the starts are the user's centres, each of which is meant for its own limits.
    """
    limits, weights = limits.in_unit(sample.weight_unit), sample.weights
    share, total = _HASTY_SHARE if settings.tol >= 1 else 1.0, weights.sum()
    is_narrow = min(limits.high.sum() - total, total - limits.low.sum()) < _NARROW * total
    free_settings = replace(settings, tol=1, certificate="linear")
    if is_narrow and share < 1:  # Then it gives only a start.
        free_settings = replace(free_settings, n_starts=settings.n_starts or 1, search_share=share)
    free = fit.run(free_settings, starts, budget.part(np.inf, _FREE_TIME_SHARE))
    labels = sample.gather(free.labels).astype(np.intp)
    labels = free_labels = labels if are_numbered else matched(labels, weights, limits)
    offsets = np.zeros(settings.n_clusters)
    if not limits.are_kept(labels, weights):
        part = budget.part(
            np.inf, settings.search_time_share(len(sample.weights), sample.row_length, budget.work_in_time)
        )
        labels, offsets = search_within(
            sample.data, weights, labels, limits, settings.effort, share, fit.rng, part, fit.report
        )
    found = Subject(sample, labels)
    fit.report(f"within the limits: cost {found.cost:.10g}")

    full_effort = settings.effort * (settings.certificate != "linear")
    subject, bound = bounded_within(
        found, limits, fit.allowance(settings), settings.tol, full_effort, settings.long_steps, budget, free_labels
    )
    offsets = offsets if subject is found else np.zeros_like(offsets)  # The bounds offer only free local minima.
    proof, means = subject.certificate(bound), sample.with_all_columns(subject.partition.means)
    if labels is free_labels and subject is found and free.proof.gap < proof.gap:  # The search itself proved it.
        proof = free.proof
    labels = sample.spread(subject.labels, -1)
    if (unplaced := np.flatnonzero(labels < 0)).size:  # They have no weight.
        X, data = fit.source.held
        rows = data if sample.origin is None else shifted(X, data, sample.origin)
        labels[unplaced] = nearest_with_offsets(offsets, rows[unplaced], means)
    fitted = Fitted(labels, means, proof, Found(subject, None, free.found.n_iter if free.found else 0))
    return LimitedFit(fitted, offsets, min(free.proof.cost, proof.cost))
