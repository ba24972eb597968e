"""Finds the YAML files: the paper's in conf/, the benchmarks' in conf/benchmarks/, and then the user's own."""

import textwrap
from pathlib import Path

from hydra import compose, initialize_config_dir
from hydra.core.config_search_path import ConfigSearchPath, SearchPathQuery
from hydra.core.plugins import Plugins
from hydra.plugins.search_path_plugin import SearchPathPlugin
from hydra.utils import get_object
from omegaconf import DictConfig, OmegaConf

from experiments.planning.user_code import is_measurement

CONFIG_FOLDER = Path(__file__).resolve().parents[2] / "conf"
BENCHMARKS_FOLDER = CONFIG_FOLDER / "benchmarks"
BUILT_IN = (CONFIG_FOLDER, BENCHMARKS_FOLDER)

_HELP_WIDTH = 100


class _Benchmarks(SearchPathPlugin):
    """Puts the benchmarks on Hydra's search path. `hydra.searchpath` would be lost whenever a command set that key."""

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        search_path.append("benchmarks", f"file://{BENCHMARKS_FOLDER}", anchor=SearchPathQuery(provider="main"))


Plugins.instance().register(_Benchmarks)


def load_config(overrides: list[str], config_dir: str | Path | None = None) -> DictConfig:
    search_path = [f"hydra.searchpath=['file://{Path(config_dir).resolve()}']"] if config_dir else []
    with initialize_config_dir(str(CONFIG_FOLDER), version_base="1.3"):
        return compose("config", overrides + search_path, return_hydra_config=True)


def find(group: str, name: object, config_dir: str | Path | None = None) -> Path | None:
    """Return the file that Hydra takes for `group=name`, or None if there is none."""
    files = (Path(folder) / group / f"{name}.yaml" for folder in (*BUILT_IN, config_dir) if folder)
    return next(filter(Path.is_file, files), None)


def experiments(folders: tuple[Path, ...] = BUILT_IN) -> dict[str, str]:
    """Map the name of each experiment in these folders to its description."""
    files = sorted((file for folder in folders for file in folder.glob("exp/*.yaml")), key=lambda file: file.stem)
    return {file.stem: OmegaConf.select(OmegaConf.load(file), "exp.description", default="") for file in files}


def list_experiments(folders: tuple[Path, ...] = BUILT_IN) -> str:
    return "\n".join(f"  {name:<18} {description}" for name, description in experiments(folders).items())


def list_choices(config_dir: Path | None) -> str:
    """List for --help the experiments, solvers and data of each folder."""
    headings = {CONFIG_FOLDER: "The paper", BENCHMARKS_FOLDER: "Our benchmarks"}
    if config_dir:
        headings[config_dir] = "Your own"
    blocks = []
    for folder, heading in headings.items():
        solvers = [file.stem for file in folder.glob("solver/*.yaml") if not _is_measurement(file)]
        data = [file.stem for file in folder.glob("data/*.yaml")]
        lists = {"+exp=": list_experiments((folder,)), "solver=": _wrapped(solvers), "data=": _wrapped(data)}
        blocks += [f"{heading}, {key}NAME:\n{names}" for key, names in lists.items() if names]
    return "\n\n".join(blocks)


def _wrapped(names: list[str]) -> str:
    return textwrap.fill(", ".join(sorted(names)), _HELP_WIDTH, initial_indent="  ", subsequent_indent="  ")


def _is_measurement(file: Path) -> bool:
    try:
        return is_measurement(get_object(OmegaConf.select(OmegaConf.load(file), f"{file.stem}._target_")))
    except Exception:  # A run says what is wrong with the file.
        return False
