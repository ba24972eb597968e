"""This descent serves rows that are few enough to keep a bound on every distance. Its move is the swap."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from core.runtime.budget import CALL, SLICE, TERM, Budget
from core.runtime.threads import Workers
from core.search import elkan_sweeps, swaps
from core.search.elkan_sweeps import DISTANCE_OVERHEAD, Changes, State
from core.search.frame import Frame
from core.search.hartigan import Clusters
from core.search.interface import Descent, Solution, Start, cheapest, least_quota

_CHAINS = 2  # Of swaps in one move. The number is fixed, so that the result does not depend on the threads.
_SWAPS_PER_PAIR = 2  # Of clusters, in one chain,
_CHAIN_WORK = SLICE / 10  # unless they would take more work than this.
_PATIENCE = 10  # Moves. That is enough to reach every standard instance's best known cost.


@dataclass
class _Chain:
    """A chain of swaps has its own best state, and a copy of it to try them on."""

    trial: State
    best: State
    cost: float

    def catch_up(self, leader: Solution) -> float:
        """Take over a cheaper solution, and return the work in terms."""
        if not leader.cost < self.cost:
            return 0.0
        for state in (self.trial, self.best):
            for target, source in zip(_arrays(state), _arrays(leader.state), strict=True):
                target[...] = source
        self.cost = leader.cost
        return 6.0 * leader.state.lower.size


def _arrays(state: State) -> list[np.ndarray]:
    return [*state.clusters, *(array for array in state if isinstance(array, np.ndarray))]


class ElkanDescent(Descent):
    """A move is a few chains of swaps, which run side by side from the best partition."""

    def __init__(self, frame: Frame, n_clusters: int, threads: Workers) -> None:
        self._frame, self._n_clusters, self._threads = frame, n_clusters, threads
        self._chains: list[_Chain] = []
        self.patience, self.quota = _PATIENCE, least_quota(n_clusters)

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        most_terms = _terms_in_time(budget) / len(starts)
        return cheapest(self._threads.map(lambda start: self._descend(start, most_terms), starts), budget)

    def try_move(self, best: Solution, rng: np.random.Generator, budget: Budget) -> Solution:
        """Swap centres in each chain. A chain that gains may overwrite the state of `best`, which it then replaces."""
        in_time = _terms_in_time(budget)
        limits = min(_CHAIN_WORK / TERM, in_time), in_time
        self._chains = self._chains or [
            _Chain(deepcopy(best.state), deepcopy(best.state), best.cost) for _ in range(_CHAINS)
        ]
        for chain in self._chains:
            budget.spend(CALL + TERM * chain.catch_up(best))

        def run_chain(job: tuple[_Chain, np.ndarray]) -> tuple[Solution, float]:
            chain, draws = job
            changes = self._no_changes()
            chain.cost, terms = swaps.try_swaps(*self._frame.rows, chain.trial, chain.best, changes, draws, limits)
            return self._solution(chain.best, chain.cost), 5 * CALL + TERM * terms

        count = min(_SWAPS_PER_PAIR * self._n_clusters**2, int(_CHAIN_WORK / CALL))
        draws = rng.random((_CHAINS, count, swaps.DRAWS_PER_SWAP))
        return cheapest(self._threads.map(run_chain, list(zip(self._chains, draws, strict=True))), budget)

    def _descend(self, start: Start, most_terms: float) -> tuple[Solution, float]:
        rows, n_clusters, changes = self._frame.rows, self._n_clusters, self._no_changes()
        state = State(
            labels=np.empty(rows.n_rows, np.intp),
            clusters=Clusters.at(self._frame.place(start.centres)),
            costs=np.empty(n_clusters),
            upper=np.empty(rows.n_rows),
            lower=np.empty((rows.n_rows, n_clusters)),
            radii=np.zeros(n_clusters),
            apart=np.empty((n_clusters, n_clusters)),
        )
        elkan_sweeps.assign(*rows, state, changes)
        cost, terms = elkan_sweeps.descend(*rows, state, changes, np.inf, most_terms)
        terms += state.lower.size * (rows.row_length + DISTANCE_OVERHEAD) / 2
        return self._solution(state, cost), 5 * CALL + TERM * terms

    def _no_changes(self) -> Changes:
        return Changes(np.zeros(self._frame.rows.n_rows, bool), *np.zeros((2, self._n_clusters), bool))

    def _solution(self, state: State, cost: float) -> Solution:
        return Solution(state.labels, self._frame.restore(state.clusters.centres), cost, state=state)


def _terms_in_time(budget: Budget) -> float:
    """Return half the number of distance terms that fit before the deadline, since kernels cannot see the clock."""
    return budget.work_in_time / TERM / 2
