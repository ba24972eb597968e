"""The `riemeans` command and its file reader are measured on these tables, which need no cleaning."""

import numpy as np
import pandas as pd
from sklearn import datasets

from data_prep.dataset import Dataset
from data_prep.instances import read_instance
from data_prep.instances.cases import PLANAR, STANDARD, WIDE
from data_prep.registry import find_all

_BUNDLED = ("iris", "wine", "breast_cancer", "digits", "diabetes", "linnerud")
_INSTANCES = [name for name in {**STANDARD, **PLANAR, **WIDE} if name != "iris.txt"]  # Iris is bundled already.
_MEAN, _DEVIATION = 50, 10  # Nearly every number then has two digits before its point.


def bundled_frame(name: str) -> pd.DataFrame:
    """Load one of the tables that come with scikit-learn, with the names of its columns."""
    if name not in _BUNDLED:
        raise ValueError(f"scikit-learn's tables are {', '.join(_BUNDLED)}, not {name!r}.")
    return getattr(datasets, f"load_{name}")(as_frame=True).data


def bundled_table(*, name: str) -> Dataset:
    """Load the numbers of one of the tables that come with scikit-learn."""
    return Dataset(name=name, features=bundled_frame(name).to_numpy(float))


def clean_instances(*, path: str | None = None) -> list[Dataset]:
    """Load each instance of the exact solvers that lies in `path` or below it."""
    files, notes = find_all(_INSTANCES, path, fewest=1)
    return [Dataset(name=name, features=read_instance(file), notes=notes) for name, file in files.items()]


def normal_numbers(*, n: int, d: int) -> Dataset:
    """Draw numbers without groups, to be written to a file and read back."""
    return Dataset(name="numbers", features=np.random.default_rng(0).normal(_MEAN, _DEVIATION, (n, d)), n_clusters=1)
