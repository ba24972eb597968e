"""A job is one point of a sweep: a config, and the keys that the command line has set in it."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override
from hydra.utils import get_object
from omegaconf import DictConfig, OmegaConf, open_dict

from experiments.planning import command_line
from experiments.planning.config_files import CONFIG_FOLDER, find, load_config
from experiments.planning.parts import Part, Pinned, chosen_solvers, parts_of, plain

_USUAL_DATA = "mixture"


@dataclass(frozen=True)
class Job:
    config: DictConfig
    pinned: Pinned

    @classmethod
    def of(cls, lines: list[str], config_dir: Path | None, config: DictConfig | None = None) -> "Job":
        """Make the job of these overrides. Its config is composed here, unless Hydra has done so."""
        config = load_config(lines, config_dir) if config is None else config
        return cls(config, _keep_own_data(config, command_line.pinned_keys(command_line.parse(lines)), config_dir))

    def parts(self) -> list[Part]:
        return parts_of(self.config, self.pinned)

    def stored_settings(self) -> dict[str, Any]:
        """Resolve the config, leaving out the solvers that the command has not chosen."""
        resolved = plain(DictConfig({key: self.config[key] for key in self.config if key != "hydra"}), resolve=True)
        solvers = chosen_solvers(resolved["solver"], self.pinned)
        return resolved | {"solver": {name: _spelt_out(solver) for name, solver in solvers.items()}}


def jobs_of(overrides: list[Override], config_dir: Path | None) -> Iterator[Job]:
    return (Job.of(list(lines), config_dir) for lines in product(*map(command_line.lines, overrides)))


def _spelt_out(solver: dict[str, Any]) -> dict[str, Any]:
    """Add the defaults of a function of the library, since a later release may have others."""
    if not solver.get("_target_", "").startswith("core."):
        return solver
    parameters = inspect.signature(get_object(solver["_target_"])).parameters.values()
    defaults = {each.name: each.default for each in parameters if isinstance(each.default, str | float | int | None)}
    return solver | {name: value for name, value in defaults.items() if name not in solver}


def _keep_own_data(config: DictConfig, pinned: Pinned, config_dir: Path | None) -> Pinned:
    """Give `data=NAME` that file's settings, over which Hydra has laid those of the experiment's own data.

    The config is mended in place. The keys that now hold against the experiment's parts are returned.
    """
    name, experiment = pinned.get("data"), find("exp", pinned.get("exp"), config_dir)
    file = find("data", name, config_dir)
    if file is None or experiment is None or name == _chosen_data(experiment):
        return pinned
    own = OmegaConf.load(file)
    if not isinstance(own, DictConfig) or "defaults" in own or "_target_" not in own:  # Only Hydra can compose it.
        return pinned
    for key in {key.split(".")[1] for key in pinned if key.startswith("data.")}:
        if key in config.data:
            own[key] = OmegaConf.to_container(config.data)[key]  # type: ignore[index, call-overload]
        else:
            own.pop(key, None)
    with open_dict(config):
        config.data = own
    # The sizes that a built-in experiment's parts ask for are those of its own data.
    return {"data.n": own.get("n"), **pinned} if experiment.is_relative_to(CONFIG_FOLDER) else pinned


def _chosen_data(experiment: Path) -> str:
    defaults = getattr(OmegaConf.load(experiment), "defaults", None) or []
    choices = (entry.get("override /data") for entry in defaults if isinstance(entry, DictConfig))
    return next(filter(None, choices), _USUAL_DATA)
