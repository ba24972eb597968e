"""Every solver of the relaxation is measured against one proved bound on the SDP of its draw."""

import json
from dataclasses import asdict
from math import inf
from pathlib import Path

from filelock import FileLock

from core import SdpBound, sdp_bound
from data_prep.atomic import write_text
from data_prep.dataset import Dataset

TOLERANCES = {"seconds_to_1e-2": 1e-2, "seconds_to_1e-3": 1e-3, "seconds_to_1e-4": 1e-4}
"""Each of these columns holds the time that a trial took to come within its tolerance of the SDP's optimum."""

_BOUND_TOL = min(TOLERANCES.values()) / 10  # The bound's own error must not decide whether a tolerance is met.


class Stopwatch:
    """A `Stopwatch` notes when a run first comes within each tolerance, in both its gap and its infeasibility."""

    def __init__(self) -> None:
        self._first: dict[str, float] = {}

    def note(self, seconds: float, scores: dict[str, float]) -> None:
        self._first = dict.fromkeys(_met(scores), seconds) | self._first

    def times(self, seconds: float, final_scores: dict[str, float]) -> dict[str, float]:
        """Return the time to each tolerance, which is infinite unless the run also ends within it.

        An infeasible factor can cost less than the SDP's optimum, so a run may pass through on its way to a worse end.
        """
        return dict.fromkeys(TOLERANCES, inf) | {name: self._first.get(name, seconds) for name in _met(final_scores)}


def _met(scores: dict[str, float]) -> list[str]:
    gap, infeasibility = abs(scores["sdp_gap"]), scores["infeasibility"]
    return [name for name, tolerance in TOLERANCES.items() if gap <= tolerance and infeasibility <= tolerance]


def bound_of(dataset: Dataset, n_clusters: int, folder: Path | None) -> SdpBound:
    """Return the bound of a draw. Of all the processes that share `folder`, only the first computes it."""
    if folder is None:
        return sdp_bound(dataset.features, n_clusters, _BOUND_TOL)
    folder.mkdir(parents=True, exist_ok=True)
    file = folder / f"{dataset.digest()}-{n_clusters}.json"
    with FileLock(file.with_suffix(".lock")):
        if not file.exists():
            write_text(file, json.dumps(asdict(bound_of(dataset, n_clusters, None))))
        return SdpBound(**json.loads(file.read_bytes()))
