"""The search climbs a ladder of samples that grow fourfold. Its last rung is all rows.

On each rung it descends from the centres that it has, and moves them for as long as that pays. Moves are cheap on a
small sample, and the next one corrects what they overfit. docs/search.md describes the method.
"""

import numpy as np

from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.datasets import Dataset, Rung
from core.search.interface import Descent, Search, Solution, Start
from core.search.sampling import Guide

_GROWTH = 4
_FIRST_ROWS, _FIRST_ROWS_PER_CLUSTER = 2000, 40  # On fewer, the noise of the sample decides where the centres go.
_FEWEST_ROWS_PER_CLUSTER = 8  # However short the deadline.
_PASSES_PER_RUNG = 12  # A deadline must leave time for so many passes over the highest rung that is searched.
_LAST_TIME_SHARE = 0.8  # Of the time that is left for the last rung. The rest is for finishing its descent.
_PROGRESS = 1 - 1e-4  # A move that gains less is kept, but counts as a failure.


def climb(data: Dataset, search: Search, rng: np.random.Generator, budget: Budget) -> Solution:
    """Return the best partition of all rows that the search finds."""
    searching = budget.part(np.inf, kept=data.least_work(search.n_clusters))
    rungs = _rungs(data, search, searching.work_in_time)
    winners: list[Start] = []  # Of the last two rungs, since the noise of one sample can favour the wrong minimum.
    guide = None
    with workers() as threads:
        for rung in rungs:
            if rung.is_sample and winners and searching.is_late:
                continue
            budget.announce(f"searching {rung.size:,} of {data.n_rows:,} rows", is_stage=True)
            rows = data.sample(rung, guide, rng, searching, threads)
            descent = data.descent(rung, rows, search, threads)
            part = searching.part(np.inf, rung.time_share)
            if not winners:
                starts = search.given or search.seeds(rows, search.n_clusters, rng, part)
            else:  # On all rows, given centres are tried again, so that no descent from them is better.
                starts = winners if rung.is_sample else [*winners, *search.given[:1]]
            best = improve(descent, descent.run(starts, part), search.effort, rng, part)
            winners = [Start(best.centres, best.offsets), *winners[:1]]
            if rung.is_sample and search.is_guided:
                guide = Guide.of(rows, best.labels, best.centres)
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
    largest = max(sizes, default=data.n_rows)
    samples = [Rung(size, True, largest, 1 / (count - place)) for place, size in enumerate(sizes)]
    return [*samples, Rung(data.n_rows, False, largest, _LAST_TIME_SHARE)]
