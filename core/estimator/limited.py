"""If the best partition without size limits breaks them, the search climbs its ladder again within them."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from core.bounds.problem import AnyProblem, Problem
from core.rows.arrays import Array
from core.rows.source import Source
from core.runtime.budget import Budget
from core.search.datasets import Dataset, InMemory
from core.search.interface import Search, Start
from core.search.ladder import climb
from core.sizes.descent import SizeLimits, matched
from core.sizes.frame import check_room
from core.sizes.limits import Limits

FREE_TIME_SHARE = 0.25
"""The search without limits gets this share of `max_time`."""


def check_rows_fit(source: Source, n_clusters: int) -> None:
    """Refuse rows that are too many to hold, as the search within limits must."""
    is_sparse = not source.table and sparse.issparse(source.held[1])
    check_room(source.shape, n_clusters, source.held[1] if is_sparse else None)


def within_limits(
    data: Dataset,
    free: AnyProblem,
    limits: Limits,
    search: Search,
    rng: np.random.Generator,
    budget: Budget,
) -> tuple[Problem, Array]:
    """From a partition without limits, return the best one found that keeps them, and its offsets."""
    unmerged = InMemory(data.source, data.source.whole())  # Equal rows may have to part.
    sample, offsets = unmerged.whole, np.zeros(search.n_clusters)
    limits = limits.in_unit(sample.weight_unit)
    free_labels = sample.gather(free.user_labels(data.source)).astype(np.intp)
    if not search.given:  # Each of the user's centres is meant for its own limits.
        free_labels = matched(free_labels, sample.weights, limits)
    if limits.are_kept(free_labels, sample.weights):
        return Problem(sample, free_labels, limits, free_labels), offsets
    budget.announce("searching within the limits", is_stage=True)
    start = Start(unmerged.rows.means(free_labels, search.n_clusters))
    # Time is kept for placing all rows. However late it is, the samples get two passes beyond the one that the ladder
    # keeps, since rows take longer to place without offsets than those take to find.
    pass_work = unmerged.least_work(search.n_clusters)
    climbing = budget.part(np.inf, kept=min(pass_work, budget.work_in_time - 3 * pass_work))
    best = climb(unmerged, replace(search, constraints=SizeLimits(limits), given=[start]), rng, climbing)
    assert best.offsets is not None
    return Problem(sample, best.labels, limits, free_labels), best.offsets
