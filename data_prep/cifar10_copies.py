"""The same CIFAR-10 images are embedded twice: from their lossless originals and from their JPEG copies."""

from functools import lru_cache
from pathlib import Path

import numpy as np
from sklearn.decomposition import PCA

from data_prep.cifar10 import ORIGIN, cached_file
from data_prep.dataset import Dataset, MissingDataError, cache_folder, draw_rows, file_version, read_arrays


def copies(*, kind: str, path: str | None = None, n: int | None = 1000, seed: int = 0) -> Dataset:
    """Draw n of the images that `path` has without loss, as they are there or as the usual prepared file has them.

    `kind` is "lossless" or "jpeg". The lossless images must be the first of each class, in order.
    """
    if kind not in ("lossless", "jpeg"):
        raise ValueError(f"data.kind must be lossless or jpeg, not {kind!r}.")
    files = cache_folder() / "cifar10_lossless.npz" if path is None else Path(path), cached_file()
    if not files[1].is_file() or (path is None and not files[0].is_file()):
        raise MissingDataError("This needs two prepared files, of lossless and of JPEG images. See docs/data.md.")
    features, labels = _components(*files, kind, tuple(file.is_file() and file_version(file) for file in files))
    rows = draw_rows(len(labels), n, seed, f"images in {files[0].name}")
    return Dataset(
        name=f"cifar10 {kind}", features=features[rows], labels=labels[rows], n_clusters=int(labels.max()) + 1
    )


@lru_cache(maxsize=2)
def _components(lossless: Path, jpeg: Path, kind: str, version: object) -> tuple[np.ndarray, np.ndarray]:
    """Return the principal components of one kind of these images alone, and their classes."""
    components, embeddings, labels = read_arrays(lossless, ("features", "embeddings", "labels"), ORIGIN).values()
    if kind == "jpeg":
        copied, classes = read_arrays(jpeg, ("embeddings", "labels"), ORIGIN).values()
        embeddings = np.empty_like(embeddings)
        for label, count in enumerate(np.bincount(labels)):
            if len(firsts := np.flatnonzero(classes == label)[:count]) < count:
                raise ValueError(f"{jpeg.name} has fewer images of class {label} than {lossless.name}.")
            embeddings[labels == label] = copied[firsts]
    return PCA(components.shape[1], svd_solver="full").fit_transform(embeddings.astype(np.float64)), labels
