"""A split sets how many blocks the rows are dealt into. Larger blocks lose less by it, but get fewer steps."""

import math
from dataclasses import dataclass

from core.bounds.semidefinite import work
from core.bounds.semidefinite.kernels import MOST_ROWS
from core.runtime.limits import memory_limit

_SMALLEST = 250  # Rows in a block.
_FLOATS_PER_ENTRY = 9  # The most memory that a block takes, in doubles for each pair of its rows.
FEWEST_STEPS = 10  # With fewer, the dual point is no better than B = 0.
_VECTORS_PER_CLUSTER, _SPARE_VECTORS, _CUTS_PER_ROW = 7, 40, 40  # As is usual once the cuts are in.
_GAP_AT_30_STEPS = 0.012  # Typical of real data, above the SDP's own gap. It falls with the steps to the power 1.5.
_LARGE_CLUSTER = 180  # Rows of a block. Larger clusters have more cuts to find, and need more steps.


@dataclass(frozen=True)
class Split:
    """A split has `count` blocks, each of which gets about `steps` steps. `gap` estimates the gap that remains."""

    count: int
    steps: float
    gap: float


def best_split(n_rows: int, row_length: float, n_clusters: int, allowed: float) -> Split:
    """Return the split with the least gap for this much work.

    If no steps are affordable, return the largest blocks that are affordable without any.
    """
    splits = []
    for count in _counts(n_rows, MOST_ROWS):
        size = math.ceil(n_rows / count)
        ends, step = block_work(size, row_length, n_clusters, min(count, 2))
        if (steps := (allowed / count - ends) / step) >= FEWEST_STEPS:
            lost = n_clusters * (1 / size - 1 / n_rows)  # Each block fits K centres to its own rows.
            slowness = max(size / n_clusters / _LARGE_CLUSTER, 1) ** 2
            splits.append(Split(count, steps, lost + _GAP_AT_30_STEPS * slowness * (30 / steps) ** 1.5))
    if splits:
        return min(splits, key=lambda split: split.gap)
    for count in _counts(n_rows, MOST_ROWS):
        size = math.ceil(n_rows / count)
        if count * (work.of_start(size, row_length, False) + work.of_proof(size)) / min(count, 2) <= allowed:
            break
    return Split(count, 0, 1.0)


def block_work(size: int, row_length: float, n_clusters: int, lanes: int) -> tuple[float, float]:
    """Estimate the work of a block's start and proof together, and that of one step."""
    n_vectors = min(_VECTORS_PER_CLUSTER * n_clusters + _SPARE_VECTORS, size / 2)
    ends = (work.of_start(size, row_length, True) + work.of_proof(size)) / lanes
    return ends, work.of_step(size, n_vectors, _CUTS_PER_ROW * size, 4, lanes)


def fewest_blocks(n_rows: int, most_rows: int) -> int:
    return _counts(n_rows, most_rows)[0]


def _counts(n_rows: int, most_rows: int) -> list[int]:
    """List the numbers of blocks that memory allows.

    There is either one block, which has both cores, or an even number of blocks, which have one core each.
    """
    counts = [1]
    while n_rows > _SMALLEST * counts[-1]:
        counts.append(2 * math.ceil(0.55 * counts[-1]))
    largest = math.sqrt(memory_limit() / (8 * _FLOATS_PER_ENTRY))
    return [
        count for count in counts if n_rows / count <= min(most_rows, largest / math.sqrt(min(count, 2)))
    ] or counts[-1:]
