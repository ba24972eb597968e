"""Import paths of release 0.1.0, which users' code and stored configs hold. Each leads to its module's new place."""

from core.runtime.forwarding import forward

_MOVED = {
    "claims": "reporting.claims",
    "measures": "running.measures",
    "plots": "reporting.plots",
    "scoring": "running.scoring",
    "speed": "reporting.summaries.speed",
    "summaries": "reporting.summaries.estimator",
    "tables": "storing.tables",
    "tracing": "running.tracing",
    "trial": "running.trial",
}


def install() -> None:
    forward("experiments", _MOVED)
