"""Judges a stored run by what it computes: a few of its trials are run again, and compared with their rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from hydra.errors import HydraException
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from data_prep.dataset import Dataset, MissingDataError
from experiments.planning import command_line, user_code
from experiments.planning.jobs import jobs_of
from experiments.planning.plan import Point, Trial, outline
from experiments.running.supervisor import Supervisor
from experiments.storing.agreement import difference, outcome_columns
from experiments.storing.matching import Row, StoredRows, changed_solvers, may_be_other_data
from experiments.storing.provenance import environment
from experiments.storing.roundoff import is_roundoff
from experiments.storing.tables import Run

Candidate = tuple[Point, Row]

_CLOCK = "the clock decides the outcome"
_OTHER_DATA = "the data at hand is not that of the run; pass --data"
_SAFE_FROM_A_LIMIT = 20  # A trial that took less than a twentieth of its time limit keeps it on a busy machine too.
_QUICK_ENTRIES = 1_000_000  # A larger table takes longer to draw and to score than a quick trial takes to run.


class _NotComparableError(Exception):
    """A trial can neither agree nor differ. The message says why."""


@dataclass(frozen=True)
class Sample:
    """A `Sample` says which trials of each part and solver are run again."""

    trials: int = 2  # They are spread evenly over the cheap ones, from the cheapest.
    seconds: float = 2.0  # A trial is cheap if its stored time is no longer. Nine pairs in ten have such a trial.
    is_quick: bool = False  # Leave out large tables and measurements, and never run a trial that is not cheap.


class Check:
    """A `Check` collects what is found out about one stored run. `compare_plan` comes first, and then `run_again`."""

    def __init__(self, run: Run) -> None:
        self._run, self._rows = run, StoredRows(run)
        self.agreeing = Counter[str]()  # For each solver, the trials that agree.
        self.differing: dict[str, str] = {}  # For each solver, its first difference.
        self.unchecked: dict[str, dict[str, list[str]]] = {}  # By reason and part, the solvers.

    @property
    def unchanged(self) -> list[str]:
        return [solver for solver in self.agreeing if solver not in self.differing]

    def __str__(self) -> str:
        state = "agrees, as far as it was checked" if self.unchecked else "agrees"
        lines = [f"{self._run.name}: {'stale' if self.differing else state if self.unchanged else 'not checked'}"]
        lines += [f"{solver} differs: {reason}" for solver, reason in self.differing.items()]
        lines += [f"These agree: {', '.join(self.unchanged)}."] * bool(self.unchanged)
        for reason, parts in self.unchecked.items():
            places = "; ".join(f"{', '.join(dict.fromkeys(solvers))} in {part}" for part, solvers in parts.items())
            lines.append(f"Not checked, as {reason}: {places}.")
        return "\n    ".join(lines)

    def compare_plan(self, lines: list[str], config_dir: Path | None) -> list[Point]:
        """Compare the settings and the list of trials with those that the overrides give today. This needs no data."""
        run = self._run
        try:
            jobs = list(jobs_of(command_line.last_of_each(command_line.parse(lines))[0], config_dir))
            plans = [outline(job) for job in jobs]
            self.differing = changed_solvers(run, jobs[0])  # The stored config is that of the first job.
        except (HydraException, OmegaConfBaseException, ValueError) as error:
            for part, solver in run.tables["trials"][["part", "solver"]].itertuples(index=False):
                if "--config-dir" in run.provenance["command"] and config_dir is None:
                    self._skip("its config was not found; pass --config-dir", part, solver)
                elif isinstance(error, MissingMandatoryValue):  # Its file was not found, and has no default.
                    self._skip(_OTHER_DATA, part, solver)
                else:
                    self.differing[solver] = f"the run's command no longer works. {str(error).splitlines()[0]}"
            return []

        points, planned = [point for plan in plans for point in plan.points], set()
        for point, solver, seed, rows in self._rows.at_each(points):
            planned |= {row["trial"] for row in rows}
            if not (rows or solver in run.skipped_solvers or point.part.name in run.provenance["skipped_parts"]):
                self.differing.setdefault(solver, f"the run has no result for {_place(point, solver, seed)}")
        lacking = {solver: module for plan in plans for solver, module in plan.skipped_solvers.items()}
        for row in self._rows.all():
            if row["solver"] in lacking:
                self._skip(f"{lacking[row['solver']]} is not installed", row["part"], row["solver"])
            elif row["trial"] not in planned:
                self.differing.setdefault(row["solver"], f"trial {row['trial']} is no longer in the experiment")
        return points

    def run_again(self, points: list[Point], sample: Sample, supervisor: Supervisor) -> None:
        """Compare a sample of the trials at these points with their rows. A draw is made once for all its solvers."""
        chosen = sorted(self._chosen(points, sample), key=lambda each: (points.index(each[0]), each[1]["seed"]))
        for point, row in chosen:
            if (solver := row["solver"]) in self.differing:
                continue
            try:
                found = self._difference(self._trial_of(point, row), row, supervisor)
            except _NotComparableError as reason:
                self._skip(str(reason), point.part.name, solver)
                continue
            except ValueError as error:
                found = str(error).rstrip(".")
            if found:
                self.differing[solver] = f"{found}, in trial {row['trial']} ({_place(point, solver, row['seed'])})"
            else:
                self.agreeing[solver] += 1

    def _skip(self, reason: str, part: str, solver: str) -> None:
        self.unchecked.setdefault(reason, {}).setdefault(part, []).append(solver)

    def _trial_of(self, point: Point, row: Row) -> Trial:
        try:
            for trial in point.trials(row["seed"]):
                if self._rows.of(trial) is row:
                    return trial
            raise ValueError(f"the data no longer includes {row['dataset']} with this K")
        except MissingDataError as error:
            raise _NotComparableError(f"the data is missing ({error})") from error
        except ValueError as error:
            if "path" in point.settings["data"]:
                raise _NotComparableError(_OTHER_DATA) from error
            raise

    def _difference(self, trial: Trial, row: Row, supervisor: Supervisor) -> str:
        """Run a trial again, untimed and on as many threads as then, and say how it differs from its row."""
        task = replace(trial.task, threads=int(row["threads"]), timing=False, warms_up=False, trace=None, sdp_gap=False)

        def outcome(dataset: Dataset) -> Row:
            return supervisor.run(task, dataset)["row"]

        stored = {column: row[column] for column in outcome_columns(self._run) if column in row}
        today = outcome(trial.draw.load())
        ignored = [*trial.columns, *trial.point.job.config.exp.unrepeatable]
        if found := difference(stored, today, ignored):
            if today["status"] == "max_time":
                raise _NotComparableError(_CLOCK)
            if may_be_other_data(trial, row):
                raise _NotComparableError(_OTHER_DATA)
            then, now = self._run.provenance["environments"][int(row.get("environment", 0))], environment()
            has_same_roundoff = then["cpu"] == now["cpu"] and set(now["blas"]) <= set(then["blas"])
            if not has_same_roundoff and is_roundoff(stored, today, ignored, trial.draw.load(), outcome):
                raise _NotComparableError("roundoff on this other processor, or a change, may explain a difference")
        return found

    def _chosen(self, points: list[Point], sample: Sample) -> Iterator[Candidate]:
        """Choose trials of each part and solver. A solver that has no cheap trial in any part gets its cheapest."""
        pairs: dict[tuple[str, str], dict[str, Candidate]] = defaultdict(dict)
        for point, solver, _, rows in self._rows.at_each(points):
            for row in rows:
                pairs[point.part.name, solver][row["trial"]] = point, row
        steady = {pair: sorted(filter(_is_steady, each.values()), key=_seconds) for pair, each in pairs.items()}
        for (part, solver), candidates in steady.items():
            if sample.is_quick:
                cheap = [each for each in candidates if _seconds(each) <= sample.seconds and _is_light(*each)]
            else:
                firsts = [_seconds(each[0]) for (_, name), each in steady.items() if name == solver and each]
                cheap = [each for each in candidates if _seconds(each) <= max(sample.seconds, min(firsts))]
            if not cheap:
                self._skip("no trial is cheap enough" if candidates else _CLOCK, part, solver)
            count = min(sample.trials, len(cheap))
            yield from (cheap[index * len(cheap) // count] for index in range(count))


def _seconds(candidate: Candidate) -> float:
    return candidate[1].get("seconds", 0.0)


def _is_light(point: Point, row: Row) -> bool:
    """Tell whether a trial's stored time is most of what it takes to run it again."""
    is_small = row.get("n_samples", 0) * row.get("n_features", 0) <= _QUICK_ENTRIES
    return is_small and not user_code.is_measurement(point.targets[row["solver"]])


def _is_steady(candidate: Candidate) -> bool:
    """Tell whether a trial's outcome is independent of the clock."""
    point, row = candidate
    if row["status"] == "max_time" or row["solver"] in point.job.config.exp.unrepeatable:
        return False
    limits = (point.settings["time_limit"], point.settings["solver"][row["solver"]].get("max_time"))
    return all(limit is None or limit >= _SAFE_FROM_A_LIMIT * row["seconds"] for limit in limits)


def _place(point: Point, solver: str, seed: int) -> str:
    return ", ".join(f"{key} {value}" for key, value in point.columns(solver, seed).items() if key != "solver")
