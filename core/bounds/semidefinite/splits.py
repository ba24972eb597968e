"""A split sets how many blocks the rows form. Larger blocks lose less by it, but get fewer steps."""

import math
from dataclasses import dataclass

from core.bounds.problem import Shape
from core.bounds.semidefinite.kernels import MOST_ROWS
from core.bounds.semidefinite.work import BlockWork
from core.runtime.limits import memory_limit

FEWEST_STEPS = 10
"""With fewer steps, the dual point is no better than B = 0."""

_SMALLEST = 250  # Rows in a block.
_FLOATS_PER_ENTRY = 9  # The most memory that a block takes, in doubles for each pair of its rows.
_GAP_AT_30_STEPS = 0.012  # Typical of real data, above the SDP's own gap. It falls with the steps to the power 1.5.
_LARGE_CLUSTER = 180  # Rows of a block. Larger clusters have more cuts to find, and need more steps.


@dataclass(frozen=True)
class Split:
    """A split has `count` blocks, each of which gets about `steps` steps. `gap` estimates the gap that remains."""

    count: int
    steps: float
    gap: float


def best_split(shape: Shape, work: float) -> Split:
    """Return the split with the least gap for this much work.

    If no steps are affordable, return the largest blocks that are affordable without any.
    """
    n_rows, row_length, n_clusters = shape
    counts = block_counts(n_rows, MOST_ROWS)
    blocks = {count: BlockWork(math.ceil(n_rows / count), row_length, count == 1) for count in counts}
    splits = []
    for count, block in blocks.items():
        steps = (work / count - work_of_run(block, n_clusters, 0)) / _usual_step(block, n_clusters)
        if steps >= FEWEST_STEPS:
            lost = n_clusters * (1 / block.size - 1 / n_rows)  # Each block fits K centres to its own rows.
            slowness = max(block.size / n_clusters / _LARGE_CLUSTER, 1) ** 2
            splits.append(Split(count, steps, lost + _GAP_AT_30_STEPS * slowness * (30 / steps) ** 1.5))
    if splits:
        return min(splits, key=lambda split: split.gap)
    affordable = (
        count for count, block in blocks.items() if count * (block.of_start(False) + block.of_proof()) <= work
    )
    return Split(next(affordable, counts[-1]), 0, 1.0)


def work_of_run(block: BlockWork, n_clusters: int, n_steps: int) -> float:
    return block.of_start(True) + n_steps * _usual_step(block, n_clusters) + block.of_proof()


def block_counts(n_rows: int, most_rows: int) -> list[int]:
    """List the numbers of blocks that memory allows, in rising order. Several come in pairs, to keep two cores busy."""
    counts = [1]
    while n_rows > _SMALLEST * counts[-1]:
        counts.append(2 * math.ceil(0.55 * counts[-1]))
    largest = math.sqrt(memory_limit() / (8 * _FLOATS_PER_ENTRY))
    allowed = [count for count in counts if n_rows / count <= min(most_rows, largest / math.sqrt(min(count, 2)))]
    return allowed or counts[-1:]


def _usual_step(block: BlockWork, n_clusters: int) -> float:
    """Estimate the work of a step once the cuts are in, which bring about 7K + 40 eigenvectors and 40 cuts a row."""
    return block.of_step(n_vectors=min(7 * n_clusters + 40, block.size / 2), n_cuts=40 * block.size)
