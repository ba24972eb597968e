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
"""Each of these columns holds the time from which a trial stayed within its tolerance of the SDP's optimum."""

_BOUND_TOL = min(TOLERANCES.values()) / 10  # The bound's own error must not decide whether a tolerance is met.


class Stopwatch:
    """A `Stopwatch` keeps the time since which a run has been within each tolerance, or infinity while it is not.

    An infeasible factor can cost less than the SDP's optimum, and passes through it on the way. So both the size of the
    gap and the infeasibility must be within the tolerance, and must stay there.
    """

    def __init__(self) -> None:
        self.since = dict.fromkeys(TOLERANCES, inf)

    def note(self, seconds: float, scores: dict[str, float]) -> None:
        for name, tolerance in TOLERANCES.items():
            is_within = abs(scores["sdp_gap"]) <= tolerance and scores["infeasibility"] <= tolerance
            self.since[name] = min(self.since[name], seconds) if is_within else inf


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
