"""Decides whether a trial that was run again agrees with its stored row."""

import math
from collections.abc import Collection
from typing import Any

import pandas as pd

from experiments.planning.task import MEASURED
from experiments.storing.matching import Row, is_same_cell
from experiments.storing.merge import LAST_COLUMNS, as_text
from experiments.storing.tables import Run

# A tolerance is relative and absolute, and either suffices. Each is about twice the most that unchanged code has moved
# on one machine, short of trials that roundoff sends another way. docs/experiments.md has the figures.
_USUAL = (2e-4, 1e-7)
_TOLERANCES = {
    "cost": (1e-9, 0.0),  # It is computed from the labels alone, so any more is another partition.
    "n_iter": (0.05, 0.0),
    "n_factorizations": (0.1, 2.0),
    "n_rejected": (0.1, 2.0),
    "gap": (0.0, 2e-4),  # It is relative already, and moves as the bound does.
}
_NEVER_COMPARED = ("message", "peak_bytes", "gradient_norm")  # At a solution, the gradient is mostly roundoff.
# A check does not prove the bound again. It compares `explained`, which is all else that the gap depends on.
_OF_THE_BOUND = ("sdp_bound", "sdp_converged", "sdp_gap", "sdp_excess")
_LATER_COLUMNS = ("n_factorizations", "n_rejected")  # A run that was stored before they were counted lacks them.


def outcome_columns(run: Run) -> list[str]:
    """List the columns of trials.csv that the trials returned. The others say what was asked, and where."""
    columns = list(run.tables["trials"])
    returned = [column for column in columns[columns.index("status") :] if column not in LAST_COLUMNS]
    return [*returned, "rank", "mu", "message"]


def difference(stored: Row, today: Row, ignored: Collection[str]) -> str:
    """Say how two outcomes of a trial differ, or return "" if they agree. No time is compared."""
    if today["status"] == "error":
        return f"it fails: {today['message']}"
    stored, today = _filled_cells(stored), _filled_cells(today)
    if today["status"] == MEASURED:  # Earlier releases scored made-up labels for a measurement.
        stored = {column: value for column, value in stored.items() if column in today} | {"status": MEASURED}
    skipped = {*ignored, *_NEVER_COMPARED, *_OF_THE_BOUND, *(name for name in _LATER_COLUMNS if name not in stored)}
    for column in stored | today:
        if "seconds" in column or column in skipped:
            continue
        old, new = stored.get(column, "empty"), today.get(column, "empty")
        if not _is_close(column, old, new):
            return f"{column} was {_shown(old)} and is {_shown(new)}"
    return ""


def _filled_cells(row: Row) -> Row:
    cells = {column: as_text(value) for column, value in row.items()}
    return {column: cell for column, cell in cells.items() if not pd.isna(cell) and cell != ""}


def _is_close(column: str, old: Any, new: Any) -> bool:
    if isinstance(old, str) or isinstance(new, str):
        return is_same_cell(old, new)
    relative, absolute = _TOLERANCES.get(column, _USUAL)
    return math.isclose(old, new, rel_tol=relative, abs_tol=absolute)


def _shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
