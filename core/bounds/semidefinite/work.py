"""These are the measured costs of the semidefinite bound's parts, in the unit of `core.runtime.budget`."""

from typing import NamedTuple

from core.runtime.budget import CALL, FLOP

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
