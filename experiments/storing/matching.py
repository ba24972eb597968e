"""Sets a stored run beside today's plan: which row is which trial, and which settings have changed.

Rows are found by their columns and not by their ids, which earlier releases made in another way.
"""

import glob
import re
import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from data_prep import registry
from experiments.planning.command_line import path_override
from experiments.planning.draws import NO_DATA
from experiments.planning.jobs import Job
from experiments.planning.parts import RECORDING_KEYS, TRIAL_KEYS, leaves
from experiments.planning.plan import Point, Trial, as_cell
from experiments.planning.user_code import LOOK, is_ours
from experiments.storing.merge import as_text
from experiments.storing.provenance import is_path, public_settings
from experiments.storing.tables import FAILURES, Run

Row = dict[str, Any]
"""A row of trials.csv, without its empty cells."""

_OF_ONE_SITTING = ("force", "shard", "shards", "hydra")  # They say how the run was carried out that day.


def stored_overrides(run: Run, data_folders: Sequence[Path] = ()) -> list[str]:
    """Return the overrides that make a stored run again.

    A run keeps only the last name of a path. It is looked for under `data_folders`, here, and among the fetched files.
    If it is not found, the override is left out, so that the data function looks in its usual place.
    """
    lines = []
    for word in shlex.split(run.provenance["command"]):
        key, has_value, value = word.partition("=")
        if key == "+exp" and "," in value:
            lines.append(f"+exp={run.name}")
        elif is_path(key) and value not in ("", "null"):
            found = [_find(name, data_folders) for name in (value.split(",") if key in run.swept_settings else [value])]
            lines += [path_override(key, *filter(None, found))] * all(found)
        elif (has_value or word.startswith("~")) and re.split(r"[./]", key.lstrip("+~"))[0] not in _OF_ONE_SITTING:
            lines.append(word)
    return lines


def _find(name: str, folders: Sequence[Path]) -> Path | None:
    for folder in folders:
        if found := folder if folder.resolve().name == name else registry.find(glob.escape(name), folder):
            return found
    if Path(name).exists():
        return Path(name)
    fetched = registry.find(glob.escape(name))
    return fetched if fetched and fetched.is_file() else None


class StoredRows:
    """These are the trials of a stored run that did not fail."""

    def __init__(self, run: Run) -> None:
        self._swept = run.swept_settings
        self._rows: dict[tuple[str, str, int], list[Row]] = defaultdict(list)
        for cells in run.tables["trials"].to_dict("records"):
            row = {str(column): value for column, value in cells.items() if not pd.isna(value)}
            if row["status"] not in FAILURES:
                self._rows[row["part"], row["solver"], row["seed"]].append(row)

    def all(self) -> list[Row]:
        return [row for rows in self._rows.values() for row in rows]

    def at(self, point: Point, solver: str, seed: int) -> list[Row]:
        """Return the rows of one solver and seed at a grid point: one for each data set of the draw."""
        pinned, unreached = point.job.pinned, point.unreached(solver)
        swept = {key: as_cell(pinned[key]) for key in self._swept if key in pinned and key not in unreached}
        asked = swept | point.columns(solver, seed)
        wanted = {key: as_text(public_settings(value, key)) for key, value in asked.items()}
        rows = self._rows.get((point.part.name, solver, seed), [])
        return [row for row in rows if all(is_same_cell(row.get(key, value), value) for key, value in wanted.items())]

    def at_each(self, points: list[Point]) -> Iterator[tuple[Point, str, int, list[Row]]]:
        for point in points:
            for solver, seed in product(point.targets, point.seeds):
                yield point, solver, seed, self.at(point, solver, seed)

    def of(self, trial: Trial) -> Row | None:
        """Return a trial's row. Of several data sets with one name and K, it is the one with the same digest."""
        asked = trial.columns
        rows = self.at(trial.point, asked["solver"], asked["seed"])
        rows = [row for row in rows if asked["dataset"] in (row["dataset"], NO_DATA.name)]
        rows = [row for row in rows if asked["n_clusters"] in (row.get("n_clusters"), None)]
        return min(rows, key=lambda row: row["data_digest"] != asked["data_digest"], default=None)


def is_same_cell(stored: Any, value: Any) -> bool:
    """Compare a cell with a value. A column of both numbers and words is read back as text."""
    try:
        return f"{float(stored):.15g}" == f"{float(value):.15g}"
    except (TypeError, ValueError):
        return str(stored) == str(value)


def may_be_other_data(trial: Trial, row: Row) -> bool:
    """Tell whether a trial's data comes from a file, and is not bit for bit that of its stored row."""
    return "path" in trial.point.settings["data"] and row["data_digest"] != trial.columns["data_digest"]


def changed_solvers(run: Run, job: Job) -> dict[str, str]:
    """Map each solver for which a setting has another value in this job than in the stored run to that change.

    A setting that only one of them has may have been renamed or spelt out, so it counts only if the command sets it.
    """
    then, now = (_computing_settings(config) for config in (run.config, public_settings(job.stored_settings())))
    stored_keys = [word.partition("=")[0].lstrip("+~") for word in shlex.split(run.provenance["command"])]
    commanded = tuple(f"{key}." for key in {*job.pinned} ^ {*stored_keys} if key not in ("exp", "solver"))
    in_parts = {part.name: part.solvers for part in job.parts()}
    changes = {}
    for key in then | now:
        is_comparable = (key in then and key in now) or f"{key}.".startswith(commanded)
        if is_comparable and then.get(key) != now.get(key):
            part, solver = re.match(r"exp\.parts\.([^.]+)", key), re.search(r"(?:^|\.)solver\.([^.]+)\.", key)
            reached = in_parts.get(part[1], []) if part else [name for names in in_parts.values() for name in names]
            for name in {solver[1]} & set(reached) if solver else reached:
                changes[name] = f"{key} was {then.get(key)} and is {now.get(key)}"
    return changes


def _computing_settings(config: dict[str, Any]) -> dict[str, Any]:
    """Return by dotted keys the settings that bear on a trial's numbers, without those that choose the trials."""
    unimportant = ("repeats", "seed", *RECORDING_KEYS)
    kept = {key: config.get(key) for key in ("data", "solver", "budget", *TRIAL_KEYS) if key not in unimportant}
    for name, part in config["exp"]["parts"].items():
        part = part or {}
        own = {"data": part.get("data"), "set": part.get("set"), "grid": sorted(part.get("grid", {}))}
        kept[f"exp.parts.{name}"] = own | {key: bool(part.get(key)) for key in ("same_draw", "trace")}
    return {key: value for key, value in leaves(kept) if value != {} and not _is_only_a_name(key, value)}


def _is_only_a_name(key: str, value: Any) -> bool:
    """Tell whether a setting says where code or data is, or how it is shown. Running a trial tells if that matters."""
    names = key.split(".")
    return names[-1] in ("_target_", "path") or LOOK in names or (isinstance(value, str) and is_ours(value))
