"""Import paths of release 0.1.0, which users' code and stored configs hold. Each leads to its module's new place.

It does not use the forwarder of `core`, which takes seconds to import: a mistake in a command is reported first.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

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


def _present_name(name: str) -> str | None:
    package, _, inside = name.partition(".")
    module, dot, rest = inside.partition(".")
    return f"{package}.{_MOVED[module]}{dot}{rest}" if package == "experiments" and module in _MOVED else None


class _Forwarder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _present_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(_present_name(module.__name__)))


def install() -> None:
    sys.meta_path.insert(0, _Forwarder())
