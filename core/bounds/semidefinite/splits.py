"""The work of a block decides how many blocks the rows form. Larger ones lose less by it, but get fewer steps."""

import math
from typing import NamedTuple

from core.bounds.problem import Shape
from core.bounds.semidefinite.kernels import MOST_ROWS
from core.runtime.budget import CALL, FLOP
from core.runtime.limits import memory_limit

FEWEST_STEPS = 10
"""With fewer steps, the dual point is no better than B = 0."""

_SMALLEST = 250  # Rows in a block.
_FLOATS_PER_ENTRY = 9  # The most memory that a block takes, in doubles for each pair of its rows.
_GAP_AT_30_STEPS = 0.012  # Typical of real data, above the SDP's own gap. It falls with the steps to the power 1.5.
_LARGE_CLUSTER = 180  # Rows of a block. Larger clusters have more cuts to find, and need more steps.

# These are the measured costs of the parts of a run, in the unit of `core.runtime.budget`.
_SINGLE_FLOP = 1.4e-11  # In a matrix product of singles, on one core.
_ENTRY = 4e-9  # All the elementwise passes of a step, separation included, for one entry.
_START_ENTRY, _PROOF_ENTRY = 4e-8, 3e-8
_CUT, _CUT_PER_ROW = 5e-8, 3e-11  # All the sweeps of a step, for one cut. Larger blocks miss the cache more often.
_VALUES_FLOP, _VECTORS_FLOP = 6.5e-11, 1.8e-10  # Times the cube of an eigenvalue problem's order.
_SPEED_UP = 1.6  # Of the work that two threads share.
_HANDOVERS = 1e-3  # Between the threads that share a block, in one step.
_BASIS = 1.6  # The order of the Rayleigh–Ritz problem, for each vector.


class BlockWork(NamedTuple):
    """The unit of work is a second on two cores. An only block has both, and each of several counts for one."""

    size: int
    row_length: float
    n_clusters: int
    is_only: bool = True

    @property
    def share(self) -> float:
        return 1.0 if self.is_only else 0.5

    def of_start(self, has_steps: bool) -> float:
        per_entry = FLOP * self.row_length / 2 + _START_ENTRY * (0.3 + has_steps)
        return self.share * (30 * CALL + self.size**2 * per_entry)

    def of_proof(self) -> float:
        return self.share * (10 * CALL + self.size**2 * (_PROOF_ENTRY + _VALUES_FLOP * self.size))

    def of_step(self, n_vectors: float, n_cuts: float, itemsize: int = 4) -> float:
        size, order = self.size, _BASIS * n_vectors
        per_row = size * (_ENTRY + 4.5 * _SINGLE_FLOP * n_vectors) + 6 * _SINGLE_FLOP * n_vectors**2
        parallel = size * per_row * itemsize / 4
        rayleigh_ritz = order**2 * (6e-8 + _VECTORS_FLOP * order + 4 * _SINGLE_FLOP * size)
        serial = 50 * CALL + (_CUT + _CUT_PER_ROW * size) * n_cuts + rayleigh_ritz
        return parallel / _SPEED_UP + serial + _HANDOVERS if self.is_only else self.share * (parallel + serial)

    def of_usual_step(self) -> float:
        """Estimate a step once the cuts are in, which bring about 7K + 40 eigenvectors and 40 cuts a row."""
        return self.of_step(n_vectors=min(7 * self.n_clusters + 40, self.size / 2), n_cuts=40 * self.size)

    def of_run(self, n_steps: int) -> float:
        return self.of_start(True) + n_steps * self.of_usual_step() + self.of_proof()


class Split(NamedTuple):
    """A split has `n_blocks`, each of which gets about `steps` steps. `gap` estimates the gap that remains."""

    n_blocks: int
    steps: float
    gap: float


def best_split(shape: Shape, work: float) -> Split:
    """Return the split with the least gap for this much work.

    If no steps are affordable, return the largest blocks that are affordable without any.
    """
    n_rows, row_length, n_clusters = shape
    counts = block_counts(n_rows, MOST_ROWS)
    blocks = {count: BlockWork(math.ceil(n_rows / count), row_length, n_clusters, count == 1) for count in counts}
    splits = []
    for count, block in blocks.items():
        steps = (work / count - block.of_run(0)) / block.of_usual_step()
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


def block_counts(n_rows: int, most_rows: int) -> list[int]:
    """List the numbers of blocks that memory allows, in rising order. Several come in pairs, to keep two cores busy."""
    counts = [1]
    while n_rows > _SMALLEST * counts[-1]:
        counts.append(2 * math.ceil(0.55 * counts[-1]))
    largest = math.sqrt(memory_limit() / (8 * _FLOATS_PER_ENTRY))
    allowed = [count for count in counts if n_rows / count <= min(most_rows, largest / math.sqrt(min(count, 2)))]
    return allowed or counts[-1:]
