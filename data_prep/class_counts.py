"""Rules for choosing K are scored on these data sets, whose true number of classes is their `n_clusters`."""

import numpy as np
from sklearn import datasets
from sklearn.preprocessing import scale

from data_prep.dataset import Dataset
from data_prep.instances import read_instance
from data_prep.registry import find_all

_IS_SCALED = {"iris": False, "wine": True, "breast_cancer": True, "digits": False}  # Scaled where the units differ.
_CLASSES = {  # The instances of `data_prep.instances` that have classes upstream, and how many.
    "ruspini.txt": 4, "seeds.zip": 3, "glass.zip": 6, "ecoli.zip": 8, "vehicle_silhouettes.zip": 4, "voice.zip": 2,
    "wifi_localization.zip": 4, "accent.zip": 6, "ItalyPowerDemand.zip": 2, "synthetic_control_chart.zip": 6,
    "ECG5000.zip": 5, "Strawberry.zip": 2, "Frogs.txt": 4,
}  # fmt: skip


def labelled_tables(*, path: str | None = None) -> list[Dataset]:
    """Load four of scikit-learn's tables, and the instances with classes that lie in `path` or below it."""
    files, notes = find_all(_CLASSES, path, fewest=0)
    tables = []
    for name, is_scaled in _IS_SCALED.items():
        rows, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        rows = scale(rows) if is_scaled else rows
        tables.append(Dataset(name=name, features=rows, labels=classes, n_clusters=len(set(classes)), notes=notes))
    return tables + [
        Dataset(name=file.stem, features=read_instance(file), n_clusters=_CLASSES[name]) for name, file in files.items()
    ]


def mixtures(*, count: int, seed: int) -> list[Dataset]:
    """Draw mixtures of 2 to 9 unequal Gaussian groups, of which the nearest two are 4 to 7 deviations apart."""
    return [_mixture(f"mixture {index}", np.random.default_rng([seed, index])) for index in range(count)]


def _mixture(name: str, rng: np.random.Generator) -> Dataset:
    n_groups, n_features = int(rng.integers(2, 10)), int(rng.choice([2, 3, 5, 10, 20]))
    centres = rng.standard_normal((n_groups, n_features))
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    centres *= rng.uniform(4, 7) / apart[apart > 0].min()
    groups = [
        centre + rng.uniform(0.6, 1.4, n_features) * rng.standard_normal((rng.integers(25, 100), n_features))
        for centre in centres
    ]
    labels = np.repeat(np.arange(n_groups), [len(group) for group in groups])
    return Dataset(name=name, features=np.vstack(groups), labels=labels, n_clusters=n_groups)


def without_groups(*, count: int, seed: int) -> list[Dataset]:
    """Draw uniform and normal clouds in turn. Each is one class."""
    clouds = []
    for index in range(count):
        rng = np.random.default_rng([seed, index, 1])
        shape = int(rng.choice([60, 200, 600])), int(rng.choice([2, 3, 5, 10]))
        name, rows = ("normal", rng.standard_normal(shape)) if index % 2 else ("uniform", rng.random(shape))
        clouds.append(Dataset(name=f"{name} {index}", features=rows * rng.uniform(0.5, 2, shape[1]), n_clusters=1))
    return clouds
