"""These kernels pass over a block's matrices. See `admm` for T and S, whose lower triangles are kept up to date.

Under size limits N has a cap. Without them that argument is None, and its branches are not compiled.
"""

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import kernel

MOST_ROWS = 8192
"""A block has at most this many rows, because `separate` keeps a row's index in the last bits of a float32."""

_SQUARE = 32  # The side of the pieces that are transposed.


@kernel
def relax(
    state: np.ndarray,
    shift: np.ndarray,
    mean: np.ndarray,
    first: int,
    membership: np.ndarray,
    rates: np.ndarray,
    caps: np.ndarray | None,
) -> None:
    """For a tile of rows, move T by α(Z − N), S by minus that, and `mean` towards N + S. `rates` has both shares."""
    alpha, recency, zero = rates[0], rates[1], rates[0] - rates[0]
    for row in range(len(membership)):
        t, s, a, z = state[first + row], shift[first + row], mean[first + row], membership[row]
        for j in range(first + row):
            copy = t[j] if t[j] > zero else zero
            if caps is not None:
                copy = copy if copy < caps[first + row, j] else caps[first + row, j]
            move = alpha * (z[j] - copy)
            a[j] += recency * (copy + s[j] - a[j])
            t[j] += move
            s[j] -= move


@kernel
def assemble(
    state: np.ndarray, shift: np.ndarray, target: np.ndarray, first: int, end: int, caps: np.ndarray | None
) -> None:
    """Write 2N + S to these rows of the target's lower triangle."""
    zero = state.dtype.type(0)
    for i in range(first, end):
        t, s, m = state[i], shift[i], target[i]
        for j in range(i):
            copy = t[j]
            if caps is not None:
                copy = copy if copy < caps[i, j] else caps[i, j]
            m[j] = s[j] + (copy + copy if copy > zero else zero)


@kernel
def mirror(matrix: np.ndarray, first: int, end: int) -> None:
    """Copy these rows of the lower triangle to the upper one."""
    for top in range(first, end, _SQUARE):
        bottom = min(top + _SQUARE, end)
        for j in range(np.uintp(bottom - 1)):
            for i in range(np.uintp(top if top > int(j) else int(j) + 1), np.uintp(bottom)):
                matrix[j, i] = matrix[i, j]


@kernel
def sweep(
    state: np.ndarray,
    diagonals: Array,
    inverse_roots: Array,
    cuts: np.ndarray,
    multipliers: Array,
    backwards: bool,
    box: Array | None,
) -> None:
    """Make one pass of coordinate ascent on the cuts' multipliers, moving N towards its projection on their polyhedron.

    `diagonals` has the rows N_ii, A_ii and 1/ω_i, where ω_i is the weight of N_ii in that projection. `box` has
    the inverses of the most and the least mass. With it, N_ii is given before it is clipped to them, as T is.
    """
    for turn in range(len(cuts)):
        c = len(cuts) - 1 - turn if backwards else turn
        i, j, h = np.uintp(cuts[c, 0]), np.uintp(cuts[c, 1]), np.uintp(cuts[c, 2])
        ij, ih, jh = (max(i, j), min(i, j)), (max(i, h), min(i, h)), (h, j)
        of_ii, of_ij = inverse_roots[i] * inverse_roots[i], inverse_roots[i] * inverse_roots[j]
        of_ih = inverse_roots[i] * inverse_roots[h] if j != h else 0.0
        of_jh = inverse_roots[j] * inverse_roots[h] if j != h else 0.0
        inverse_norm = 1 / (of_ii * of_ii * diagonals[2, i] + (of_ij * of_ij + of_ih * of_ih + of_jh * of_jh) / 2)
        t_ij, t_ih, t_jh = state[ij], state[ih], state[jh]
        excess = of_ij * (t_ij + abs(t_ij)) + of_ih * (t_ih + abs(t_ih)) - of_jh * (t_jh + abs(t_jh))
        own = of_ii * diagonals[0, i]
        if box is not None:
            most = box[1]
            own = min(max(own, box[0]), most)
            excess -= 2 * (max(of_ij * t_ij, most) + max(of_ih * t_ih, most) - max(of_jh * t_jh, most) - most)
        step = (excess / 2 - own) * inverse_norm
        step = step if step > -multipliers[c] else -multipliers[c]
        multipliers[c] += step
        diagonals[0, i] += step * of_ii * diagonals[2, i]
        diagonals[1, i] += step * of_ii
        state[ih], state[jh] = t_ih - step * of_ih / 2, t_jh + step * of_jh / 2
        state[ij] = t_ij - step * of_ij / 2


@kernel
def separate(
    state: np.ndarray, own: Array, inverse_roots: np.ndarray, first: int, draws: Array, most: int, least_excess: float
) -> np.ndarray:
    """Find violated cuts for some rows i: the worst pair of each, and up to `most` triangles.

    `state` is the whole of T, and `own` is its diagonal. Each of a row's `draws` picks a neighbour j, which is tried
    with its worst h.
    """
    size, tries, zero = len(state), draws.shape[1], state.dtype.type(0)
    cuts, count = np.empty((len(draws) * (most + 1), 3), np.int32), 0
    row, near = np.empty(size, state.dtype), np.empty(size + 1, np.intp)
    excesses, pairs, values = np.empty(tries), np.empty((tries, 2), np.intp), np.empty(size, np.float32)
    bits, typed = values.view(np.int32), np.empty(1, state.dtype)
    for i in range(first, first + len(draws)):
        # `row` is N_ij/N_ii. Rows that are at least a quarter in i's cluster are its neighbours.
        typed[0] = 1 / (own[i] * inverse_roots[i])
        scale, n_near, worst = typed[0], 0, i
        for j in range(size):
            row[j] = state[i, j] * inverse_roots[j] * scale
        row[i] = 0
        for j in range(size):
            near[n_near] = j
            n_near += row[j] > 0.25
        for place in range(n_near):
            worst = near[place] if row[near[place]] > row[worst] else worst
        if row[worst] > 1 + least_excess:
            cuts[count, 0], cuts[count, 1], cuts[count, 2], count = i, worst, worst, count + 1
        if n_near < 2:
            continue
        low, high, tried = np.uintp(near[0]), np.uintp(near[n_near - 1] + 1), min(n_near, tries)
        for turn in range(tried):
            place = turn + int(draws[i - first, turn] * (n_near - turn))
            j, near[place] = near[place], near[turn]
            typed[0] = row[j] - 1
            offset = typed[0]
            typed[0] = scale * inverse_roots[j] / inverse_roots[i]
            factor, other = typed[0], state[j]
            for h in range(low, high):
                values[h] = row[h] + offset - (other[h] if other[h] > zero else zero) * inverse_roots[h] * factor
            # Positive singles are ordered as their bits are, so one maximum of integers finds the place as well.
            values[j], values[i], best = 0, 0, np.int32(0)
            for h in range(low, high):
                best = max(best, np.int32((bits[h] & np.int32(-MOST_ROWS)) | np.int32(h)))
            partner = np.intp(best & (MOST_ROWS - 1))
            pairs[turn, 0], pairs[turn, 1] = min(j, partner), max(j, partner)
            excesses[turn] = values[partner] if best >= MOST_ROWS else 0.0
        for _ in range(min(most, tried)):
            top = 0
            for turn in range(tried):
                top = turn if excesses[turn] > excesses[top] else top
            if excesses[top] > least_excess:
                cuts[count, 0], cuts[count, 1], cuts[count, 2], count = i, pairs[top, 0], pairs[top, 1], count + 1
            excesses[top] = 0.0
    return cuts[:count]


@kernel
def merge(cuts: np.ndarray, duals: Array, floor: float, found: np.ndarray) -> tuple[np.ndarray, Array]:
    """Merge the new cuts with the old ones that are still in use, in the order of i.

    An old cut is kept if its multiplier is positive or its mean multiplier is above the floor.
    """
    merged, values = np.empty((len(cuts) + len(found), 3), np.int32), np.zeros((2, len(cuts) + len(found)))
    count = old = new = 0
    while old < len(cuts) or new < len(found):
        i = min(cuts[old, 0] if old < len(cuts) else MOST_ROWS, found[new, 0] if new < len(found) else MOST_ROWS)
        start = count
        while old < len(cuts) and cuts[old, 0] == i:
            for column in range(3):
                merged[count, column] = cuts[old, column]
            values[0, count], values[1, count] = duals[0, old], duals[1, old]
            count, old = count + (duals[0, old] > 0 or duals[1, old] > floor), old + 1
        while new < len(found) and found[new, 0] == i:
            twins = 0
            for place in range(start, count):
                twins += (merged[place, 1] == found[new, 1]) & (merged[place, 2] == found[new, 2])
            for column in range(3):
                merged[count, column] = found[new, column]
            values[0, count] = values[1, count] = 0.0
            count, new = count + (twins == 0), new + 1
    return merged[:count], values[:, :count]
