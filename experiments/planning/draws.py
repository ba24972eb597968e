"""Calls a data function, and turns whatever it returns into data sets."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from data_prep.dataset import Dataset, MissingDataError
from experiments.planning import user_code

NO_DATA = Dataset(name="none", features=None)
"""A part with `data: null` has this in place of a draw. Only a measurement can run on it."""


@dataclass(frozen=True)
class Draw:
    """A `Draw` says how to make a data set again. A function that returns several is indexed by `instance`."""

    settings: str
    instance: int
    digest: str

    def load(self) -> Dataset:
        if not self.settings:
            return NO_DATA
        dataset, digest = _made(self.settings)[self.instance]
        if digest != self.digest:
            raise ValueError(
                f"{json.loads(self.settings)['_target_']} returned other data when it was called again. "
                "A data function must draw its random numbers from its argument `seed`."
            )
        return dataset


def draws(settings: dict[str, Any], seed: int) -> list[tuple[Dataset, Draw]]:
    """The function gets `seed`, under that name or scikit-learn's, unless the settings fix it."""
    if not settings:
        return [(NO_DATA, Draw("", 0, "none"))]
    function = user_code.checked_target(settings, "data")
    names = [name for name in ("seed", "random_state") if name in user_code.named_parameters(function)]
    names += ["seed"] * user_code.takes_any_keyword(function)
    if names and settings.get(names[0]) is None:
        settings = settings | {names[0]: seed}
    text = json.dumps(settings, sort_keys=True)
    return [(dataset, Draw(text, index, digest)) for index, (dataset, digest) in enumerate(_made(text))]


@lru_cache(maxsize=1)
def _made(settings: str) -> list[tuple[Dataset, str]]:
    """Return the data sets with their digests. One BLAS thread makes those repeatable."""
    arguments = json.loads(settings)
    path = arguments.pop("_target_")
    function = user_code.load(path, "the _target_ of data")
    try:
        with threadpool_limits(1):
            made = function(**arguments)
    except MissingDataError:
        raise
    except Exception as error:
        if isinstance(error, ValueError) and not user_code.place_of(error):
            raise
        raise ValueError(f"{path} failed. {user_code.describe(error)}") from error
    is_several = isinstance(made, list) and all(isinstance(each, Dataset) for each in made)
    datasets = made if is_several else [made if isinstance(made, Dataset) else _from_arrays(made, path)]
    return [(dataset, dataset.digest()) for dataset in datasets]


def _from_arrays(made: Any, path: str) -> Dataset:
    wanted = f"{path} must return X, (X, y), a Dataset or a list of Datasets, where X is a table of real numbers"
    X, y = made if isinstance(made, tuple) and len(made) == 2 else (made, None)
    try:
        if np.iscomplexobj(X):
            raise ValueError("it is complex")
        dtype = np.float32 if getattr(X, "dtype", None) == np.float32 else np.float64
        features = sparse.csr_array(X, dtype=dtype) if sparse.issparse(X) else np.ascontiguousarray(X, dtype=dtype)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{wanted}: {error}.") from error
    if features.ndim != 2 or 0 in features.shape:
        raise ValueError(f"{wanted}; its shape is {features.shape}.")
    if not np.isfinite(features.data if sparse.issparse(features) else features).all():
        raise ValueError(f"The X that {path} returned holds NaN or infinity.")
    name = path.rpartition(".")[2]
    if y is None:
        return Dataset(name=name, features=features)
    y = np.asarray(y)
    if y.shape != features.shape[:1] or any(label is None or label != label for label in y.tolist()):
        raise ValueError(f"The y that {path} returned must hold a class for each of the {features.shape[0]} rows of X.")
    classes, labels = np.unique(y, return_inverse=True)
    return Dataset(name=name, features=features, labels=labels, n_clusters=len(classes))
