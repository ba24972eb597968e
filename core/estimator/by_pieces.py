"""What `fit` does with rows that it cannot hold, or has no time to: search on a sample, and descend by passes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from core.bounds.blocks import certify_by_pieces
from core.bounds.certificate import Certificate
from core.estimator.fitting import Fit, Settings
from core.rows.arrays import Array
from core.rows.chunks import Chunks, is_too_large
from core.rows.sample import Sample, make_sample
from core.runtime.budget import ROW_VISIT, TERM, Budget, ranking_work
from core.runtime.limits import memory_limit
from core.search.drawing import draw_rows, glance_at_rows
from core.search.passes import Passes, pass_work
from core.search.splitting import halving_work

_SAMPLE_ENTRIES, _MOST_SAMPLE_ROWS, _ROWS_PER_CLUSTER = 2**21, 100_000, 100  # The last is kept to, if memory allows.
_COPIES = 8  # Of the sample, that the search may hold.
_MOST_PASSES = 30  # At an effort of 1. Only rows without any groups need more, and gain next to nothing by them.
# Under a deadline.
_SAMPLE_TIME_SHARE = 0.5
_SAMPLE_PASSES = 25  # That a sample's search should have time for,
_FEW_ROWS_PER_CLUSTER = 32  # unless that leaves fewer rows than this. Then it is better to seed more and descend less.
_NEVER_HURRIED = 2**16  # Entries.


def goes_by_pieces(table: Any, n_clusters: int, seconds: float) -> bool:
    n_rows, n_features = table.shape
    is_hurried = n_rows * n_features > _NEVER_HURRIED and 2 * _rows_in_time(n_features, n_clusters, seconds) < n_rows
    return is_hurried or is_too_large(table, 3)


def fit_by_pieces(
    chunks: Chunks,
    starts: Callable[[Sample], str | Callable[[], Array]],
    settings: Settings,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[[str], None],
) -> tuple[np.ndarray, Array, Certificate, int]:
    """The labels, the means of the clusters that are not empty, the certificate, and the relaxations' iterations."""
    (n_rows, n_features), n_clusters = chunks.shape, settings.n_clusters
    search = budget.part(np.inf, settings.search_time_share(n_features))
    count = max(min(_SAMPLE_ENTRIES // n_features, _MOST_SAMPLE_ROWS), _ROWS_PER_CLUSTER * n_clusters)
    count = int(min(count, n_rows / 2, _rows_in_time(n_features, n_clusters, search.seconds_left)))
    count = max(min(count, memory_limit() // (8 * _COPIES * (n_features + 4))), 2 * n_clusters)

    budget.announce("drawing a sample")
    one_pass = pass_work(n_rows, n_features, n_clusters)
    is_glanced = search.seconds_left < 4 * one_pass and type(chunks.table) is np.ndarray and chunks.weights is None
    glance = glance_at_rows(chunks.table, count, rng) if is_glanced else None
    sample = make_sample(*(glance or draw_rows(chunks, count, rng))).merged()
    allowance = settings.allowance(len(sample.weights), n_features)
    # If there is no time for several passes, the sample gets all that the last one leaves.
    part = search.part(np.inf, _SAMPLE_TIME_SHARE if search.seconds_left > 8 * one_pass else 1, kept=one_pass)
    unbounded = replace(settings, tol=1, certificate="linear")
    fit = Fit(sample, starts(sample), unbounded, allowance, rng, part, lambda stage: report(f"on a sample, {stage}"))
    centres = fit.run()[0].partition.means

    passes = Passes(chunks, min(count, n_rows // 8), search, is_checked=glance is None)
    summary = passes.descend(centres, int(_MOST_PASSES * max(settings.effort, 1)))
    report(f"passes over all rows: cost {summary.cost:.10g}")
    allowance = settings.allowance(n_rows, n_features)
    proof = certify_by_pieces(chunks, passes.labels, summary, allowance, settings.tol, settings.long_steps, budget)
    is_filled, labels = summary.masses > 0, passes.labels
    if not is_filled.all():  # Rows of weight zero may be with a centre that no other row has.
        labels = np.maximum(np.cumsum(is_filled) - 1, 0).astype(labels.dtype)[labels]
    return labels, summary.means[is_filled], proof, fit.n_iter


def _rows_in_time(n_features: int, n_clusters: int, seconds: float) -> float:
    """How many rows can be held and searched in this time."""
    seeding = 20 * n_features * TERM + 50 * ROW_VISIT + halving_work(n_features, 2 * n_clusters)
    ranking, seconds = ranking_work(n_features, n_clusters), _SAMPLE_TIME_SHARE * max(seconds, 0)
    few = min(_FEW_ROWS_PER_CLUSTER * n_clusters, seconds / (seeding + 2 * ranking))
    return max(seconds / (seeding + _SAMPLE_PASSES * ranking), few)
