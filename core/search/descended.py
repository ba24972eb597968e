"""The descent that suits the rows finds the local minimum below given centres or a given partition."""

from typing import Any

from scipy import sparse

from core.rows.arrays import Array, Labels
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers
from core.search.candidate import Candidate
from core.search.frame import search_frame
from core.search.large import descend_all
from core.search.nearest import cluster_means
from core.search.solution import Solution
from core.search.sparse import SparseCandidate

# Rows times clusters, and that times the columns. Beyond either, three bounds for a row beat one for each centre.
_MOST_BOUNDS, _MOST_TERMS = 100_000, 10_000_000


def local_minimum(data: Any, weights: Array, centres: Array, budget: Budget, threads: Workers) -> Solution:
    """Assign the rows and move the centres until no move helps.

    The work is returned and not spent, so that several descents can run side by side.
    """
    if sparse.issparse(data):
        return SparseCandidate(data, weights, centres, budget, threads).solution
    if len(data) * len(centres) <= _MOST_BOUNDS and data.size * len(centres) <= _MOST_TERMS:
        return Candidate(data, weights, centres, budget).solution
    return descend_all(data, weights, centres, budget, threads)


def descended(partition: Partition, budget: Budget) -> Labels:
    """Descend from a partition and return the new labels.

    They may leave a cluster empty if there are few distinct rows.
    """
    rows, weights = search_frame(partition.data, partition.weights, partition.n_clusters), partition.weights
    centres = cluster_means(rows, weights, partition.labels, partition.n_clusters)
    with workers() as threads:
        solution = local_minimum(rows, weights, centres, budget.part(0, 0.2), threads)
    budget.spend(solution.work)
    return solution.labels
