"""Matrix products on tiles find the nearest centres of many rows, in memory that does not grow with n × K."""

from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks, unit_of
from core.runtime.budget import ranking_work
from core.runtime.jit import helper, kernel, read_only
from core.runtime.threads import TILE, Workers
from core.search import narrow

_CENTRES_AT_ONCE = 256  # Their scores for a tile stay in cache.
_ROUNDOFF = 2.0**-24  # Of a single.
_EXTRA_ROUNDINGS, _MARGIN = 8, 1.1  # A score is rounded once a column and so often more. The margin is for products.
_MOST_SINGLE_COLUMNS = 10**6  # With more, a product of singles may have no digit left.
_LARGEST_SQUARE, _SMALLEST_SQUARE = 1e30, 1e-30  # In the ranking's unit. Beyond them, singles overflow or vanish.
_ALL_ROWS, _NO_LENGTHS = np.empty(0, np.intp), np.empty((0, 0))
_FEWEST_NARROW_ROWS = 1000  # Fewer do not repay a second kernel, which a first fit would have to compile.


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
        (self._origin, self._scale), self._workers = typical(centres), workers
        self.row_work = ranking_work(centres.shape[1], len(centres))

    def write(
        self,
        data: np.ndarray,
        centres: Array,
        ranked: Labels,
        lengths: Array,
        rows: Labels | None = None,
        discounts: Array | None = None,
    ) -> None:
        """Write the nearest centre of these rows, or of all, to `ranked[0]`. The centres may have moved.

        Unless `lengths` is empty, also write the runner-up to `ranked[1]`, and three distances to `lengths`: at least
        that to the nearest, and at most those to the runner-up and to any other. `discounts`, from ½ to 1, multiply
        each centre's squared distances for the order alone.
        """
        doubled, terms, largest_norm = self._in_singles(centres, discounts)
        count, listed = (len(data), _ALL_ROWS) if rows is None else (len(rows), rows)
        frame = read_only(centres.astype(np.float64, copy=False)), self._origin, self._scale, largest_norm
        self._workers.share_rows(
            _rank, 0, count, self.row_work, read_only(data), listed, *frame, doubled, terms, ranked, lengths
        )

    def nearest(self, data: np.ndarray, centres: Array) -> Labels:
        """Return the index of each row's nearest centre, and the lowest of them in a tie."""
        (n_rows, n_features), labels, unsure = data.shape, np.empty((1, len(data)), np.intp), None
        if n_features <= narrow.MOST_COLUMNS and n_rows >= _FEWEST_NARROW_ROWS:
            doubled, terms, _ = self._in_singles(centres, None)
            roundoff = _ROUNDOFF * (n_features + _EXTRA_ROUNDINGS) * _MARGIN
            limits = np.array([roundoff, terms[0].max(), _SMALLEST_SQUARE, _LARGEST_SQUARE], np.float32)
            given = read_only(data), self._origin, self._scale, doubled, terms[0], limits, labels[0]
            self._workers.share_rows(narrow.label_clear_rows, 0, n_rows, self.row_work / 2, *given)
            unsure = np.flatnonzero(labels[0] == narrow.UNSURE)
        if unsure is None or len(unsure):
            self.write(data, centres, labels, _NO_LENGTHS, unsure)
        return labels[0]

    def _in_singles(self, centres: Array, discounts: Array | None) -> tuple[np.ndarray, np.ndarray, float]:
        """Return −2c, the squares ‖c‖² above the discounts, and the largest square, all in the ranking's unit."""
        with np.errstate(over="ignore", invalid="ignore"):
            moved = (centres - self._origin) * self._scale
            norms = np.einsum("kj,kj->k", moved, moved)
            doubled = np.multiply(moved, -2, dtype=np.float32, order="C")
            terms = np.array([norms, np.ones(len(norms)) if discounts is None else discounts], np.float32)
        return doubled, terms, float(norms.max())


def nearest_centres(data: Any, centres: Array, workers: Workers | None = None) -> Labels:
    """Return the index of each row's nearest centre, and the lowest such index in a tie."""
    n_rows = data.shape[0]
    if sparse.issparse(data):
        unit = unit_of(centres)
        blocks = (sparse_distances(data[block] / unit, centres / unit) for block in row_blocks(n_rows, len(centres)))
        return np.concatenate([distances.argmin(axis=1) for distances in blocks])
    return Ranking(centres, workers or Workers()).nearest(data, centres)


def sparse_distances(data: sparse.csr_array, centres: Array) -> Array:
    """Return the squared distance from each sparse row to each centre."""
    distances = data @ (-2 * centres.T)
    distances += data.power(2).sum(axis=1)[:, None] + np.einsum("kj,kj->k", centres, centres)
    return np.maximum(distances, 0, out=distances)


def cluster_means(data: Any, weights: Array, labels: Labels, n_clusters: int) -> Array:
    """Return the weighted mean of each cluster, or zero for an empty one."""
    shares = weights / np.bincount(labels, weights)[labels]
    members = sparse.csc_array((shares, labels, np.arange(len(labels) + 1)), shape=(n_clusters, len(labels)))
    return (members.tocsr() @ data).toarray() if sparse.issparse(data) else members @ data


@kernel
def _rank(
    first: int,
    end: int,
    data: np.ndarray,
    rows: Labels,
    centres: Array,
    origin: Array,
    scale: float,
    largest_norm: float,
    doubled: np.ndarray,
    terms: np.ndarray,
    ranked: Labels,
    lengths: Array,
) -> None:
    """Rank the centres for a range of rows. `doubled` is −2c, and `terms` holds ‖c‖² and the discounts."""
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
                norm, discount, index = terms[0, top + cluster], terms[1, top + cluster], np.int32(top + cluster)
                for i in range(width):
                    score, one, two, three = (
                        (scores[cluster, i] + norm + squares[i]) * discount,
                        least[i],
                        second[i],
                        third[i],
                    )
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
                if not len(lengths):
                    ranked[0, row] = best
                    continue
                near, rival = np.sqrt(near / terms[1, best]) / scale, np.sqrt(rival / terms[1, other]) / scale
                rest = np.sqrt(rest if rest < _LARGEST_SQUARE else _LARGEST_SQUARE) / scale
            else:  # Only the first two are measured, unless the third is as close or the scores have overflowed.
                is_pair = near < rest and square < _LARGEST_SQUARE and second[i] < _LARGEST_SQUARE
                low, high = (best, other) if best < other else (other, best)
                near = rival = np.inf
                rest = np.sqrt(rest if rest < _LARGEST_SQUARE else _LARGEST_SQUARE) / scale if is_pair else np.inf
                best = other = np.intp(0)
                for turn in range(2 if is_pair else n_clusters):
                    measured = (high if turn else low) if is_pair else np.intp(turn)
                    length = _distance(data, row, centres, measured) * np.sqrt(np.float64(terms[1, measured]))
                    if length < near:
                        best, other, near, rival, length = measured, best, length, near, rival
                    elif length < rival:
                        other, rival, length = measured, length, rival
                    rest = length if length < rest else rest
                near, rival = near / np.sqrt(np.float64(terms[1, best])), rival / np.sqrt(np.float64(terms[1, other]))
            ranked[0, row] = best
            if len(lengths):
                ranked[1, row], lengths[0, row], lengths[1, row], lengths[2, row] = other, near, rival, rest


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
