"""Reads and writes a stored run: its CSV files, config and provenance. docs/formats.md defines every column."""

import json
import lzma
import re
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from data_prep.atomic import replacing
from experiments.planning.task import MEASURED

FORMAT_VERSION = 2
"""Version 2 may have labels, and measurements, which are rows without a cost. Version 1 is read as it stands."""
CAPPED = ("max_iter", "max_time")
"""A trial has one of these statuses if a limit on iterations or time stopped it."""

BROKEN = ("infeasible", "degenerate")
"""A trial has one of these statuses if it ended at a point that says little about its method."""

FAILURES = ("error", "missing")
"""A trial has one of these statuses if it raised or crashed, or if its job ended first."""

LOOK_KEYS = ("figure", "more_figures", "paper_figures", "description", "columns")
"""These keys of `exp` only say how a run is shown."""

_TEXT_COLUMNS = dict.fromkeys(("trial", "part", "dataset", "solver", "data_digest", "message", "stand_in"), str)
_LABELS = "labels"  # This table is compressed, and each of its cells but the trial's id is a list of whole numbers.
_ROUNDED_COLUMNS = (
    "(cpu_)?seconds(_per_iteration|_to_1e-.)?|gradient_norm|infeasibility|sdp_gap|negativity|z_distance(_rounded)?"
)


@dataclass
class Run:
    """A `Run` holds the results of one experiment, with its config and its provenance.

    `tables` has the trials, the traces and whatever else the experiment stores, each under the stem of its file name.
    """

    tables: dict[str, pd.DataFrame]
    config: dict[str, Any]
    provenance: dict[str, Any]
    failures: str = field(default="", repr=False)

    @property
    def name(self) -> str:
        return self.config["exp"]["name"]

    @property
    def swept_settings(self) -> list[str]:
        """Return the swept keys, except those that only add methods or seeds."""
        return [key for key in self.provenance["swept"] if key not in ("solver", "seed")]

    @property
    def skipped_solvers(self) -> dict[str, str]:
        """Map each solver that was skipped to the module that it needs and that was not installed."""
        return self.provenance.get("skipped_solvers", {})

    @property
    def origin(self) -> str:
        """Say when and at which commits the trials were computed, as far as the run records it."""
        environments = self.provenance["environments"]
        dates = sorted({each["date"] for each in environments if "date" in each})
        commits = dict.fromkeys(
            f"{each['commit'][:7]}{' with changes' * bool(each['dirty'])}" for each in environments if each["commit"]
        )
        days = " to ".join(dict.fromkeys(dates[:1] + dates[-1:])) or "no date recorded"
        return f"{days}, {'commit ' + ' and '.join(commits) if commits else 'no commit recorded'}"

    def in_kept_parts(self, where: dict[str, Any]) -> dict[str, Any]:
        """Make a `where` filter name, for a part that was left out because it repeated another, that other."""
        same, parts = self.provenance.get("same_parts", {}), where.get("part")
        if not same or parts is None:
            return where
        return where | {
            "part": [same.get(part, part) for part in parts] if isinstance(parts, list) else same.get(parts, parts)
        }

    def varied_keys(self, part: str) -> list[str]:
        """Return the keys that the sweep or this part's grid varies, except the seed."""
        grid = (self.config["exp"]["parts"].get(part) or {}).get("grid", {})
        return [key for key in dict.fromkeys([*self.swept_settings, *grid]) if key != "seed"]

    @cached_property
    def trials(self) -> pd.DataFrame:
        """Return the trials that have a result, with derived columns such as `accuracy` added to the stored ones."""
        trials = self.tables["trials"][has_result(self.tables["trials"])].copy()
        trials["accuracy"] = 1 - trials["misclustering"]
        trials["exact"] = (trials["misclustering"] == 0).astype(float)
        if "sdp_excess" in trials and "sdp_gap" not in trials:  # This was its name when only a measure gave it.
            trials["sdp_gap"] = trials["sdp_excess"]
        if "reference_cost" in trials:
            trials["excess"] = trials["cost"] / trials["reference_cost"] - 1
        if "mu" in trials:  # Objectives can be compared only on one problem.
            problem = ["data_digest", "n_clusters", "mu", "rank"]
            trials["best_objective"] = (
                trials.reindex(columns=[*problem, "objective"]).groupby(problem)["objective"].transform("min")
            )
        return trials

    @property
    def n_missing(self) -> int:
        return len(self.tables["trials"]) - len(self.trials)

    def is_cut_short(self, part: str) -> bool:
        """Tell whether a part only times a step, so that neither its caps nor its errors mean anything."""
        return bool((self.config["exp"]["parts"].get(part) or {}).get("cut_short"))

    def capped_shares(self, trials: pd.DataFrame, statuses: tuple[str, ...] = CAPPED) -> dict[str, str]:
        """Say how often each solver among these trials had one of the statuses, as in "27 of 50", if it ever did."""
        trials = trials[~trials["part"].map(self.is_cut_short).astype(bool)]
        groups = trials["status"].isin(statuses).groupby(trials["solver"], sort=False)
        return {str(solver): f"{capped.sum()} of {len(capped)}" for solver, capped in groups if capped.any()}

    def joined(self, name: str) -> pd.DataFrame:
        """Return the rows of the named table, each joined with those columns of its trial that it lacks."""
        table = self.tables.get(name)
        if table is None or table.empty:
            return self.trials.iloc[:0]
        joined = table.merge(self.trials[["trial", *self.trials.columns.difference(table.columns)]], on="trial")
        if name == "traces":
            joined["accuracy"] = 1 - joined.get("misclustering", float("nan"))
            joined["loss_gap"] = joined["objective"] - joined.get("best_objective", float("nan"))
            if "sdp_gap" in joined:
                joined["sdp_error"] = np.maximum(joined["sdp_gap"].abs(), joined["infeasibility"])
        if name == _LABELS:
            for column in table.columns.drop("trial"):
                joined[column] = joined[column].map(lambda cell: np.array(cell.split(), int), na_action="ignore")
        return joined


def file_name(table: str) -> str:
    """Return the name of the file that holds a table of a run."""
    return f"{table}.csv.xz" if table == _LABELS else f"{table}.csv"


def has_result(trials: pd.DataFrame) -> pd.Series:
    """Tell for each row of trials.csv whether it was scored, or is a measurement that ended."""
    return trials["cost"].notna() | (trials.get("status") == MEASURED)


def select(frame: pd.DataFrame, where: dict[str, Any] | None) -> pd.DataFrame:
    """Return the rows in which each column of `where` has the given value, or one of a given list of values."""
    for column, wanted in (where or {}).items():
        if column not in frame:
            return frame.iloc[:0]
        frame = frame[frame[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return frame


def write_run(run: Run, folder: Path) -> list[Path]:
    """Write a run's files into a folder, and return their paths.

    All files are written before any replaces an older one, so a full disk leaves the older run whole.
    """
    texts = {
        file_name(name): _rounded(table).to_csv(index=False, float_format="%.15g", lineterminator="\n")
        for name, table in run.tables.items()
    }
    texts["config.yaml"] = yaml.safe_dump(run.config, sort_keys=False, allow_unicode=True)
    provenance = {"format_version": FORMAT_VERSION, "tables": list(run.tables), **run.provenance}
    texts["provenance.json"] = json.dumps(provenance, indent=1, ensure_ascii=False) + "\n"
    if run.failures:
        texts["failures.txt"] = run.failures
    with ExitStack() as stack:
        for name, text in texts.items():
            content = lzma.compress(text.encode()) if name.endswith(".xz") else text.encode()
            stack.enter_context(replacing(folder / name)).write_bytes(content)
    # An older run's would be taken for this one's.
    for name in {"failures.txt", "summary.csv", file_name(_LABELS)} - set(texts):
        (folder / name).unlink(missing_ok=True)
    return [folder / name for name in texts]


def read_run(folder: Path) -> Run:
    try:
        provenance = json.loads((folder / "provenance.json").read_text(encoding="utf-8"))
        if provenance["format_version"] > FORMAT_VERSION:
            raise ValueError(f"it has format {provenance['format_version']}, from a newer riemeans")
        tables = {name: _read_table(folder, name) for name in provenance["tables"]}
        return Run(tables, yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8")), provenance)
    except (OSError, EOFError, KeyError, ValueError, lzma.LZMAError, yaml.YAMLError) as error:
        raise ValueError(f"Cannot read the run in {folder}: {error}") from error


def _read_table(folder: Path, name: str) -> pd.DataFrame:
    return pd.read_csv(folder / file_name(name), dtype=str if name == _LABELS else _TEXT_COLUMNS)


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Round some columns to six significant digits, which is all that they have or need, to keep the traces small."""
    columns = [name for name in table.columns if re.fullmatch(_ROUNDED_COLUMNS, str(name))]
    return table.assign(
        **{name: table[name].astype(float).map(lambda value: float(f"{value:.6g}")) for name in columns}
    )
