"""Turns a job into its trials: for each part, grid point × seed × data set × solver."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from importlib.util import find_spec
from typing import Any

from core.internal import available_cores, check_count
from data_prep.dataset import Dataset, MissingDataError
from experiments.planning import keys, user_code
from experiments.planning.draws import NO_DATA, Draw, draws
from experiments.planning.jobs import Job
from experiments.planning.parts import Part, chosen_solvers, is_setting, plain, repeated_parts
from experiments.planning.task import Task

Reach = dict[str, set[str]]
"""Maps each key to the solvers whose trials it changes."""

_PASSED_TO_SOLVERS = ("X", "n_clusters", "callback")
_PLACES = ("_target_", "path", user_code.LOOK)  # They say where a thing is or how it is shown, and not what it is.


@dataclass(frozen=True)
class Trial:
    id: str  # It digests the settings, the data's name and the seed, so that a rerun keeps it.
    task: Task
    draw: Draw
    columns: dict[str, Any]  # What tells this trial's row from the others.
    point: "Point"

    @property
    def code(self) -> keys.Code:
        needed = self.point.job.config.exp.needs.get(self.columns["solver"])
        return keys.code_of(*keys.import_paths(self.task.solver), *self.task.measures, *filter(None, [needed]))

    @property
    def work(self) -> str:
        """Return a digest that trials share if they solve the same problem in the same way, in whichever job."""
        return keys.digest([asdict(replace(self.task, is_first=False)), self.draw.digest])

    def key(self, sitting: str) -> str:
        """Return the trial's place in the cache. A sitting has places of its own."""
        return keys.digest([self.work, self.task.is_first, self.code.digest, sitting])


class Point:
    """A `Point` is a part at one point of its grid. It knows its trials but for their data, which it draws if asked."""

    def __init__(self, job: Job, part: Part, values: dict[str, Any], grid_reach: Reach, pinned_reach: Reach) -> None:
        self.job, self.part, self.settings = job, part, part.settings_at(values)
        self._values, self._grid_reach, self._pinned_reach = values, grid_reach, pinned_reach
        self.targets = {name: self._checked_target(name) for name in part.solvers}
        first = check_count("seed", self.settings["seed"], minimum=0)
        self.seeds = range(first, first + check_count("repeats", self.settings["repeats"]))
        self.notes: dict[str, None] = {}

    def columns(self, solver: str, seed: int) -> dict[str, Any]:
        grid = {key: as_cell(value) for key, value in self._values.items() if solver in self._grid_reach[key]}
        return {"part": self.part.name, "solver": solver, "seed": seed} | grid

    def unreached(self, solver: str) -> list[str]:
        """List the command line's keys that have no bearing on a solver."""
        return [key for key, solvers in self._pinned_reach.items() if solver not in solvers]

    def trials(self, seed: int) -> Iterator[Trial]:
        drawn = draws(self.settings["data"], self.seeds[0] if self.part.options.get("same_draw") else seed)
        for dataset, draw in drawn[: self.job.config.budget.max_grid]:
            self.notes |= dict.fromkeys(dataset.notes)
            yield from (self._trial(solver, seed, dataset, draw) for solver in self.part.solvers)

    def _checked_target(self, name: str) -> Any:
        target = user_code.checked_target(self.settings["solver"][name], f"solver.{name}", _PASSED_TO_SOLVERS)
        if not self.settings["data"] and (user_code.takes(target, "X") or user_code.takes(target, "dataset")):
            raise ValueError(f"{name} needs data, and the part {self.part.name!r} has none.")
        return target

    def _trial(self, solver: str, seed: int, dataset: Dataset, draw: Draw) -> Trial:
        task = self._task(solver, seed, dataset)
        n_samples, n_features = (None, None) if dataset is NO_DATA else dataset.features.shape
        columns = {"part": self.part.name, "dataset": dataset.name, "solver": solver, "seed": seed}
        columns |= {"n_samples": n_samples, "n_features": n_features, "n_clusters": task.n_clusters}
        columns |= {"threads": task.threads, "data_digest": draw.digest[:16], **self.columns(solver, seed)}
        columns |= {"reference_cost": dataset.reference_cost, "stand_in": dataset.stand_in}
        settings = [
            {key: value for key, value in each.items() if key not in _PLACES}
            for each in (task.solver, self.settings["data"])
        ]
        name = keys.digest([self.part.name, solver, settings, task.n_clusters, task.time_limit, dataset.name, seed])
        return Trial(name[:12], task, draw, columns, self)

    def _task(self, solver: str, seed: int, dataset: Dataset) -> Task:
        settings, target = self.settings["solver"][solver], self.targets[solver]
        timing = bool(self.job.config.exp.timing)
        threads, time_limit, n_clusters = (self.settings[key] for key in ("threads", "time_limit", "n_clusters"))
        if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
            raise ValueError(f"time_limit must be a positive number of seconds or null, not {time_limit!r}.")
        n_clusters = dataset.n_clusters if n_clusters is None else n_clusters
        takes_count = user_code.takes(target, "n_clusters")
        if takes_count and n_clusters is None:
            raise ValueError("The data has no true labels, so pass n_clusters=K, or name them with data.labels=COLUMN.")
        measures, trace = tuple(self.part.options.get("measures", ())), self.part.options.get("trace")
        if not isinstance(sdp_gap := self.settings["sdp_gap"], bool):
            raise ValueError(f"sdp_gap must be true or false, not {sdp_gap!r}.")
        most_labels = check_count("keep_labels", self.settings["keep_labels"], minimum=0)
        is_scored = dataset is not NO_DATA and not self.part.options.get("cut_short")
        return Task(
            solver={key: value for key, value in settings.items() if key != user_code.LOOK},
            n_clusters=check_count("n_clusters", n_clusters) if takes_count else None,
            seed=seed,
            is_first=bool(measures) and seed == self.seeds[0],  # Only measures ask.
            threads=(available_cores() if timing else 1) if threads is None else check_count("threads", threads),
            time_limit=time_limit,
            timing=timing,
            warms_up=not user_code.is_measurement(target) and (timing or user_code.is_ours(settings["_target_"])),
            trace={} if trace is True else trace or None,
            measures=measures,
            sdp_gap=is_scored and sdp_gap,
            keeps_labels=is_scored and dataset.features.shape[0] <= most_labels,
        )


def as_cell(value: Any) -> Any:
    """An empty cell means that a key did not reach the trial, so null needs a word."""
    return "default" if value is None else value


@dataclass
class Plan:
    points: list[Point]
    skipped_solvers: dict[str, str]  # With the module that each lacks.
    same_parts: dict[str, str]  # The parts that the overrides have made repeat another, with that other.
    trials: list[Trial] = field(default_factory=list)
    skipped_parts: dict[str, str] = field(default_factory=dict)  # Those without data, and what to do about it.

    @property
    def notes(self) -> list[str]:
        same = [
            f"With these overrides the part {a!r} repeats {b!r}, and is left out." for a, b in self.same_parts.items()
        ]
        return same + list({note: None for point in self.points for note in point.notes})

    @property
    def libraries(self) -> dict[str, str]:
        return {name: version for trial in self.trials for name, version in trial.code.libraries.items()}

    def share(self, shard: int, shards: int) -> list[Trial]:
        """Return one shard's trials, without those that would do the same work as another."""
        if check_count("shard", shard, minimum=0) >= check_count("shards", shards):
            raise ValueError(f"shard={shard} must be below shards={shards}.")
        return list({(trial.work, trial.task.is_first): trial for trial in self.trials}.values())[shard::shards]


def outline(job: Job) -> Plan:
    """Plan a job as far as its grid points, which needs no data."""
    parts, lacking = job.parts(), _not_installed(job)
    plan = Plan([], lacking, repeated_parts(parts))
    for part in parts:
        part.solvers = [name for name in part.solvers if name not in lacking]
        if not part.solvers or part.name in plan.same_parts:
            continue
        for measure in part.options.get("measures", ()):
            user_code.load(measure, f"a measure of the part {part.name!r}")
        reach = {key: part.reached_by(key) for key in next(part.points())}
        pinned_reach = {key: part.reached_by_override(key) for key in filter(is_setting, job.pinned)}
        plan.points += [Point(job, part, values, reach, pinned_reach) for values in part.points()]
    return plan


def make_plan(job: Job) -> Plan:
    plan = outline(job)
    if not plan.points:
        raise ValueError("The experiment has no trials: none of its parts uses the chosen solvers.")
    for part in dict.fromkeys(point.part for point in plan.points):
        points = [point for point in plan.points if point.part is part]
        try:
            plan.trials += [trial for point in points for seed in point.seeds for trial in point.trials(seed)]
        except MissingDataError as error:
            plan.skipped_parts[part.name] = str(error)
    if not plan.trials:
        if plan.skipped_parts:
            raise MissingDataError(next(iter(plan.skipped_parts.values())))
        raise ValueError("The experiment has no trials: its data function returned no data set.")
    for key in filter(is_setting, job.pinned):
        users = [point.part.name for point in plan.points for name in point.targets if key not in point.unreached(name)]
        if users and set(users) <= set(plan.skipped_parts):
            why = plan.skipped_parts[users[0]]
            raise MissingDataError(f"{key} reaches only the part {users[0]!r}, which cannot run. {why}")
    return plan


def _not_installed(job: Job) -> dict[str, str]:
    """Find the solvers that lack the module which `exp.needs` gives them. Refuse one that the command line names."""
    solvers, needs = chosen_solvers(plain(job.config.solver, resolve=False), job.pinned), job.config.exp.needs
    lacking = {name: module for name, module in needs.items() if name in solvers and not find_spec(module)}
    for name, module in lacking.items():
        if "solver" in job.pinned or any(key.startswith(f"solver.{name}.") for key in job.pinned):
            raise ValueError(f"The solver {name} needs {module}, which is not installed.")
    return lacking
