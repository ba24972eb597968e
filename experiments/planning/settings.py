"""Works out the settings that a run stores for a job, and the modules that its results depend on."""

import inspect
from contextlib import suppress
from typing import Any

from omegaconf import DictConfig

from core import solve
from experiments.planning.keys import TRIAL_RUNNER, module_digests, module_of
from experiments.planning.parts import Pinned, chosen_solvers, parts_of, plain


def stored_settings(config: DictConfig, pinned: Pinned) -> dict[str, Any]:
    """Resolve the config, leaving out the solvers that the command has not chosen."""
    settings = {key: config[key] for key in config if key != "hydra"}
    resolved = plain(DictConfig(settings), resolve=True)
    solvers = chosen_solvers(resolved["solver"], pinned)
    return resolved | {"solver": {name: _spelt_out(solver) for name, solver in solvers.items()}}


def modules_used(config: DictConfig, pinned: Pinned, skipped_solvers: dict[str, str]) -> dict[str, str]:
    """Digest every module that makes the job's data, solves or scores its trials, or summarises them."""
    targets = {TRIAL_RUNNER, config.exp.summary}
    for part in parts_of(config, pinned):
        settings = part.settings_at(next(part.points()))
        if solvers := set(part.solvers) - set(skipped_solvers):
            targets |= {settings["data"].get("_target_"), *part.options.get("measures", ())}
            targets |= {settings["solver"][name]["_target_"] for name in solvers}
    digests: dict[str, str] = {}
    for target in filter(None, targets):
        with suppress(Exception):  # A summary that cannot be imported is reported when it is called.
            digests |= module_digests(module_of(target))
    return dict(sorted(digests.items()))


def _spelt_out(solver: dict[str, Any]) -> dict[str, Any]:
    """Add the defaults of `solve` that a figure's label tells of, since a later release may have others."""
    if solver.get("_target_") != "core.solve":
        return solver
    parameters = inspect.signature(solve).parameters
    return solver | {
        name: parameters[name].default for name in ("method", "init", "escape") if name in parameters.keys() - solver
    }
