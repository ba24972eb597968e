"""Standard data sets: those that ship with scikit-learn, and instances with a known optimum."""

import csv
from pathlib import Path

from sklearn.datasets import load_digits, load_iris, make_blobs

from data_prep.dataset import Dataset
from data_prep.instances import benchmark, cached_folder, read_instance
from data_prep.instances.cases import STANDARD


def digits(*, seed: int = 0) -> Dataset:
    features, labels = load_digits(return_X_y=True)
    return Dataset(name="digits", features=features, labels=labels, n_clusters=10)


def blobs(*, n: int, d: int, n_clusters: int, spread: float, seed: int = 0) -> Dataset:
    """Centres uniform in [−10, 10]^d, with Gaussian noise of standard deviation `spread`."""
    features, labels = make_blobs(n, d, centers=n_clusters, cluster_std=spread, random_state=seed)
    return Dataset(name="blobs", features=features, labels=labels, n_clusters=n_clusters)


def instances(*, path: str | None = None, seed: int = 0) -> list[Dataset]:
    """Each row of `path`/reference.csv (file, n_clusters, cost), or without a path the 68 standard cases.

    If those have not been downloaded, it is Iris for K = 2 to 10.
    """
    if path is None and cached_folder().is_dir():
        return benchmark(cases="standard")
    if path is None:
        features = load_iris().data
        optima = STANDARD["iris.txt"].items()
        return [Dataset(name="iris", features=features, n_clusters=k, reference_cost=cost) for k, cost in optima]
    folder = Path(path).parent if Path(path).is_file() else Path(path)
    if not (folder / "reference.csv").is_file():
        raise ValueError(f"{path} must be a folder of instances with a reference.csv.")
    with (folder / "reference.csv").open(newline="", encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    if not rows or not {"file", "n_clusters", "cost"} <= set(rows[0]):
        raise ValueError("reference.csv needs at least one row, and the columns file, n_clusters and cost.")
    tables = {name: read_instance(folder / name) for name in {row["file"] for row in rows}}
    return [
        Dataset(
            name=Path(row["file"]).stem,
            features=tables[row["file"]],
            n_clusters=int(row["n_clusters"]),
            reference_cost=float(row["cost"]),
        )
        for row in rows
    ]
