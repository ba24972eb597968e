"""From a config to its trials: for each part, grid point × draw × solver."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from typing import Any

from hydra.utils import get_object
from omegaconf import DictConfig

from core.rows.arrays import check_count
from core.runtime.limits import available_cores
from data_prep.dataset import Dataset, MissingDataError
from experiments.planning import user_code
from experiments.planning.draws import NO_DATA, Draw, draws
from experiments.planning.keys import trial_key
from experiments.planning.parts import Part, Pinned, chosen_solvers, is_setting, parts_of, plain
from experiments.planning.task import Task

_PASSED_TO_SOLVERS = ("X", "n_clusters", "callback")


@dataclass(frozen=True)
class Trial:
    key: str  # Its place in the cache.
    work: str  # Equal for trials that solve the same problem in the same way, in whichever job of a sweep.
    task: Task
    draw: Draw
    columns: dict[str, Any]  # What tells this trial's row from the others.
    unreached: list[str]  # The command line's keys that have no bearing on it.


@dataclass
class Plan:
    trials: list[Trial] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)  # Parts without data, and what to do about it.
    skipped_solvers: dict[str, str] = field(default_factory=dict)  # With the module that each lacks.
    notes: dict[str, None] = field(default_factory=dict)  # An ordered set.


def make_plan(config: DictConfig, pinned: Pinned) -> Plan:
    plan = Plan(skipped_solvers=_not_installed(config, pinned))
    parts = parts_of(config, pinned)
    for part in parts:
        part.solvers = [name for name in part.solvers if name not in plan.skipped_solvers]
    parts = [part for part in parts if part.solvers]
    if not parts:
        raise ValueError("The experiment has no trials: none of its parts uses the chosen solvers.")
    reach = {part.name: {key: part.reached_by_override(key) for key in filter(is_setting, pinned)} for part in parts}
    for part in parts:
        try:
            plan.trials += list(_trials(config, part, reach[part.name], plan))
        except MissingDataError as error:
            plan.skipped[part.name] = str(error)
    if not plan.trials:
        if plan.skipped:
            raise MissingDataError(next(iter(plan.skipped.values())))
        raise ValueError("The experiment has no trials: its data function returned no data set.")
    for key in filter(is_setting, pinned):
        users = [name for name in reach if reach[name][key]]
        if users and set(users) <= set(plan.skipped):
            raise MissingDataError(
                f"{key} reaches only the part {users[0]!r}, which cannot run. {plan.skipped[users[0]]}"
            )
    return plan


def _not_installed(config: DictConfig, pinned: Pinned) -> dict[str, str]:
    """The solvers that lack the module which `exp.needs` gives them. One that the command line names is refused."""
    solvers = chosen_solvers(plain(config.solver, resolve=False), pinned)
    lacking = {name: module for name, module in config.exp.needs.items() if name in solvers and not find_spec(module)}
    for name, module in lacking.items():
        if "solver" in pinned or any(key.startswith(f"solver.{name}.") for key in pinned):
            raise ValueError(f"The solver {name} needs {module}, which is not installed.")
    return lacking


def _trials(config: DictConfig, part: Part, reach: dict[str, set[str]], plan: Plan) -> Iterator[Trial]:
    grid_reach = {key: part.reached_by(key) for key in next(part.points())}
    for measure in part.options.get("measures", ()):
        user_code.load(measure, f"a measure of the part {part.name!r}")
    for point in part.points():
        settings = part.settings_at(point)
        for name in part.solvers:
            solver = user_code.checked_target(settings["solver"][name], f"solver.{name}", _PASSED_TO_SOLVERS)
            needs_data = not user_code.is_measurement(solver) or {"X", "dataset"} & {
                *user_code.named_parameters(solver)
            }
            if needs_data and not settings["data"]:
                raise ValueError(f"{name} needs data, and the part {part.name!r} has none.")
        first = check_count("seed", settings["seed"], minimum=0)
        for seed in range(first, first + check_count("repeats", settings["repeats"])):
            drawn = draws(settings["data"], first if part.options.get("same_draw") else seed)
            for dataset, draw in drawn[: config.budget.max_grid]:
                plan.notes |= dict.fromkeys(dataset.notes)
                for name in part.solvers:
                    task = _task(part, settings, name, dataset, seed, bool(config.exp.timing))
                    columns = {"part": part.name, "dataset": dataset.name, "solver": name, "seed": seed}
                    shape = (None, None) if dataset is NO_DATA else dataset.features.shape
                    columns |= dict(zip(("n_samples", "n_features"), shape, strict=True))
                    columns |= {"n_clusters": task.n_clusters, "threads": task.threads, "data_digest": draw.digest[:16]}
                    columns |= {key: as_cell(value) for key, value in point.items() if name in grid_reach[key]}
                    columns |= {"reference_cost": dataset.reference_cost, "stand_in": dataset.stand_in}
                    keys = (trial_key(each, draw.digest) for each in (task, replace(task, is_first=False)))
                    yield Trial(next(keys), next(keys), task, draw, columns, [k for k in reach if name not in reach[k]])


def as_cell(value: Any) -> Any:
    """An empty cell means that a key did not reach the trial, so null needs a word."""
    return "default" if value is None else value


def _task(part: Part, settings: dict[str, Any], solver: str, dataset: Dataset, seed: int, timing: bool) -> Task:
    threads, time_limit, trace = settings["threads"], settings["time_limit"], part.options.get("trace")
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
        raise ValueError(f"time_limit must be a positive number of seconds or null, not {time_limit!r}.")
    n_clusters = dataset.n_clusters if settings["n_clusters"] is None else settings["n_clusters"]
    target = get_object(settings["solver"][solver]["_target_"])
    if user_code.is_measurement(target) and "n_clusters" not in user_code.named_parameters(target):
        n_clusters = None
    elif n_clusters is None:
        raise ValueError("The data has no true labels, so pass n_clusters=K, or name them with data.labels=COLUMN.")
    measures = tuple(part.options.get("measures", ()))
    return Task(
        solver={key: value for key, value in settings["solver"][solver].items() if key != user_code.LOOK},
        n_clusters=None if n_clusters is None else check_count("n_clusters", n_clusters),
        seed=seed,
        is_first=bool(measures) and seed == settings["seed"],  # Only measures ask.
        threads=(available_cores() if timing else 1) if threads is None else check_count("threads", threads),
        time_limit=time_limit,
        timing=timing,
        trace={} if trace is True else trace or None,
        measures=measures,
    )
