"""Clustering into equal sizes is tested on the published instances of that problem, and on larger workloads."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.dataset import Dataset
from data_prep.registry import find_all
from data_prep.standard import digits
from data_prep.workloads import workloads

# The best costs of github.com/rmartinsanta/ac-BMSSC, to their three digits. The rows are originally from UCI.
PUBLISHED_COSTS = {
    "Cardiotopography": 8.48e6, "PhonesAcc": 262.0, "WatchGyro": 15.4, "body": 1.14e5, "breast_cancer": 1.38e8,
    "glass": 505.0, "image_segmentation": 2.11e7, "ionosphere": 2430.0, "iris": 81.4,
    "multiple_features_reduced": 1.95e6, "seismicBumps": 2.94e13, "synthetic_control": 1.00e6, "vehicle": 2.89e6,
    "vowel": 6.45e7, "wine": 3.77e6, "yeast": 53.3,
}  # fmt: skip


def balanced(*, cases: Sequence[Sequence[Any]] | None = None, path: str | None = None, seed: int = 0) -> list[Dataset]:
    """Return the published instances, or else these `workloads`, from the folder `path` or from the cache.

    The workload "digits" needs no file. One with two columns is drawn as it stands.
    """
    if cases is not None:
        found = [replace(digits(), n_clusters=count) for name, count in cases if name == "digits"]
        found += workloads(cases=[case for case in cases if case[0] != "digits"], path=path)
        return [replace(own, coordinates=own.features) if own.features.shape[1] == 2 else own for own in found]
    files, notes = find_all([f"balanced/{name}.csv" for name in sorted(PUBLISHED_COSTS)], path, fewest=1)
    return [replace(read_balanced(file), notes=notes) for file in files.values()]


def read_balanced(file: Path) -> Dataset:
    try:
        n_rows, n_features, n_clusters, *values = file.read_text(encoding="utf-8-sig").replace(",", " ").split()
        rows, count = np.array(values, dtype=float).reshape(int(n_rows), int(n_features)), int(n_clusters)
    except ValueError as error:
        raise ValueError(f"{file.name} must hold 'n,d,K' and then n rows of d numbers: {error}") from error
    return Dataset(name=file.stem, features=rows, n_clusters=count, reference_cost=PUBLISHED_COSTS.get(file.stem))
