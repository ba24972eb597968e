"""These are the helpers that the command and the harness use beside the public names.

Neither imports any other inner module of `core`. Unlike `core.__all__`, this list may change between releases.
"""

from core.bounds.certificate import WEAK_GAP
from core.bounds.probes import certify_from_prices, certify_with, sdp_value
from core.estimator.ablation import search_without
from core.estimator.compiling import compile_all
from core.estimator.exercises import large_fits as load_kernels
from core.relaxation.problem import explained_scatter, principal_scatters, squared_spectral_norm
from core.rows.arrays import Array, Labels, Seed, centre, check_count, check_data, check_n_clusters, make_generator
from core.runtime.limits import available_cores, memory_limit, total_memory
from core.sizes.probes import split_cost

__all__ = [
    "WEAK_GAP",
    "Array",
    "Labels",
    "Seed",
    "available_cores",
    "centre",
    "certify_from_prices",
    "certify_with",
    "check_count",
    "check_data",
    "check_n_clusters",
    "compile_all",
    "explained_scatter",
    "load_kernels",
    "make_generator",
    "memory_limit",
    "principal_scatters",
    "sdp_value",
    "search_without",
    "split_cost",
    "squared_spectral_norm",
    "total_memory",
]
