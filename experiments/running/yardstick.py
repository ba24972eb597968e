"""Every solver of the relaxation is measured against one proved bound on the SDP of its draw."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from core import SdpBound, sdp_bound
from data_prep.atomic import write_text
from data_prep.dataset import Dataset

TOLERANCES = (1e-2, 1e-3, 1e-4)
"""A trace keeps the first iterate that is within each of these of the SDP's optimum."""

_BOUND_TOL = min(TOLERANCES) / 10  # The bound's own error must not decide whether an iterate is within a tolerance.


def sdp_error(scores: Any) -> Any:
    """Return the larger of |sdp_gap| and the infeasibility, for one iterate's scores or for a table of them.

    The gap alone would not do, since an infeasible factor can cost less than the SDP's optimum.
    """
    return np.maximum(np.abs(scores["sdp_gap"]), scores["infeasibility"])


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
