"""`data=NAME` on the command line gives that file's settings, and not those that an experiment has for its own data."""

from pathlib import Path

from omegaconf import DictConfig, OmegaConf, open_dict

from experiments.planning.config_files import CONFIG_FOLDER, find
from experiments.planning.parts import Pinned

_USUAL_DATA = "mixture"


def keep_own_data(config: DictConfig, pinned: Pinned, config_dir: str | None) -> Pinned:
    """Mends the config in place, and returns the keys that now hold against the experiment's parts.

    Hydra lays an experiment's `data:` over whichever file was chosen.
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
