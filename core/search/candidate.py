"""One partition under improvement."""

import numpy as np

from core.arrays import Array
from core.search import descent, swaps
from core.threads import Workers


class Candidate:
    """The local minimum that descent reaches from given centres. See `descent` for the arrays."""

    def __init__(self, data: Array, centres: Array, workers: Workers | None = None) -> None:
        n_samples, n_clusters = len(data), len(centres)
        self.labels = np.empty(n_samples, dtype=np.intp)
        self._centres = np.zeros((n_clusters, data.shape[1] + 1))
        self._centres[:, :-1] = centres
        lower, upper = np.empty((n_samples, n_clusters)), np.empty(n_samples)
        sums = (workers or Workers()).sum_rows(
            descent.assign, n_samples, data, self._centres, self.labels, lower, upper
        )
        descent.update_centres(sums, self._centres)
        self._state = (data, self.labels, sums, self._centres, lower, upper)
        self.cost = descent.descend(*self._state, np.inf)[0]

    @property
    def centres(self) -> Array:
        return self._centres[:, :-1]

    def try_swaps(self, count: int, allowed_work: float, rng: np.random.Generator) -> None:
        self.cost = swaps.try_swaps(*self._state, self.cost, rng.random((count, swaps.DRAWS_PER_SWAP)), allowed_work)
