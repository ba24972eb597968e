"""Checks before any job starts that every override takes effect, and otherwise refuses the command with a reason."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, ListConfig

from experiments.planning import launchers
from experiments.planning.command_line import GROUPS, last_of_each, lines, parse, pinned_keys, values
from experiments.planning.config_files import list_experiments, load_config
from experiments.planning.jobs import Job
from experiments.planning.keys import import_paths
from experiments.planning.parts import NEUTRAL_KEYS, Part, is_setting, plain

JOBS_VARIABLE = "RIEMEANS_JOBS"
"""This environment variable gives Hydra the folder for its jobs."""

_OWN_FOLDER = "the harness keeps its jobs in a folder of its own. Use out=DIR"
_RESERVED = {
    **dict.fromkeys(("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir", "hydra.job.chdir"), _OWN_FOLDER),
    "hydra.sweeper.params": "its jobs would be pooled. Sweep with -m key=a,b, or give a part a grid",
}
_NEVER_SWEPT = {
    "repeats": "the smaller counts would run the same seeds again. Give the largest",
    **dict.fromkeys(("out", "force", "reference", "aside", "reuse", "shards"), "a sweep is one run, with one table"),
    "part": "a run may have several. Write part=[a,b]",
}
_OPEN_IN_EXP = ("parts", "figure", "more_figures", "paper_figures", "columns", "needs")
_OPEN_TO_ADDITIONS = ("data", "solver", *(f"exp.{key}" for key in _OPEN_IN_EXP))  # Checked where they are used.


@dataclass(frozen=True)
class Command:
    """A `Command` is a command line that has been checked, with what its configs say about the run as a whole."""

    overrides: list[Override]
    config_dir: Path | None
    multirun: bool
    out: Path
    launcher: dict[str, Any]
    timed_targets: set[str]  # The code whose time it measures.
    notes: list[str]  # What an override leaves as it is.

    @property
    def changes(self) -> list[Override]:
        """Return the overrides that change what is computed."""
        return [override for override in self.overrides if is_change(str(override.input_line))]


def is_change(line: str) -> bool:
    key = line.partition("=")[0].lstrip("+~")
    return key not in NEUTRAL_KEYS and not key.startswith("hydra") and line != "budget=paper"


def check(overrides: list[Override], config_dir: Path | None, multirun: bool) -> Command:
    overrides, notes = last_of_each(overrides)
    multirun = multirun or any(override.input_line == "hydra.mode=MULTIRUN" for override in overrides)
    for override in overrides:
        _check_alone(override, multirun)
    launchers.check_installed(overrides)
    jobs = list(_variants(overrides, config_dir))
    launcher = plain(jobs[0].config.hydra.launcher, resolve=False)
    shares_cores = any(len(values(override)) > 1 for override in overrides) and launchers.shares_cores(launcher)
    experiments: dict[str, list[Part]] = {}
    timed: set[str] = set()
    for job in jobs:
        _check_config(job.config, shares_cores)
        experiments.setdefault(job.config.exp.name, []).extend(job.parts())
        solvers = plain(job.config.solver, resolve=False).values() if job.config.exp.timing else ()
        timed |= {path for solver in solvers if isinstance(solver, dict) for path in import_paths(solver)}
    if len(outs := {str(job.config.out) for job in jobs}) > 1:
        raise ValueError(f"These experiments write to different folders: {', '.join(sorted(outs))}. Pass one out=DIR.")
    removed = {override.key_or_group for override in overrides if override.is_delete()}
    for key in filter(is_setting, pinned_keys(parse([line for override in overrides for line in lines(override)]))):
        if not (key in removed and key.count(".") == 1):
            notes += _check_reach(key, experiments)
    for name, parts in experiments.items():
        if idle := sorted({part.name for part in parts} - {part.name for part in parts if part.solvers}):
            notes.append(f"These parts of {name} use none of the chosen solvers, and are left out: {', '.join(idle)}.")
    return Command(overrides, config_dir, multirun, Path(outs.pop()), launcher, timed, notes)


def _check_alone(override: Override, multirun: bool) -> None:
    key, line = override.key_or_group, override.input_line
    for reserved, reason in _RESERVED.items():
        if f"{key}.".startswith(f"{reserved}."):
            raise ValueError(f"{key} cannot be set: {reason}.")
    if key.replace("/", ".").startswith(("hydra.launcher", "hydra.sweeper")) and not multirun:
        raise ValueError(f"{line} would have no effect: Hydra uses a launcher only with -m. Add -m.")
    if override.is_sweep_override() and not multirun:
        raise ValueError(f"{line} is a sweep. Add -m, or write a list as [a,b].")
    if override.is_sweep_override() and key in _NEVER_SWEPT:
        raise ValueError(f"{key} cannot be swept: {_NEVER_SWEPT[key]}.")
    if override.is_delete() and not key.startswith(("hydra", *(f"{name}." for name in _OPEN_TO_ADDITIONS))):
        raise ValueError(f"{key} cannot be removed. Give it a value, or null for its default.")


def _variants(overrides: list[Override], config_dir: Path | None) -> Iterator[Job]:
    """Yield a job for each choice of groups in the sweep. Other keys take their first value."""
    groups = [each for each in overrides if each.key_or_group in GROUPS and not isinstance(each.value(), dict)]
    others = [each for each in overrides if each not in groups]
    for chosen in map(list, product(*map(lines, groups))):
        config = load_config(chosen, config_dir)
        if config.exp.name is None:
            raise ValueError(
                "Choose an experiment with +exp=NAME. Its file must begin with `# @package _global_` and set "
                f"exp.name.\n{list_experiments()}"
            )
        known = list(_keys({key: value for key, value in plain(config, resolve=False).items() if key != "hydra"}))
        for override in others:
            _check_key(override, known)
        yield Job.of(chosen + [lines(override)[0] for override in others], config_dir, None if others else config)


def _check_config(config: DictConfig, shares_cores: bool) -> None:
    if config.exp.timing and shares_cores:
        raise ValueError(
            f"{config.exp.name} measures time, so its jobs must not share cores. Use the default launcher, "
            "hydra.launcher.n_jobs=1 with joblib, or hydra/launcher=slurm, which asks for whole nodes."
        )
    if config.hydra.sweeper.get("params"):
        raise ValueError(f"hydra.sweeper.params cannot be set: {_RESERVED['hydra.sweeper.params']}.")
    for key, folder in (("run", config.hydra.run), ("sweep", config.hydra.sweep)):
        if JOBS_VARIABLE not in str(plain(folder, resolve=False)["dir"]):
            raise ValueError(f"hydra.{key}.dir cannot be set: {_OWN_FOLDER}.")
    for key in ("force", "reference", "aside", "reuse"):
        if config[key] not in (True, False) and not (key == "reuse" and isinstance(config[key], ListConfig)):
            raise ValueError(f"{key} must be true or false, not {config[key]!r}.")
    for first, second in (("reference", "aside"), ("force", "reuse")):
        if config[first] and config[second]:
            raise ValueError(f"{first}=true and {second}=true ask for opposite things. Leave one out.")
    if config.reuse and config.exp.timing:
        raise ValueError(f"{config.exp.name} measures time, so it cannot reuse trials that ran on another day.")


def _keys(settings: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in settings.items():
        yield f"{prefix}{name}"
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{name}.")


def _check_key(override: Override, known: list[str]) -> None:
    key = override.key_or_group
    parent = key.rpartition(".")[0]
    is_added = (override.is_add() or override.is_force_add()) and key.startswith(_OPEN_TO_ADDITIONS)
    if key in known or key.startswith("hydra") or (is_added and parent in known):
        return
    if key.startswith("solver.") and f"solver.{key.split('.')[1]}" not in known and key.count(".") > 1:
        raise ValueError(f"{key} would have no effect: {key.split('.')[1]} is not among the chosen solvers.")
    while parent and parent not in known:
        parent = parent.rpartition(".")[0]
    siblings = [name for name in known if name.rpartition(".")[0] == parent and not name.endswith("_target_")]
    guesses = get_close_matches(key, known, n=1)
    hint = f" Did you mean {guesses[0]}?" if guesses else ""
    raise ValueError(f"There is no key {key!r}.{hint} Valid: {', '.join(siblings)}.")


def _check_reach(key: str, experiments: dict[str, list[Part]]) -> list[str]:
    """Refuse a key that affects no trial. For one that affects only some, return a note on those that it misses."""
    reach = {part: part.reached_by_override(key) for parts in experiments.values() for part in parts if part.solvers}
    missed = [part for part, solvers in reach.items() if solvers != set(part.solvers)]
    if not missed:
        return []
    if key.split(".")[0] == "data":
        names = ", ".join(dict.fromkeys(part.name for part in missed))
        reason = f"these parts have data of their own: {names}. Its keys are under exp.parts.PART.data"
    elif key.startswith("solver."):
        reason = f"{key.split('.')[1]} is not among the solvers that run"
    else:
        solvers = {name: part for part in missed for name in part.solvers if name not in reach[part]}
        reason = f"it does not reach {', '.join(solvers)}"
        settings = {name: part.settings_at(next(part.points()))["solver"][name] for name, part in solvers.items()}
        if own := [f"solver.{name}.{key}" for name in solvers if key in settings[name]]:
            reason += f". For that, set {', '.join(own)}"
    if not any(reach.values()):
        raise ValueError(f"{key} would have no effect: {reason}.")
    return [] if key.startswith("solver.") else [f"{key} changes only some trials: {reason}."]
