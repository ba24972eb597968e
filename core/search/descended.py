"""The local minimum below a given partition."""

from scipy import sparse

from core.rows.arrays import Labels
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.frame import search_frame
from core.search.large import descend_all
from core.search.nearest import cluster_means
from core.search.sparse import SparseCandidate


def descended(partition: Partition, budget: Budget) -> Labels:
    """Its labels, which may leave a cluster empty if there are few distinct rows."""
    rows, weights = search_frame(partition.data, partition.weights, partition.n_clusters), partition.weights
    centres, part = cluster_means(rows, weights, partition.labels, partition.n_clusters), budget.part(0, 0.2)
    with workers() as threads:
        if sparse.issparse(rows):
            solution = SparseCandidate(rows, weights, centres, part, threads).solution
        else:
            solution = descend_all(rows, weights, centres, part, threads)
    budget.spend(solution.work)
    return solution.labels
