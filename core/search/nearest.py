"""The nearest centres of many rows, by matrix products on tiles, in memory that does not grow with n × K."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, unit_of
from core.runtime.jit import kernel
from core.runtime.threads import TILE, Workers

_BLOCK_ENTRIES = 2**18


class Ranking:
    """A frame in which to rank centres for rows of this precision. Close calls are settled in double precision."""

    def __init__(self, centres: Array, dtype: np.dtype) -> None:
        # Measured from a typical centre and in its unit, neither an offset nor one far centre costs accuracy.
        origin = np.sort(centres, axis=0)[len(centres) // 2].astype(dtype)
        with np.errstate(over="ignore"):
            spread = np.sort(np.abs(centres - origin).max(axis=1))[len(centres) // 2]
            limit = np.finfo(dtype).maxexp - 2
            scale = np.ldexp(dtype.type(1), np.clip(-np.frexp(spread)[1], -limit, limit))
        self._origin, self._scale, self._dtype = origin, scale, dtype
        self._roundoff = (centres.shape[1] + 4) * float(np.finfo(dtype).eps)

    def arguments(self, centres: Array) -> tuple[Any, ...]:
        """What `rank` needs of these centres, which may have moved since."""
        with np.errstate(over="ignore"):
            moved = (centres - self._origin) * self._scale
            doubled, norms = (-2 * moved).astype(self._dtype), np.einsum("kj,kj->k", moved, moved).astype(self._dtype)
        return np.array(centres, np.float64, order="C"), self._origin, self._scale, doubled, norms, self._roundoff


def nearest_centres(data: Any, centres: Array, workers: Workers | None = None) -> Labels:
    """The index of each row's nearest centre, and the lowest of them in a tie."""
    n_rows = data.shape[0]
    if sparse.issparse(data):
        unit = unit_of(centres)
        blocks = (sparse_distances(data[block] / unit, centres / unit) for block in row_blocks(n_rows, len(centres)))
        return np.concatenate([distances.argmin(axis=1) for distances in blocks])
    labels, ranking, unlisted = np.empty((1, n_rows), np.intp), Ranking(centres, data.dtype), np.empty(0, np.intp)
    (workers or Workers()).sum_rows(rank, n_rows, data, unlisted, *ranking.arguments(centres), labels, np.empty((0, 0)))
    return labels[0]


def row_blocks(n_rows: int, width: int) -> list[slice]:
    step = max(_BLOCK_ENTRIES // width, 1)
    return [slice(first, first + step) for first in range(0, n_rows, step)]


def sparse_distances(data: sparse.csr_array, centres: Array) -> Array:
    """Squared, from each row to each centre."""
    distances = data @ (-2 * centres.T)
    distances += data.power(2).sum(axis=1)[:, None] + np.einsum("kj,kj->k", centres, centres)
    return np.maximum(distances, 0, out=distances)


def cluster_means(data: Any, weights: Array, labels: Labels, n_clusters: int) -> Array:
    """Zero for an empty cluster."""
    shares = weights / np.bincount(labels, weights)[labels]
    members = sparse.csc_array((shares, labels, np.arange(len(labels) + 1)), shape=(n_clusters, len(labels)))
    return (members.tocsr() @ data).toarray() if sparse.issparse(data) else members @ data


@kernel
def rank(
    first: int,
    end: int,
    data: np.ndarray,
    rows: Labels,
    centres: Array,
    origin: np.ndarray,
    scale: float,
    doubled: np.ndarray,
    norms: np.ndarray,
    roundoff: float,
    labels: Labels,
    lengths: Array,
) -> int:
    """Write the nearest centre of `rows[first:end]`, or of that range of all rows if none are listed, to `labels[0]`.

    Unless `lengths` is empty, also write the runner-up to `labels[1]`, and three distances to `lengths`: at least
    that to the nearest, and at most those to the runner-up and to any other.
    """
    n_features, kind = data.shape[1], data.dtype
    block, squares = np.empty((TILE, n_features), kind), np.empty(TILE)
    least, second, third = np.empty(TILE, kind), np.empty(TILE, kind), np.empty(TILE, kind)
    winner, runner_up, products = np.zeros(TILE, np.int32), np.zeros(TILE, np.int32), np.empty(len(norms) * TILE, kind)
    close = np.empty(len(norms), np.intp)
    for start in range(first, end, TILE):
        width = min(TILE, end - start)
        for i in range(width):
            row, square = rows[start + i] if len(rows) else start + i, scale - scale
            for j in range(n_features):
                value = (data[row, j] - origin[j]) * scale
                block[i, j] = value
                square += value * value
            squares[i], least[i], second[i], third[i] = square, np.inf, np.inf, np.inf
        scores = products[: len(norms) * width].reshape((len(norms), width))
        np.dot(doubled, block[:width].T, scores)
        for cluster in range(len(norms)):
            norm, index = norms[cluster], np.int32(cluster)
            for i in range(width):
                score, one, two, three = scores[cluster, i] + norm, least[i], second[i], third[i]
                best, other = winner[i], runner_up[i]
                other, three = (index if score < two else other), (score if score < three else three)
                third[i] = two if score < two else three
                two = score if score < two else two
                runner_up[i], second[i] = (best if score < one else other), (one if score < one else two)
                winner[i], least[i] = (index if score < one else best), (score if score < one else one)
        for i in range(width):
            row = rows[start + i] if len(rows) else start + i
            # A score errs by at most roundoff·(‖x‖ + ‖c‖)², and ‖c‖ ≤ ‖x‖ + ‖x − c‖.
            near = (least[i] + squares[i]) * (1 + 2 * roundoff) + 8 * roundoff * squares[i] + 1e-35
            rival = (second[i] + squares[i]) * (1 - 2 * roundoff) - 8 * roundoff * squares[i]
            rest = (third[i] + squares[i]) * (1 - 2 * roundoff) - 8 * roundoff * squares[i]
            best, other = np.intp(winner[i]), np.intp(runner_up[i])
            if not near < rival:
                # Only centres that may be among the nearest two are measured, unless the scores have overflowed.
                ceiling = (second[i] + squares[i]) * (1 + 2 * roundoff) + 8 * roundoff * squares[i] + 1e-35
                is_sound, count = abs(near + ceiling) < np.inf, 0
                for cluster in range(len(norms)):
                    floor = (scores[cluster, i] + norms[cluster] + squares[i]) * (1 - 2 * roundoff)
                    if not (is_sound and floor - 8 * roundoff * squares[i] > ceiling):
                        close[count], count = cluster, count + 1
                best, other, near, rival, farther = _rank_directly(data, row, centres, close[:count], scale)
                rest = farther if count == len(norms) else min(farther, ceiling)
            labels[0, row] = best
            if len(lengths):
                labels[1, row] = other
                lengths[0, row], lengths[1, row] = np.sqrt(near) / scale, np.sqrt(rival) / scale
                lengths[2, row] = np.sqrt(rest) / scale
    return 0


@kernel
def _rank_directly(
    data: np.ndarray, row: int, centres: Array, among: Labels, scale: float
) -> tuple[int, int, float, float, float]:
    """From differences, each scaled by its largest entry, so that no square overflows or vanishes."""
    best = other = 0
    near = rival = rest = np.inf
    for cluster in among:
        largest, total = 1e-300, 0.0
        for j in range(data.shape[1]):
            largest = max(largest, abs(data[row, j] - centres[cluster, j]))
        largest = math.ldexp(0.5, math.frexp(largest)[1])  # A power of two, which keeps ties.
        for j in range(data.shape[1]):
            total += ((data[row, j] - centres[cluster, j]) / largest) ** 2
        length = largest * np.sqrt(total)
        if length < near:
            best, other, near, rival, rest = cluster, best, length, near, rival
        elif length < rival:
            other, rival, rest = cluster, length, rival
        elif length < rest:
            rest = length
    return best, other, (near * scale) ** 2, (rival * scale) ** 2, (rest * scale) ** 2
