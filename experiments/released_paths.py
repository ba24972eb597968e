"""Users' code and stored configs hold the import paths of earlier releases. Each leads to the present place.

It does not use the forwarder of `core`, which takes seconds to import: a mistake in a command is reported first.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import InspectLoader
from importlib.machinery import ModuleSpec
from typing import Any

PANEL_KINDS = {
    "factor_rows": "experiments.paper.panels.factor_rows",
    "membership_distances": "experiments.paper.panels.membership_distances",
    "targets": "experiments.benchmarks.speed.targets",
    "time_to_rule": "experiments.benchmarks.shared.clock.time_to_rule",
    "times_by_problem": "experiments.benchmarks.speed.times_by_problem",
}
"""These panels belong to single experiments, and were released under a short name."""

_SHORT_COMMANDS = ("alarms", "choosing", "large", "reading", "startup")
_ESTIMATOR = "benchmarks.ablation benchmarks.certificates benchmarks.known_optima"
_SPEED = "benchmarks.speed benchmarks.shared.clock"
_MOVED = {  # Each released module of `experiments` has the modules that now hold its names.
    "benchmarks.command_warnings": "benchmarks.alarms",
    "benchmarks.csv_files": "benchmarks.reading",
    "benchmarks.first_run": "benchmarks.startup",
    "benchmarks.rules_for_k": "benchmarks.choosing",
    **{f"benchmarks.{name}": "benchmarks.large" for name in ("dask_workers", "huge_tables", "in_memory", "storages")},
    **{name: f"running.{name}" for name in ("measures", "scoring", "tracing", "trial")},
    "claims": "paper.claims",
    "cli": "",
    "multipliers": "benchmarks.ablation",
    "plots": "reporting.plots",
    "race": "benchmarks.frontier",
    "reporting.claims": "paper.claims",
    "reporting.claims.intervals": "paper.intervals",
    "reporting.claims.verdicts": "reporting.verdicts",
    "reporting.plots.cases": "benchmarks.shared.bars benchmarks.alarms benchmarks.choosing",
    "reporting.plots.mechanisms": "benchmarks.ablation",
    "reporting.plots.territories": "benchmarks.sizes",
    "reporting.plots.tradeoffs": "benchmarks.shared.tradeoffs benchmarks.exact",
    "reporting.summaries": "",
    **{
        f"reporting.summaries.{name}": f"benchmarks.{name}"
        for name in ("alarms", "choosing", "exact", "frontier", "large", "sizes", "solver_speed")
    },
    "reporting.summaries.cells": "paper.summaries",
    "reporting.summaries.command": "benchmarks.reading benchmarks.startup",
    "reporting.summaries.estimator": _ESTIMATOR,
    "reporting.summaries.landscape": "paper.summaries",
    "reporting.summaries.speed": _SPEED,
    "running.published": "benchmarks.exact",
    "running.quality": "running.measures",
    "sizes": "benchmarks.sizes",
    "speed": _SPEED,
    "summaries": _ESTIMATOR,
    "tables": "storing.tables",
}
_COMMANDS = {  # Each released command that has no file has the import of its `main`.
    "cli.main": "from riemeans.cli.main import main\nfrom riemeans.cli.options import make_parser",
    **{name: f"from experiments.short_commands import {name} as main" for name in _SHORT_COMMANDS},
}


def forwarding(module: str, homes: str) -> Callable[[str], Any]:
    """Return a `__getattr__` for a module, which looks for a name in each of the listed modules of `experiments`."""

    def find(name: str) -> Any:
        for home in () if name.startswith("__") else homes.split():
            if hasattr(present := import_module(f"experiments.{home}"), name):
                return getattr(present, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _Forwarder(InspectLoader):
    """Finds the released modules that have no file any more, and writes their few lines of source."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if self.get_source(name) is None:
            return None
        return ModuleSpec(name, self, origin=__file__, is_package=name.partition(".")[2] not in _COMMANDS)

    def get_source(self, fullname: str) -> str | None:
        package, _, name = fullname.partition(".")
        homes = f"reporting.{name}" if name.startswith("plots.") else _MOVED.get(name)
        if package == "experiments" and name in _COMMANDS:
            return f"{_COMMANDS[name]}\nif __name__ == '__main__':\n    raise SystemExit(main())"
        if package == "experiments" and homes is not None:
            return f"from {__name__} import forwarding\n__getattr__ = forwarding(__name__, {homes!r})"
        return None


sys.meta_path.insert(0, _Forwarder())
