"""Judges a stored run by what it computes: a few of its trials are run again, and compared with their rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

from hydra.errors import HydraException
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from data_prep.dataset import Dataset, MissingDataError
from experiments.planning import command_line, user_code
from experiments.planning.jobs import jobs_of
from experiments.planning.plan import Point, Trial, outline
from experiments.running.supervisor import Supervisor
from experiments.storing.agreement import difference, is_roundoff, outcome_columns
from experiments.storing.matching import Row, StoredRows, changed_solvers, may_be_other_data
from experiments.storing.provenance import environment
from experiments.storing.tables import Run

Candidate = tuple[Point, Row]

_CLOCK = "the clock decides the outcome"
_NOT_CHEAP = "no trial is cheap enough"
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


@dataclass
class Verdict:
    agreeing: Counter[str] = field(default_factory=Counter)  # For each solver, the trials that agree.
    differing: dict[str, str] = field(default_factory=dict)  # For each solver, its first difference.
    unchecked: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # By reason and part, the solvers.

    def skip(self, reason: str, part: str, solver: str) -> None:
        solvers = self.unchecked.setdefault(reason, {}).setdefault(part, [])
        solvers += [solver] * (solver not in solvers)


def check_run(run: Run, lines: list[str], config_dir: Path | None, sample: Sample, supervisor: Supervisor) -> Verdict:
    """Check a run against what these overrides give today: its settings, its list of trials, and their numbers."""
    verdict, points = check_plan(run, lines, config_dir)
    _run_again(run, points, sample, supervisor, verdict)
    return verdict


def check_plan(run: Run, lines: list[str], config_dir: Path | None) -> tuple[Verdict, list[Point]]:
    """Check a run's settings and its list of trials, which needs no data. Also return today's grid points."""
    verdict, rows = Verdict(), StoredRows(run)
    try:
        jobs = list(jobs_of(command_line.last_of_each(command_line.parse(lines))[0], config_dir))
        plans = [outline(job) for job in jobs]
        verdict.differing = changed_solvers(run, jobs[0])  # The stored config is that of the first job.
    except (HydraException, OmegaConfBaseException, ValueError) as error:
        lacks_config = "--config-dir" in run.provenance["command"] and config_dir is None
        for row in run.tables["trials"].to_dict("records"):
            if lacks_config:
                verdict.skip("its config was not found; pass --config-dir", row["part"], row["solver"])
            elif isinstance(error, MissingMandatoryValue):  # The path of its file was not found, and has no default.
                verdict.skip(_OTHER_DATA, row["part"], row["solver"])
            else:
                verdict.differing[row["solver"]] = f"the run's command no longer works. {str(error).splitlines()[0]}"
        return verdict, []

    points, planned = [point for plan in plans for point in plan.points], set()
    for point in points:
        for solver in point.targets:
            for seed in point.seeds:
                planned |= (found := {row["trial"] for row in rows.at(point, solver, seed)})
                if (
                    not found
                    and solver not in run.skipped_solvers
                    and point.part.name not in run.provenance["skipped_parts"]
                ):
                    verdict.differing.setdefault(
                        solver, f"the run has no result for {_place(point.columns(solver, seed))}"
                    )
    lacking = {solver: module for plan in plans for solver, module in plan.skipped_solvers.items()}
    for row in rows.all():
        if row["solver"] in lacking:
            verdict.skip(f"{lacking[row['solver']]} is not installed", row["part"], row["solver"])
        elif row["trial"] not in planned:
            verdict.differing.setdefault(row["solver"], f"trial {row['trial']} is no longer in the experiment")
    return verdict, points


def unchanged_solvers(run: Run, points: list[Point]) -> list[str]:
    """List the solvers at these points that agree with the stored run, wherever they have a row in it."""
    verdict = Verdict(differing=changed_solvers(run, points[0].job))
    with closing(Supervisor()) as supervisor:
        _run_again(run, points, Sample(), supervisor, verdict)
    return [solver for solver in verdict.agreeing if solver not in verdict.differing]


def _run_again(run: Run, points: list[Point], sample: Sample, supervisor: Supervisor, verdict: Verdict) -> None:
    rows = StoredRows(run)
    chosen = list(_chosen(rows, points, sample, verdict))
    # In this order, a draw is made once for all its solvers.
    for point, row in sorted(chosen, key=lambda candidate: (points.index(candidate[0]), candidate[1]["seed"])):
        if (solver := row["solver"]) in verdict.differing:
            continue
        try:
            found = _difference(_trial_of(point, row, rows), row, run, supervisor)
        except _NotComparableError as reason:
            verdict.skip(str(reason), point.part.name, solver)
            continue
        except ValueError as error:
            found = str(error).rstrip(".")
        if found:
            verdict.differing[solver] = (
                f"{found}, in trial {row['trial']} ({_place(point.columns(solver, row['seed']))})"
            )
        else:
            verdict.agreeing[solver] += 1


def _trial_of(point: Point, row: Row, rows: StoredRows) -> Trial:
    try:
        for trial in point.trials(row["seed"]):
            if rows.of(trial) is row:
                return trial
        raise ValueError(f"the data no longer includes {row['dataset']} with this K")
    except MissingDataError as error:
        raise _NotComparableError(f"the data is missing ({error})") from error
    except ValueError as error:
        if "path" in point.settings["data"]:
            raise _NotComparableError(_OTHER_DATA) from error
        raise


def _difference(trial: Trial, row: Row, run: Run, supervisor: Supervisor) -> str:
    """Run a trial again, untimed and on as many threads as then, and say how it differs from its row."""
    task = replace(trial.task, threads=int(row["threads"]), timing=False, warms_up=False, trace=None, sdp_gap=False)

    def outcome(dataset: Dataset) -> Row:
        return supervisor.run(task, dataset)["row"]

    stored = {column: row[column] for column in outcome_columns(run) if column in row}
    today = outcome(trial.draw.load())
    ignored = [*trial.columns, *trial.point.job.config.exp.unrepeatable]
    if found := difference(stored, today, ignored):
        if today["status"] == "max_time":
            raise _NotComparableError(_CLOCK)
        if may_be_other_data(trial, row):
            raise _NotComparableError(_OTHER_DATA)
        if not _ran_here(run, row) and is_roundoff(stored, today, ignored, trial.draw.load(), outcome):
            raise _NotComparableError("roundoff decides the outcome of a trial")
    return found


def _ran_here(run: Run, row: Row) -> bool:
    """Tell whether a row was computed with this processor and this BLAS, so that its roundoff is today's."""
    then, now = run.provenance["environments"][int(row.get("environment", 0))], environment()
    return then["cpu"] == now["cpu"] and set(now["blas"]) <= set(then["blas"])


def _chosen(rows: StoredRows, points: list[Point], sample: Sample, verdict: Verdict) -> Iterator[Candidate]:
    """Choose the trials of each part and solver. A solver that has no cheap trial in any part gets its cheapest."""
    pairs: dict[tuple[str, str], dict[str, Candidate]] = defaultdict(dict)
    for point in points:
        for solver in point.targets:
            for row in (row for seed in point.seeds for row in rows.at(point, solver, seed)):
                pairs[point.part.name, solver][row["trial"]] = point, row
    steady = {
        pair: sorted((each for each in candidates.values() if not _depends_on_the_clock(*each)), key=_seconds)
        for pair, candidates in pairs.items()
    }
    for (part, solver), candidates in steady.items():
        if sample.is_quick:
            cheap = [each for each in candidates if _seconds(each) <= sample.seconds and _is_light(*each)]
        else:
            least = min((_seconds(each[0]) for (_, name), each in steady.items() if name == solver and each), default=0)
            cheap = [each for each in candidates if _seconds(each) <= max(sample.seconds, least)]
        if not cheap:
            verdict.skip(_NOT_CHEAP if candidates else _CLOCK, part, solver)
        count = min(sample.trials, len(cheap))
        yield from (cheap[index * len(cheap) // count] for index in range(count))


def _seconds(candidate: Candidate) -> float:
    return candidate[1].get("seconds", 0.0)


def _is_light(point: Point, row: Row) -> bool:
    """Tell whether a trial's stored time is most of what it takes to run it again."""
    is_small = row.get("n_samples", 0) * row.get("n_features", 0) <= _QUICK_ENTRIES
    return is_small and not user_code.is_measurement(point.targets[row["solver"]])


def _depends_on_the_clock(point: Point, row: Row) -> bool:
    limits = (point.settings["time_limit"], point.settings["solver"][row["solver"]].get("max_time"))
    if row["status"] == "max_time" or row["solver"] in point.job.config.exp.unrepeatable:
        return True
    return any(limit is not None and limit < _SAFE_FROM_A_LIMIT * row["seconds"] for limit in limits)


def _place(columns: Row) -> str:
    return ", ".join(f"{key} {value}" for key, value in columns.items() if key != "solver")
