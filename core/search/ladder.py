"""The search climbs a ladder of samples that grow fourfold. Its last rung is all rows.

On each rung it descends from the centres that it has, and moves them for as long as that pays. Moves are cheap on a
small sample, and the next one corrects what they overfit. docs/search.md describes the method.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.datasets import Dataset
from core.search.interface import Constraints, Descent, Solution, Start
from core.search.rows import Rows
from core.search.sampling import Guide

_GROWTH = 4
_FIRST_ROWS, _FIRST_ROWS_PER_CLUSTER = 2000, 40  # On fewer, the noise of the sample decides where the centres go.
_FEWEST_ROWS_PER_CLUSTER = 8  # However short the deadline.
_PASSES_PER_RUNG = 12  # A deadline must leave time for so many passes over the highest rung that is searched.
_PROGRESS = 1 - 1e-4  # A move that gains less is kept, but counts as a failure.

Seeds = Callable[[Rows, int, np.random.Generator, Budget], Sequence[Start]]


@dataclass(frozen=True)
class Search:
    """A search starts from the `given` centres, or else from the `seeds` that are made on its first rung."""

    n_clusters: int
    constraints: Constraints
    effort: float
    seeds: Seeds
    given: Sequence[Start] = ()
    is_guided: bool = True  # Whether samples are drawn by their cost at the centres found so far.


class Rung(NamedTuple):
    size: int
    time_share: float  # Of the time that is left when the rung begins.


def climb(data: Dataset, search: Search, rng: np.random.Generator, budget: Budget) -> Solution:
    """Return the best partition of all rows that the search finds."""
    n_clusters, constraints = search.n_clusters, search.constraints
    searching = budget.part(np.inf, kept=data.least_work(n_clusters))
    *samples, last = _rungs(data, search, searching.work_in_time)
    starts, guide = search.given, None
    with workers() as threads:
        for size, time_share in samples:
            if starts and searching.is_late:
                break
            budget.announce(f"searching a sample of {size:,} rows", is_stage=True)
            rows = data.sample(size, samples[-1].size, guide, rng, searching, threads)
            part = searching.part(np.inf, time_share)
            descent = constraints.descent(rows, n_clusters, True, threads)
            best = descent.run(starts or search.seeds(rows, n_clusters, rng, part), part)
            best = improve(descent, best, search.effort, rng, part)
            starts = [Start(best.centres, best.offsets)]
            guide = Guide.of(rows, best.labels, best.centres) if search.is_guided else None

        budget.announce("searching all rows", is_stage=True)
        if samples:  # The given centres are tried again, so that the result is no worse than a descent from them.
            starts = [*starts, *search.given[:1]]
        starts = starts or search.seeds(
            data.sample(last.size, last.size, None, rng, searching, threads), n_clusters, rng, searching
        )
        descent = data.descent(constraints, n_clusters, search.effort, threads)
        best = descent.run(starts, searching)
        best = improve(descent, best, search.effort, rng, searching.part(np.inf, last.time_share))
        return descent.finish(best, budget)


def improve(descent: Descent, best: Solution, effort: float, rng: np.random.Generator, budget: Budget) -> Solution:
    """Try moves until too many in a row have failed, or until their quota of work or the time is spent."""
    moves, failures = budget.part(effort * descent.quota), 0
    while failures < effort * descent.patience and not moves.is_spent and (best.cost > 0 or best.breach):
        trial = descent.try_move(best, rng, moves)
        failures = 0 if trial.beats(best, _PROGRESS) else failures + 1
        best = trial if trial.beats(best) else best
    return best


def _rungs(data: Dataset, search: Search, seconds: float) -> list[Rung]:
    """List the rungs. Those that the deadline leaves time for share it equally, and the last is always all rows."""
    n_clusters = search.n_clusters
    in_time = seconds / (_PASSES_PER_RUNG * search.constraints.row_work(data.row_length, n_clusters))
    is_complete = in_time >= data.n_rows
    highest = int(min(max(in_time, _FEWEST_ROWS_PER_CLUSTER * n_clusters), data.largest_sample(n_clusters)))
    sizes, size = [], max(_FIRST_ROWS, _FIRST_ROWS_PER_CLUSTER * n_clusters)
    while 2 * size < highest:
        sizes.append(size)
        size *= _GROWTH
    if highest < data.n_rows:
        sizes.append(highest)
    count = len(sizes) + is_complete
    return [*(Rung(size, 1 / (count - place)) for place, size in enumerate(sizes)), Rung(data.n_rows, 0.7)]
