"""Matrix products on tiles find the nearest centres of many rows, in memory that does not grow with n × K."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks, unit_of
from core.runtime.budget import ROW_VISIT, SINGLE_FLOP, TERM
from core.runtime.jit import helper, kernel, read_only
from core.runtime.threads import TILE, Workers

_CENTRES_AT_ONCE = 256  # Their scores for a tile stay in cache.
_ROUNDOFF = 2.0**-24  # Of a single.
_EXTRA_ROUNDINGS, _MARGIN = 8, 1.1  # A score is rounded once a column and so often more. The margin is for products.
_MOST_SINGLE_COLUMNS = 10**6  # With more, a product of singles may have no digit left.
_LARGEST_SQUARE, _SMALLEST_SQUARE = 1e30, 1e-30  # In the ranking's unit. Beyond them, singles overflow or vanish.
_FARTHEST = 1e200  # A squared distance, in units of a typical one. No sum of these overflows.
_ALL_ROWS = np.empty(0, np.intp)


class Ranks(NamedTuple):
    """Each row has its two nearest centres, an upper bound on the distance to the first, and lower bounds on others."""

    nearest: Labels
    runner_up: Labels
    near: Array
    rival: Array  # To the runner-up.
    rest: Array  # To any third centre.

    @classmethod
    def empty(cls, n_rows: int, nearest_only: bool = False) -> "Ranks":
        count = 0 if nearest_only else n_rows
        return cls(np.empty(n_rows, np.intp), np.empty(count, np.intp), *np.empty((3, count)))


class _Singles(NamedTuple):
    """The centres are in single precision here, measured from `origin` and multiplied by `scale`."""

    origin: Array
    scale: float
    doubled: np.ndarray  # −2c
    norms: np.ndarray  # ‖c‖²
    discounts: np.ndarray
    largest_norm: float


def ranking_work(row_length: float, n_clusters: int) -> float:
    """Estimate the work of finding the nearest centres of one row."""
    return n_clusters * (TERM + 2 * SINGLE_FLOP * row_length) + row_length * TERM + 5 * ROW_VISIT


def assigning_work(row_length: float, n_clusters: int) -> float:
    """Estimate the work of ranking one row and adding it to its cluster's sums."""
    return ranking_work(row_length, n_clusters) + 3 * row_length * TERM + 10 * ROW_VISIT


def typical(points: np.ndarray) -> tuple[Array, float]:
    """Return the median of a few of the points, and a power of two that brings their distances from it near 1."""
    few = points[:: 1 + len(points) // 16].astype(np.float64)
    origin = np.sort(few, axis=0)[len(few) // 2]
    with np.errstate(over="ignore"):
        spread = np.sort(np.abs(few - origin).max(axis=1))[len(few) // 2]
    return origin, float(np.ldexp(1.0, np.clip(-np.frexp(spread)[1], -1022, 1022)))


class Ranking:
    """This ranks centres by products in single precision, and settles close calls in double precision.

    It does so whatever the precision of the rows.
    """

    def __init__(self, centres: Array, workers: Workers) -> None:
        # Measured from a typical centre and in its unit, neither an offset nor one far centre costs accuracy.
        self._origin, self._scale = typical(centres)
        self._workers = workers
        self.row_work = ranking_work(centres.shape[1], len(centres))

    def write(
        self, data: np.ndarray, centres: Array, ranks: Ranks, rows: Labels | None = None, discounts: Array | None = None
    ) -> None:
        """Rank the centres, which may have moved, for these rows or for all. In a tie, the lower index is nearer.

        `discounts`, from ½ to 1, multiply each centre's squared distances for the order alone.
        """
        with np.errstate(over="ignore", invalid="ignore"):
            moved = (centres - self._origin) * self._scale
            norms = np.einsum("kj,kj->k", moved, moved)
            doubled = np.multiply(moved, -2, dtype=np.float32, order="C")
            factors = np.ones(len(norms), np.float32) if discounts is None else discounts.astype(np.float32)
            singles = _Singles(self._origin, self._scale, doubled, norms.astype(np.float32), factors, norms.max())
        count, listed = (len(data), _ALL_ROWS) if rows is None else (len(rows), rows)
        exact = read_only(centres.astype(np.float64, copy=False))
        self._workers.share_rows(_rank, 0, count, self.row_work, read_only(data), listed, exact, singles, ranks)


def nearest_centres(data: Any, centres: Array, workers: Workers | None = None, offsets: Array | None = None) -> Labels:
    """Label each row with the centre that has the least squared distance plus offset, and the first such in a tie."""
    n_rows = data.shape[0]
    if offsets is not None and offsets.any():
        return _nearest_with_offsets(data, centres, workers, offsets)
    if sparse.issparse(data):
        unit = unit_of(centres)
        blocks = (sparse_distances(data[block] / unit, centres / unit) for block in row_blocks(n_rows, len(centres)))
        return np.concatenate([distances.argmin(axis=1) for distances in blocks])
    ranks = Ranks.empty(n_rows, nearest_only=True)
    Ranking(centres, workers or Workers()).write(data, centres, ranks)
    return ranks.nearest


def _nearest_with_offsets(data: Any, centres: Array, workers: Workers | None, offsets: Array) -> Labels:
    """Treat each offset as its centre's squared height above the rows, in an extra dimension."""
    lifted = np.column_stack([centres, np.sqrt(offsets - offsets.min())])
    if sparse.issparse(data):
        return nearest_centres(sparse.hstack([data, sparse.csr_array((data.shape[0], 1))], format="csr"), lifted)
    blocks = (np.pad(data[block], ((0, 0), (0, 1))) for block in row_blocks(*data.shape))
    return np.concatenate([nearest_centres(block, lifted, workers) for block in blocks])


def sparse_distances(data: sparse.csr_array, centres: Array) -> Array:
    """Return the squared distance from each sparse row to each centre."""
    distances = data @ (-2 * centres.T)
    distances += data.power(2).sum(axis=1)[:, None] + np.einsum("kj,kj->k", centres, centres)
    return np.maximum(distances, 0, out=distances)


def squared_distances(data: Any, centres: Array, labels: Labels, scale: float = 1.0) -> Array:
    """Return each row's squared distance to its own centre, with every difference multiplied by `scale`."""
    squares = np.empty(len(labels))
    if not sparse.issparse(data):
        _squared_distances(read_only(data), read_only(centres), read_only(labels), scale, squares)
        return squares
    for block in row_blocks(len(labels), len(centres)):
        distances = sparse_distances(data[block] * scale, centres * scale)
        squares[block] = distances[np.arange(len(distances)), labels[block]]
    return np.fmin(squares, _FARTHEST)


@kernel
def _squared_distances(data: np.ndarray, centres: Array, labels: Labels, scale: float, squares: Array) -> None:
    for row in range(len(data)):
        squared, cluster = 0.0, labels[row]
        for j in range(centres.shape[1]):
            difference = (data[row, j] - centres[cluster, j]) * scale
            squared += difference * difference
        squares[row] = squared if squared < _FARTHEST else _FARTHEST


@kernel
def _rank(
    first: int, end: int, data: np.ndarray, rows: Labels, centres: Array, singles: _Singles, ranks: Ranks
) -> None:
    """Rank the centres for a range of the listed rows, or of all rows if none are listed."""
    origin, scale, doubled, norms, discounts, largest_norm = singles
    nearest, runners_up, near_lengths, rival_lengths, rest_lengths = ranks
    n_clusters, n_features = centres.shape
    block, products = np.empty((TILE, n_features), np.float32), np.empty(_CENTRES_AT_ONCE * TILE, np.float32)
    squares, least = np.empty(TILE, np.float32), np.empty(TILE, np.float32)
    second, third = np.empty(TILE, np.float32), np.empty(TILE, np.float32)
    winner, runner_up = np.empty(TILE, np.int32), np.empty(TILE, np.int32)
    roundoff = (n_features + _EXTRA_ROUNDINGS) * _ROUNDOFF * _MARGIN if n_features <= _MOST_SINGLE_COLUMNS else np.inf
    for start in range(first, end, TILE):
        width = min(TILE, end - start)
        for i in range(width):
            row, square = rows[start + i] if len(rows) else start + i, 0.0
            for j in range(n_features):
                value = (data[row, j] - origin[j]) * scale
                block[i, j] = value
                square += value * value
            squares[i], least[i], second[i], third[i], winner[i], runner_up[i] = square, np.inf, np.inf, np.inf, 0, 0
        for top in range(0, n_clusters, _CENTRES_AT_ONCE):
            height = min(_CENTRES_AT_ONCE, n_clusters - top)
            scores = products[: height * width].reshape((height, width))
            np.dot(doubled[top : top + height], block[:width].T, scores)
            for cluster in range(height):
                norm, discount, index = norms[top + cluster], discounts[top + cluster], np.int32(top + cluster)
                for i in range(width):
                    score = (scores[cluster, i] + norm + squares[i]) * discount
                    one, two, three = least[i], second[i], third[i]
                    best, other = winner[i], runner_up[i]
                    other, three = (index if score < two else other), (score if score < three else three)
                    third[i] = two if score < two else three
                    two = score if score < two else two
                    runner_up[i], second[i] = (best if score < one else other), (one if score < one else two)
                    winner[i], least[i] = (index if score < one else best), (score if score < one else one)
        for i in range(width):
            row, square = rows[start + i] if len(rows) else start + i, np.float64(squares[i])
            # A centre with ‖c‖² above `reach` is farther than the third, whatever its score.
            reach = 4 * (square + 2 * abs(third[i]))
            reach = (reach if reach < largest_norm else largest_norm) + _SMALLEST_SQUARE
            error = roundoff * (2 * np.sqrt(square * reach) + reach) + 8 * _ROUNDOFF * square + _SMALLEST_SQUARE
            near, rival, rest = least[i] + error, second[i] - error, third[i] - error
            best, other = np.intp(winner[i]), np.intp(runner_up[i])
            if near < rival and square < _LARGEST_SQUARE:
                if not len(runners_up):
                    nearest[row] = best
                    continue
                near, rival = np.sqrt(near / discounts[best]) / scale, np.sqrt(rival / discounts[other]) / scale
                rest = np.sqrt(rest if rest < _LARGEST_SQUARE else _LARGEST_SQUARE) / scale
            else:  # Only the first two are measured, unless the third is as close or the scores have overflowed.
                is_pair = near < rest and square < _LARGEST_SQUARE and second[i] < _LARGEST_SQUARE
                low, high = (best, other) if best < other else (other, best)
                near = rival = np.inf
                rest = np.sqrt(rest if rest < _LARGEST_SQUARE else _LARGEST_SQUARE) / scale if is_pair else np.inf
                best = other = np.intp(0)
                for turn in range(2 if is_pair else n_clusters):
                    measured = (high if turn else low) if is_pair else np.intp(turn)
                    length = _distance(data, row, centres, measured) * np.sqrt(np.float64(discounts[measured]))
                    if length < near:
                        best, other, near, rival, length = measured, best, length, near, rival
                    elif length < rival:
                        other, rival, length = measured, length, rival
                    rest = length if length < rest else rest
                near, rival = near / np.sqrt(np.float64(discounts[best])), rival / np.sqrt(np.float64(discounts[other]))
            nearest[row] = best
            if len(runners_up):
                runners_up[row] = other
                near_lengths[row], rival_lengths[row], rest_lengths[row] = near, rival, rest


@helper
def _distance(data: np.ndarray, row: int, centres: Array, cluster: np.intp) -> float:
    """Compute a row's distance to a centre from direct differences.

    If their squares overflow or vanish, they are scaled by a power of two, which keeps ties.
    """
    scale = 1.0
    for _ in range(2):
        total = 0.0
        for j in range(data.shape[1]):
            difference = (data[row, j] - centres[cluster, j]) * scale
            total += difference * difference
        if 1e-280 < total < np.inf or scale != 1:
            break
        scale = 2.0**600 if total < 1 else 2.0**-600
    return np.sqrt(total) / scale
