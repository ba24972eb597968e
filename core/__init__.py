"""K-means by second-order Riemannian optimization. The names below are the whole public interface."""

from core.bounds.certificate import Certificate
from core.bounds.certify import certify
from core.bounds.sdp_bound import SdpBound, sdp_bound
from core.choosing.choice import KChoice
from core.choosing.choose_k import choose_k
from core.estimator.kmeans import RiemannianKMeans
from core.relaxation.for_pymanopt import pymanopt_problem
from core.relaxation.monitor import Iterate, Monitor
from core.relaxation.product.curvature import smallest_hessian_eigenvalue
from core.relaxation.product.model import LocalModel
from core.relaxation.result import Result, Status, Trace
from core.relaxation.solver import NoPartitionWarning, solve
from core.runtime.forwarding import forward as _forward

__all__ = [
    "Certificate",
    "Iterate",
    "KChoice",
    "LocalModel",
    "Monitor",
    "NoPartitionWarning",
    "Result",
    "RiemannianKMeans",
    "SdpBound",
    "Status",
    "Trace",
    "certify",
    "choose_k",
    "pymanopt_problem",
    "sdp_bound",
    "smallest_hessian_eigenvalue",
    "solve",
]

# Where the releases defined these names, which is where their pickles look for them.
_forward(
    "core",
    {
        "certificate": "bounds",
        "certificate.proof": "bounds.certify",
        "certificate.result": "bounds.certificate",
        "choose": "choosing.choose_k",
        "estimator.choice": "choosing.choice",
        "estimator.choose_k": "choosing.choose_k",
        "estimator.evidence": "choosing.evidence",
        "monitor": "relaxation.monitor",
        "product": "relaxation.product",
        "result": "relaxation.result",
    },
)
