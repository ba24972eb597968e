"""The estimator's `init` and `n_init` say how many starts there are, and may give their centres."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_array

from core.search.datasets import Dataset
from core.search.interface import Start
from core.search.starts import default_n_starts


def count_starts(init: Any, n_init: int | str, n_clusters: int) -> int:
    if isinstance(init, str) or callable(init):
        return default_n_starts(n_clusters) if n_init == "auto" else int(n_init)
    if n_init not in ("auto", 1):
        warnings.warn(f"init is an array, so there is one start and not {n_init}.", RuntimeWarning, stacklevel=3)
    return 1


def given_starts(
    init: Any, n_starts: int, data: Dataset, n_clusters: int, has_kernel: bool, rng: np.random.Generator
) -> list[Start]:
    """Return the starts that an array or a function in `init` gives."""
    if isinstance(init, str):
        return []
    given, starts, n_features = [init], [], data.source.shape[1]
    if callable(init):
        state = np.random.RandomState(rng.integers(2**31 - 1))
        given = [init(data.as_given, n_clusters, random_state=state) for _ in range(n_starts)]
    for each in given:
        centres = check_array(each.toarray() if sparse.issparse(each) else each, dtype=np.float64, input_name="init")
        if centres.shape != (n_clusters, n_features):
            space = "kernel's features" if has_kernel else "columns of X"
            raise ValueError(
                f"init gives centres of shape {centres.shape}, but needs {n_clusters} rows for n_clusters "
                f"and {n_features} columns for the {space}."
            )
        starts.append(Start(data.from_user(centres)))
    return starts
