"""K-means by second-order Riemannian optimization, with a proof of how good the result is.

Nearly all the names come from `core`, which is slow to load and so is loaded at the first use of one.
"""

# ruff: noqa: F403, F405
from importlib import import_module
from typing import TYPE_CHECKING, Any

from riemeans.shadowing import check_not_hidden

check_not_hidden("core")

if TYPE_CHECKING:
    from core import *
    from riemeans.elbow import plot_elbow
    from riemeans.transformer import GeographicTransformer

__all__ = [
    "Certificate",
    "GeographicTransformer",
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
    "plot_elbow",
    "pymanopt_problem",
    "sdp_bound",
    "smallest_hessian_eigenvalue",
    "solve",
]

_OWN_MODULES = {"GeographicTransformer": "riemeans.transformer", "plot_elbow": "riemeans.elbow"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_OWN_MODULES.get(name, "core")), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
