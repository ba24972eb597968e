"""Rows with few columns find their nearest centre here in about half the time of a full ranking.

A tile of rows is laid out by columns, so that every loop runs along the rows. Only the two least scores are kept.
"""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import kernel
from core.runtime.threads import TILE

MOST_COLUMNS = 24  # With more, laying a tile out by columns costs what it saves.
UNSURE = -1

_CENTRES_AT_ONCE = 64  # Their scores for a tile stay in the fastest cache.


@kernel
def label_clear_rows(
    first: int,
    end: int,
    data: np.ndarray,
    origin: Array,
    scale: float,
    doubled: np.ndarray,
    norms: np.ndarray,
    limits: np.ndarray,
    labels: Labels,
) -> None:
    """Write each row's nearest centre, or `UNSURE` where roundoff may have swapped it with the runner-up.

    A score is ‖c‖² − 2c·x, from `norms` and `doubled`. `limits` holds a score's relative error, the largest ‖c‖², and
    the least and the largest square that single precision can be trusted with.
    """
    n_clusters, n_features = doubled.shape
    roundoff, largest_norm, smallest, largest = limits[0], limits[1], limits[2], limits[3]
    block, products = np.empty(TILE * n_features, np.float32), np.empty(_CENTRES_AT_ONCE * TILE, np.float32)
    squares, least = np.empty(TILE, np.float32), np.empty(TILE, np.float32)
    second, winner = np.empty(TILE, np.float32), np.empty(TILE, np.int32)
    for start in range(first, end, TILE):
        width = min(TILE, end - start)
        tile, own = data[start : start + width], labels[start : start + width]
        columns = block[: width * n_features].reshape((n_features, width))
        for i in range(width):
            squares[i], least[i], second[i], winner[i] = 0, np.inf, np.inf, 0
        for j in range(n_features):
            middle = origin[j]
            for i in range(width):
                columns[j, i] = (tile[i, j] - middle) * scale
            for i in range(width):
                squares[i] += columns[j, i] * columns[j, i]
        for top in range(0, n_clusters, _CENTRES_AT_ONCE):
            height = min(_CENTRES_AT_ONCE, n_clusters - top)
            scores = products[: height * width].reshape((height, width))
            np.dot(doubled[top : top + height], columns, scores)
            for cluster in range(height):
                norm, index = norms[top + cluster], np.int32(top + cluster)
                for i in range(width):
                    score, one, two, best = scores[cluster, i] + norm, least[i], second[i], winner[i]
                    loser = score if score > one else one
                    second[i] = loser if loser < two else two
                    winner[i], least[i] = (index if score < one else best), (score if score < one else one)
        for i in range(width):
            # A centre with ‖c‖² above `reach` is farther than the runner-up, whatever its score.
            square = squares[i]
            reach = np.float32(4) * square + np.float32(8) * abs(second[i] + square)
            reach = reach if reach < largest_norm else largest_norm
            error = roundoff * (square + reach + reach) + smallest  # 2‖x‖‖c‖ + ‖c‖² ≤ ‖x‖² + 2‖c‖²
            is_clear = (second[i] - least[i] > error + error) & (square < largest) & (least[i] < largest)
            own[i] = winner[i] if is_clear else UNSURE
