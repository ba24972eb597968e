"""The cheap Newton system sees the data along a few axes only."""

import numpy as np

from core.relaxation.simplex.geometry import Point, Simplex
from core.relaxation.simplex.strategy import Strategy
from core.rows.arrays import Array

_MISSED_SHARE = 0.05  # The rows are chosen anew once those that would come in hold this share of the score.


class LeadingAxes:
    """These are the principal axes and, once they precondition the full system, the rows most torn between columns."""

    def __init__(self, space: Simplex, data: Array, strategy: Strategy) -> None:
        self._space, self._data, self._strategy = space, data, strategy
        self._rows = np.empty(0, dtype=np.intp)
        self.view = space.full if strategy.axes is None else space.view(data, strategy.axes)

    def follow(self, point: Point) -> None:
        """Take in the undecided rows of `point`. Late in a run they hold most of the curvature that the axes miss."""
        if self._strategy.axes is None or not self._strategy.n_row_axes:
            return
        columns = self._space.columns(point)
        scores = (1 / point.masses) @ np.square(columns * (1 - columns))
        rows = np.argsort(-scores)[: self._strategy.n_row_axes]
        if scores[np.setdiff1d(rows, self._rows)].sum() > _MISSED_SHARE * scores.sum():
            self._rows = rows
            axes = np.linalg.qr(np.column_stack([self._strategy.axes, self._data[rows].T]))[0]
            self.view = self._space.view(self._data, axes)
