"""Rows are kept in tiles of neighbours, so that a centre visits only the tiles within its reach."""

import numpy as np

from core.bounds.prices.peaks import TileArrays
from core.rows.arrays import Array, Labels

WIDTH = 64
"""A tile has enough rows for loops along it to vectorise, and few enough for it to be compact."""

TILE_PASS = 3e-8
"""This is the work of one pass along a tile."""


class Tiles:
    """`points` has shape (tiles, d, WIDTH). The last tile is filled up with rows of weight zero."""

    def __init__(self, points: Array, weights: Array) -> None:
        self.n_rows = len(points)
        order = _neighbour_order(points)
        self._order = np.pad(order, (0, -len(order) % WIDTH), mode="edge").reshape(-1, WIDTH)
        self.points = np.ascontiguousarray(points[self._order].transpose(0, 2, 1))
        self.weights = self.tiled(weights)
        self.weights.ravel()[self.n_rows :] = 0
        corners = np.array([self.points.min(axis=2).T, self.points.max(axis=2).T], order="C")
        self.arrays = TileArrays(self.points, corners, self.weights)

    def tiled(self, values: Array) -> Array:
        return values[self._order]

    def flat(self, values: Array) -> Array:
        """Undo `tiled`."""
        flat = np.empty(self.n_rows)
        flat[self._order.ravel()[: self.n_rows]] = values.ravel()[: self.n_rows]
        return flat


def _neighbour_order(points: Array) -> Labels:
    """Order the rows as the leaves of a k-d tree whose cuts fall between tiles."""
    order = np.arange(len(points))
    pending = [(0, len(points))]
    while pending:
        first, end = pending.pop()
        if end - first > WIDTH:
            rows, half = order[first:end], -(-(end - first) // WIDTH) // 2 * WIDTH
            axis = np.ptp(points[rows[:: len(rows) // WIDTH]], axis=0).argmax()
            order[first:end] = rows[np.argpartition(points[rows, axis], half)]
            pending += [(first, first + half), (first + half, end)]
    return order
