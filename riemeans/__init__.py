"""K-means by second-order Riemannian optimization, with a proof of how good the result is.

Nearly all the names come from `core`, which is slow to load and so is loaded at the first use of one.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from riemeans.shadowing import check_not_hidden

check_not_hidden("core")

if TYPE_CHECKING:
    from core import (
        Certificate,
        Iterate,
        KChoice,
        Monitor,
        NoPartitionWarning,
        Result,
        RiemannianKMeans,
        Status,
        Trace,
        certify,
        choose_k,
        smallest_hessian_eigenvalue,
        solve,
    )
    from riemeans.elbow import plot_elbow

__all__ = [
    "Certificate",
    "Iterate",
    "KChoice",
    "Monitor",
    "NoPartitionWarning",
    "Result",
    "RiemannianKMeans",
    "Status",
    "Trace",
    "certify",
    "choose_k",
    "plot_elbow",
    "smallest_hessian_eigenvalue",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("riemeans.elbow" if name == "plot_elbow" else "core"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
