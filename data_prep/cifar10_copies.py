"""The same CIFAR-10 images are embedded twice: from their lossless originals and from their JPEG copies."""

from dataclasses import replace

import numpy as np

from data_prep.cifar10 import LOSSLESS_FILE, SHIPPED_FILE, cifar10
from data_prep.dataset import Dataset, draw_rows


def copies(*, kind: str, path: str | None = None, n: int | None = 1000, seed: int = 0) -> Dataset:
    """Draw n of the images that `path` has without loss, as they are there or as the shipped JPEG copies are.

    `kind` is "lossless" or "jpeg". The lossless images must be the first of each class, in order.
    """
    if kind not in ("lossless", "jpeg"):
        raise ValueError(f"data.kind must be lossless or jpeg, not {kind!r}.")
    path = str(path or LOSSLESS_FILE)
    drawn = replace(cifar10(path=path, n=n, seed=seed), name=f"cifar10 {kind}")
    if kind == "lossless":
        return drawn
    classes, copied = np.asarray(cifar10(path=path, n=None).labels), cifar10(path=str(SHIPPED_FILE), n=None)
    places = np.empty(len(classes), np.intp)
    for label, count in enumerate(np.bincount(classes)):
        if len(firsts := np.flatnonzero(copied.labels == label)[:count]) < count:
            raise ValueError(f"{path} has more images of class {label} than there are JPEG copies.")
        places[classes == label] = firsts
    rows = places[draw_rows(len(places), n, seed, "images")]
    return replace(drawn, features=copied.features[rows], stand_in=copied.stand_in)
