"""Planning hands a task to running."""

from dataclasses import dataclass
from typing import Any

MEASURED = "measured"
"""This is the status of a measurement that has ended and returned no labels."""


@dataclass(frozen=True)
class Task:
    """A `Task` is everything, besides the data and the code, that a trial's outcome depends on."""

    solver: dict[str, Any]
    n_clusters: int | None  # None for a measurement that takes no K.
    seed: int
    is_first: bool
    threads: int
    time_limit: float | None
    timing: bool
    warms_up: bool
    trace: dict[str, Any] | None
    measures: tuple[str, ...]
    sdp_gap: bool
    keeps_labels: bool
