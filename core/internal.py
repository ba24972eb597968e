"""These are the helpers that the command and the harness use beside the public names.

Neither imports any other inner module of `core`. Unlike `core.__all__`, this list may change between releases.
"""

from core.bounds.certificate import WEAK_GAP, allowing_for_loss
from core.bounds.probes import certify_from_prices, certify_with
from core.choosing.choice import KFit
from core.choosing.evidence import cluster_scores
from core.choosing.rules import by_silhouette
from core.choosing.strays import stray_clusters
from core.estimator.ablation import search_without
from core.estimator.compiling import compile_all
from core.estimator.exercises import large_fits as load_kernels
from core.estimator.services import means_and_cost, model_of_centres
from core.relaxation.problem import explained_scatter, principal_scatters, squared_spectral_norm
from core.relaxation.product.curvature import eigenvalue, hessian_at
from core.rows.arrays import Array, Labels, Seed, centre, check_count, check_data, check_n_clusters, make_generator
from core.runtime.limits import available_cores, memory_limit, total_memory
from core.sizes.packing import equal_limits
from core.sizes.probes import split_cost

__all__ = [
    "WEAK_GAP",
    "Array",
    "KFit",
    "Labels",
    "Seed",
    "allowing_for_loss",
    "available_cores",
    "by_silhouette",
    "centre",
    "certify_from_prices",
    "certify_with",
    "check_count",
    "check_data",
    "check_n_clusters",
    "cluster_scores",
    "compile_all",
    "eigenvalue",
    "equal_limits",
    "explained_scatter",
    "hessian_at",
    "load_kernels",
    "make_generator",
    "means_and_cost",
    "memory_limit",
    "model_of_centres",
    "principal_scatters",
    "search_without",
    "split_cost",
    "squared_spectral_norm",
    "stray_clusters",
    "total_memory",
]
