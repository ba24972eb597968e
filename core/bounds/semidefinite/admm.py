"""ADMM solves the SDP with cuts on one block. It only proposes dual points; `proof` has the symbols and checks them.

Z is split into a copy that meets the spectral constraints and a copy N that meets the inequalities. With the costs
in units of the penalty ρ, the state is T = N − B, whose parts are complementary, and S = −Q − N. One step

1. projects 2N + S on the spectral constraints, which gives Z;
2. adds α(Z − N) to T and takes it from S;
3. moves T towards the cuts' polyhedron, which leaves S as it is.

All the cuts of row i share N_ii, which would absorb their violations and starve their multipliers. So N_ii has a
weight ω_i in step 3, as large as step 1 can bear: about the inverse of how much Z_ii answers to the target's entry.

Under size limits, N is T clipped to the box of `proof`, and step 3 also keeps its diagonal in that box.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from core.bounds.semidefinite import kernels
from core.bounds.semidefinite.box import Box
from core.bounds.semidefinite.proof import Masses, least_on_box, max_dual_matrix
from core.bounds.semidefinite.subspace import WORTH_THREADS, Subspace
from core.rows.arrays import Array, Labels, totals_by
from core.runtime.threads import Workers

_OVER_RELAXATION = 1.6
_PROFIT = 0.5  # What a row's first price has above its squared distance to its centre, in its cluster's mean of those.
_SPARE_VECTORS = 16  # Beside the partition's own, at the start.
_SEPARATE_EVERY = 2  # Steps, of which as many come before the first cuts.
_TRIES = 16  # To find a violated cut, for each row.
_SWEEPS = 3
_FADED = 0.02  # Of the mean multiplier. A cut that is idle now, and has averaged less than this, is dropped.
_FAR = 1e6  # B is cut off here, in order to fit a single. No run is long enough to use up so much.
_TILE = 128  # Rows of Z that are made and used while they are in cache.


class Tuning(NamedTuple):
    """These settings differ with size limits, whose multipliers start at zero and whose estimates take longer.

    There the stiffness and the memory of `FREE` leave gaps up to ten times as wide.
    """

    penalty: float  # ρ, in mean costs of a cluster. Half or twice as much takes a third more steps.
    stiffness: float  # ω_i times row i's squared length in the eigenspace. From 0.6 on, the steps oscillate.
    memory: float  # Steps over which the dual point is averaged, which takes a tenth off the gap on unequal clusters.
    new_cuts: int  # The most that a row gains at a time.
    look_every: int  # Steps between estimates of the bound.


FREE = Tuning(penalty=2.0, stiffness=0.2, memory=4.0, new_cuts=4, look_every=5)
BOXED = Tuning(penalty=4.0, stiffness=0.03, memory=10.0, new_cuts=8, look_every=15)


class DualPoint(NamedTuple):
    """A dual point holds the lower triangle of Q, the cuts and their multipliers, in units of ρ."""

    matrix: np.ndarray
    cuts: np.ndarray = np.empty((0, 3), np.int32)
    multipliers: Array = np.empty(0)


class Sdp(NamedTuple):
    """This is the SDP of one block, with its `pair_costs` and any limits on the clusters' masses."""

    costs: Array
    weights: Array
    n_clusters: int
    masses: Masses | None = None


class Admm:
    """A run goes on from the lower triangle of N, which sets its precision, a dual point and a guessed eigenspace."""

    def __init__(
        self, sdp: Sdp, tuning: Tuning, copy: np.ndarray, dual: DualPoint, vectors: np.ndarray, workers: Workers
    ) -> None:
        costs, weights, _, masses = sdp
        self.sdp, self._tuning, self._workers = sdp, tuning, workers
        self.dtype, self.n_steps = copy.dtype, 0
        self._inverse_roots = 1 / np.sqrt(weights)
        self._rng = np.random.default_rng(0)
        self.cuts = dual.cuts
        self._multipliers = np.array([dual.multipliers] * 2)  # The latest, and their mean.
        self._box = box = None if masses is None else Box(masses, weights, self.dtype)
        self._caps = None if box is None else box.caps

        highest = max_dual_matrix(costs, weights, dual.cuts, dual.multipliers) if len(dual.cuts) else costs
        matrix = np.minimum(dual.matrix, highest)  # Q
        np.copyto(matrix, highest, where=copy > 0)  # B = 0 wherever N > 0.
        if box and self.dtype == np.float64:  # It goes on from a run in singles.
            box.resume(matrix, copy, dual.matrix, highest)
        self._mean = np.negative(matrix, dtype=self.dtype)  # −Q, averaged over the last few steps.
        np.minimum(np.subtract(highest, matrix, out=matrix), _FAR, out=matrix)  # B, in Q's place to save memory.
        self._state = np.subtract(copy, matrix, dtype=self.dtype)  # T
        del matrix
        self._shift = self._mean - copy  # S
        self._target = np.empty_like(copy)
        gains = (box.lifts if box else 0) - highest.diagonal()
        self._diagonals = np.array([copy.diagonal(), gains, np.ones(len(copy))])  # N_ii, A_ii and 1/ω_i
        self._own = self._diagonals[0].copy()  # Z_ii
        self.factor = np.empty((len(copy), 0))  # Y, with Z = YYᵀ, as of the last step.
        self.subspace = Subspace(vectors, np.sqrt(weights / weights.sum()).astype(self.dtype), workers)

    @classmethod
    def from_partition(cls, sdp: Sdp, labels: Labels, tuning: Tuning, workers: Workers) -> "Admm":
        """Start in singles from the partition's own Z, and a B that cuts each pair's cost to the mean of two prices.

        On many clusters this saves about twenty steps over B = 0, and the last block's end is no better a start.
        """
        costs, weights = sdp.costs, sdp.weights
        roots = np.sqrt(weights)
        masses = totals_by(labels, weights)
        shares = np.sqrt(weights / masses[labels])
        members = (labels[:, None] == np.arange(len(masses))) * shares[:, None]  # Z is this times its transpose.
        # Row i of D∘Z sums to w_i/2 times its squared distance to its centre plus its cluster's mean of those.
        row_sums = (costs @ members)[np.arange(len(labels)), labels] * shares
        prices = 2 * row_sums / weights + (_PROFIT - 1) * (totals_by(labels, row_sums) / masses)[labels]
        matrix = np.column_stack([roots * prices, roots]) @ np.vstack([roots, roots * prices]) / 2
        noise = np.random.default_rng(0).standard_normal((len(costs), sdp.n_clusters + _SPARE_VECTORS))
        vectors = np.hstack([members[:, 1:], np.minimum(matrix, costs) @ noise])
        single = members.astype(np.float32)
        return cls(sdp, tuning, single @ single.T, DualPoint(matrix), vectors, workers)

    def in_doubles(self) -> "Admm":
        """Go on from the present point in double precision. This run gives up its matrices, to make room."""
        copy, dual = np.clip(self._state, 0, self._caps), self.dual
        np.fill_diagonal(copy, self._diagonals[0])
        copy = copy.astype(np.float64)
        del self._state, self._shift, self._target, self._mean
        return Admm(self.sdp, self._tuning, copy, dual, self.subspace.vectors, self._workers)

    @property
    def dual(self) -> DualPoint:
        """Return the mean of the last few dual points, which is better than the last one alone."""
        matrix = self._on_box(self._box)[1] if self._box else -self._mean
        return DualPoint(matrix, self.cuts, self._multipliers[1].copy())

    def step(self, with_cuts: bool) -> None:
        state, shift, target = self._state, self._shift, self._target
        copies, gains, softness = self._diagonals

        def assemble(first: int, end: int) -> None:
            kernels.assemble(state, shift, target, first, end, self._caps)
            kernels.mirror(target, first, end)

        self._in_halves(assemble)
        np.fill_diagonal(target, self._own + (copies - self._own) / softness + gains)
        self.factor = root = self.subspace.project(target, self.sdp.n_clusters)

        self.n_steps += 1
        # A proof is not averaged, since the cuts that are dropped would leave their trace in it.
        recency = max(1 / self._tuning.memory, 1 / (1 + self.n_steps / 5)) if self.dtype == np.float32 else 1.0
        rates = np.array([_OVER_RELAXATION, recency], self.dtype)

        def relax(first: int, end: int) -> None:
            for top, bottom in pairwise([*range(first, end, _TILE), end]):
                kernels.relax(state, shift, self._mean, top, root[top:bottom] @ root[:bottom].T, rates, self._caps)

        self._in_halves(relax)
        np.fill_diagonal(self._mean, (1 - recency) * self._mean.diagonal() + recency * gains)
        self._multipliers[1] += recency * (self._multipliers[0] - self._multipliers[1])
        copies[:] = self._own = np.einsum("ij,ij->i", root, root).astype(np.float64)
        active = self.subspace.vectors[:, : root.shape[1] - 1]
        lengths = np.einsum("ij,ij->i", active, active) + root[:, -1] ** 2
        softness[:] = np.clip(lengths / self._tuning.stiffness, 1e-6, 1)

        if with_cuts and self.n_steps > _SEPARATE_EVERY and self.n_steps % _SEPARATE_EVERY:
            self._separate()
        self._sweep()

    def estimate(self) -> float:
        """Estimate the bound that `dual` proves, assuming that the eigenspace has missed nothing."""
        self._in_halves(lambda first, end: kernels.mirror(self._mean, first, end))
        self.subspace.straighten()
        basis = np.column_stack([self.subspace.along, self.subspace.vectors])
        small = (basis.T @ self.subspace.product(self._mean, basis)).astype(np.float64)
        on_box = least_on_box(*self._on_box(self._box), self.sdp.weights, self._box.masses) if self._box else 0.0
        return on_box - float(small[0, 0] + np.linalg.eigvalsh(small[1:, 1:])[1 - self.sdp.n_clusters :].sum())

    def _on_box(self, box: Box) -> tuple[Array, Array]:
        """Return the `max_dual_matrix` and Q."""
        highest = max_dual_matrix(self.sdp.costs, self.sdp.weights, self.cuts, self._multipliers[1])
        return highest, box.lowered(np.negative(self._mean, dtype=np.float64), highest, self._state)

    def _sweep(self) -> None:
        problem = self._state, self._diagonals, self._inverse_roots, self.cuts, self._multipliers[0]
        if self._box:
            self._box.release(self._diagonals)
        for turn in range(_SWEEPS * self.n_steps, _SWEEPS * (self.n_steps + 1)):
            kernels.sweep(*problem, turn % 2 == 1, self._box.ends if self._box else None)
        if self._box:
            self._box.clip(self._diagonals)

    def _separate(self) -> None:
        self._in_halves(lambda first, end: kernels.mirror(self._state, first, end))
        draws = self._rng.random((len(self._own), _TRIES))
        inverse_roots = self._inverse_roots.astype(self.dtype)
        least_excess = 1e4 * float(np.finfo(self.dtype).eps)
        state = self._state if self._caps is None else np.minimum(self._state, self._caps, out=self._target)
        most = self._tuning.new_cuts
        found = self._in_halves(
            lambda first, end: kernels.separate(
                state, self._own, inverse_roots, first, draws[first:end], most, least_excess
            ),
            middle=0.5,
        )
        floor = _FADED * self._multipliers[1].sum() / max(len(self.cuts), 1) if self.dtype == np.float32 else np.inf
        self.cuts, multipliers = kernels.merge(self.cuts, self._multipliers, floor, np.concatenate(found))
        self._multipliers = multipliers.copy()

    def _in_halves(self, function: Callable[[int, int], Any], middle: float = 0.5**0.5) -> list[Any]:
        """Call the function on two ranges of rows, which by default are equal shares of a triangle."""
        size = len(self._own)
        edges = [0, int(middle * size), size] if size >= WORTH_THREADS else [0, size]
        return self._workers.map(lambda rows: function(*rows), list(pairwise(edges)))
