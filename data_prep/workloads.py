"""Speed is measured on these larger data sets. `registry.toml` says where each file is from."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer

from data_prep.cifar10 import SHIPPED_FILE, cifar10
from data_prep.cytof import COFACTOR
from data_prep.dataset import Dataset
from data_prep.registry import find_all

_EMBEDDING_NOISE = 3.0  # Times the centres' own spread, so that rows of one topic have a cosine of 0.1.


def workloads(*, cases: Sequence[Sequence[Any]], path: str | None = None, seed: int = 0) -> list[Dataset]:
    """Load a data set for each case [NAME, K] from NAME.npz, in the folder `path` or else in the cache.

    The file holds an array `X`, or else sparse counts, which are converted to TF-IDF. An array that comes with
    `markers` is cytometry data, and is transformed by asinh(x/5). A float16 array is an embedding, and is converted to
    float32.
    """
    names = dict.fromkeys(f"{name}.npz" for name, _ in cases)
    files, _ = find_all(names, path, fewest=len(names))
    tables = {name: _read(file) for name, file in files.items()}
    return [Dataset(name=name, features=tables[f"{name}.npz"], n_clusters=n_clusters) for name, n_clusters in cases]


def embedding(*, n: int = 50_000, d: int = 384, n_clusters: int = 100, seed: int = 0) -> Dataset:
    """Draw float32 unit vectors around random topics, to imitate sentence embeddings."""
    rng = np.random.default_rng(seed)
    topics, labels = rng.standard_normal((n_clusters, d), np.float32), rng.integers(n_clusters, size=n)
    features = topics[labels] + _EMBEDDING_NOISE * rng.standard_normal((n, d), np.float32)
    features /= np.linalg.norm(features, axis=1, keepdims=True)
    return Dataset(name="synthetic_embedding", features=features, n_clusters=n_clusters)


def image_embeddings(*, n: int = 25_000, n_clusters: int = 100, seed: int = 0) -> Dataset:
    """Draw the shipped principal components of ViT embeddings of CIFAR-10, in single precision as they are stored."""
    images = cifar10(path=str(SHIPPED_FILE), n=n, seed=seed)
    features = np.ascontiguousarray(images.features, np.float32)
    return Dataset(name="cifar10_vit", features=features, n_clusters=n_clusters, stand_in=images.stand_in)


def _read(file: Path) -> Any:
    with np.load(file) as archive:
        if "X" in archive:
            values = archive["X"]
            values = np.ascontiguousarray(values, np.float32 if values.dtype == np.float16 else np.float64)
            return np.arcsinh(values / COFACTOR) if "markers" in archive else values
    return sparse.csr_array(TfidfTransformer().fit_transform(sparse.load_npz(file).astype(np.float64)))
