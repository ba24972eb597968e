"""What the parts of the semidefinite bound count as, in the seconds of `core.runtime.budget`. All are measured."""

from core.runtime.budget import CALL, FLOP

_SINGLE_FLOP = 1.4e-11  # In a matrix product of singles, on one core.
_ENTRY = 4e-9  # All the elementwise passes of a step, separation included, for one entry.
_START_ENTRY, _PROOF_ENTRY = 4e-8, 3e-8
_CUT, _CUT_PER_ROW = 5e-8, 3e-11  # All the sweeps of a step, for one cut. Larger blocks miss the cache more often.
_VALUES_FLOP, _VECTORS_FLOP = 6.5e-11, 1.8e-10  # Times the cube of an eigenvalue problem's order.
_SPEED_UP = 1.6  # Of the work that two threads share.
_HANDOVERS = 1e-3  # Between the threads that share a block, in one step.
_BASIS = 1.6  # The order of the Rayleigh–Ritz problem, for each vector.


def of_start(size: int, row_length: float, has_steps: bool) -> float:
    """On one core."""
    return 30 * CALL + size * size * (FLOP * row_length / 2 + _START_ENTRY * (0.3 + has_steps))


def of_proof(size: int) -> float:
    """On one core."""
    return 10 * CALL + size * size * (_PROOF_ENTRY + _VALUES_FLOP * size)


def of_step(size: int, n_vectors: float, n_cuts: float, itemsize: int, lanes: int) -> float:
    """On two cores, which either share this block or have one each."""
    order = _BASIS * n_vectors
    shared = size * (size * (_ENTRY + 4.5 * _SINGLE_FLOP * n_vectors) + 6 * _SINGLE_FLOP * n_vectors**2) * itemsize / 4
    alone = (
        50 * CALL
        + (_CUT + _CUT_PER_ROW * size) * n_cuts
        + order**2 * (6e-8 + _VECTORS_FLOP * order + 4 * _SINGLE_FLOP * size)
    )
    return (shared + alone) / 2 if lanes == 2 else shared / _SPEED_UP + alone + _HANDOVERS
