"""Equal rows are merged into one, which gets their total weight."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.sums import total_weights
from core.runtime.jit import helper, kernel, read_only

_MINUS_ZERO = np.uint64(1 << 63)
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio, as in Fibonacci hashing.


def merge_equal_rows(data: Array, weights: Array) -> tuple[Labels, Array, Labels]:
    """Return the first row of each kind, each kind's total weight, and the kind of each row."""
    slots = np.zeros(1 << (2 * len(data)).bit_length(), np.intp)
    firsts, kinds = np.empty((2, len(data)), np.intp)
    count = _find_kinds(read_only(data).view(np.uint64), slots, firsts, kinds)
    return firsts[:count], total_weights(kinds, weights, count), kinds


@helper
def _plain(bits: np.uint64) -> np.uint64:
    return np.uint64(0) if bits == _MINUS_ZERO else bits


@kernel
def _find_kinds(bits: np.ndarray, slots: Labels, firsts: Labels, kinds: Labels) -> int:
    """Rows are compared bit for bit, through a hash table with linear probing."""
    n_slots, count = len(slots), 0
    for row in range(len(bits)):
        code = np.uint64(0)
        for j in range(bits.shape[1]):
            code = (code ^ _plain(bits[row, j])) * _MIXER
            code ^= code >> np.uint64(32)
        slot = np.intp((code * _MIXER) >> np.uint64(24)) & (n_slots - 1)
        while slots[slot]:
            differences = 0
            for j in range(bits.shape[1]):
                differences += _plain(bits[row, j]) != _plain(bits[firsts[slots[slot] - 1], j])
            if not differences:
                break
            slot = (slot + 1) & (n_slots - 1)
        if not slots[slot]:
            firsts[count], slots[slot], count = row, count + 1, count + 1
        kinds[row] = slots[slot] - 1
    return count
