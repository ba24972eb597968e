"""Reads labelled images from an .npz, from a folder or zip with a subfolder for each class, or from torchvision."""

from collections.abc import Callable, Sequence
from io import BytesIO
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

import numpy as np
from PIL import Image

from data_prep.dataset import cache_folder, read_arrays

_JPEG_ENDINGS = (".jpg", ".jpeg")
_IMAGE_ENDINGS = {*_JPEG_ENDINGS, ".png", ".bmp", ".webp", ".tif", ".tiff", ".ppm", ".gif"}
_TORCHVISION_FOLDER = "cifar-10-batches-py"


def read_images(source: Path | None, class_number: Callable[[str], int]) -> tuple[np.ndarray, np.ndarray]:
    """Return images of shape (n, height, width, 3) and their class numbers. With no source, download CIFAR-10."""
    if source is None or (source / _TORCHVISION_FOLDER).is_dir():
        from torchvision.datasets import CIFAR10

        downloaded = CIFAR10(str(source or cache_folder()), train=True, download=source is None)
        return downloaded.data, np.array(downloaded.targets)
    if source.is_dir():
        names = [file.relative_to(source).as_posix() for file in source.rglob("*") if file.is_file()]
        return _by_class(source, names, lambda name: (source / name).read_bytes(), class_number)
    if source.suffix.lower() == ".zip":
        try:
            with ZipFile(source) as archive:
                return _by_class(source, archive.namelist(), archive.read, class_number)
        except BadZipFile as error:
            raise ValueError(f"{source} is not a whole zip file: {error}") from error
    images, labels = read_arrays(source, ("images", "labels"), "numpy.savez").values()
    if images.dtype != np.uint8 or images.ndim != 4 or images.shape[3] != 3 or labels.shape != images.shape[:1]:
        raise ValueError(f"{source} must hold uint8 images of shape (n, height, width, 3) and n labels.")
    return images, labels


def holds_jpeg(source: Path | None) -> bool:
    """Tell whether a folder or zip that `read_images` has read holds JPEG files, which have lost detail."""
    if source is None or (source / _TORCHVISION_FOLDER).is_dir():
        return False
    if source.suffix.lower() == ".zip":
        with ZipFile(source) as archive:
            return any(name.lower().endswith(_JPEG_ENDINGS) for name in archive.namelist())
    return any(file.suffix.lower() in _JPEG_ENDINGS for file in source.rglob("*"))


def _by_class(
    source: Path, names: Sequence[str], read: Callable[[str], bytes], class_number: Callable[[str], int]
) -> tuple[np.ndarray, np.ndarray]:
    """Read every CLASS/NAME image in the order of the names, passing over the hidden files that archivers add."""
    paths = sorted(
        path
        for path in map(PurePosixPath, names)
        if path.suffix.lower() in _IMAGE_ENDINGS and not any(part.startswith((".", "__")) for part in path.parts)
    )
    if not paths:
        raise ValueError(f"{source} holds no images. It needs a subfolder for each class, as in cat/0001.png.")
    if len(roots := sorted({str(path.parent.parent) for path in paths})) > 1:
        raise ValueError(f"{source} has class folders in both {roots[0]} and {roots[1]}. Pass one of them alone.")
    images: list[np.ndarray] = []
    labels = []
    for path in paths:
        try:
            labels.append(class_number(path.parent.name.lower()))
            images.append(np.asarray(Image.open(BytesIO(read(str(path)))).convert("RGB")))
        except (OSError, ValueError) as error:
            raise ValueError(f"Cannot use {path} in {source}: {error}") from error
        if images[-1].shape != images[0].shape:
            raise ValueError(f"The images in {source} must have one size, but {path} differs from {paths[0]}.")
    return np.stack(images), np.array(labels)
