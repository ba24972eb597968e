"""CIFAR-10 comes as principal components of image embeddings, which `python -m data_prep.cifar10` prepares.

Images: A. Krizhevsky, Learning Multiple Layers of Features from Tiny Images (2009).
"""

import argparse
import hashlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.decomposition import PCA

from data_prep.atomic import replacing
from data_prep.dataset import Dataset, MissingDataError, cache_folder, draw_rows, read_arrays
from data_prep.images import holds_jpeg, read_images

FORMAT_VERSION = 1
PAPER_BACKBONE = "google/vit-base-patch16-224"
ORIGIN = "`python -m data_prep.cifar10`"
SHIPPED_FILE = Path(__file__).with_name("cifar10_vit.npz")  # From JPEG copies of all images of the five classes.
LOSSLESS_FILE = Path(__file__).with_name("cifar10_lossless.npz")  # From the originals of the first of them.
JPEG_COPIES = "JPEG copies of the CIFAR-10 images, for the paper's lossless ones"
CLASS_NAMES = ("airplane", "automobile", "bird", "cat", "deer", "dog", "frog", "horse", "ship", "truck")

_PAPER_IMAGES, _PAPER_COMPONENTS, _PAPER_DRAW = 25_000, 50, 1000
_LOSSLESS_IMAGES = 1988
_JPEG_PIXELS = "2b44f76ed7eb739f"  # The digest of SHIPPED_FILE's images begins so.
_TIMM_VIT = "vit_base_patch16_224"  # The same architecture, for a file of weights to be loaded into.
_PAPER_CLASSES = CLASS_NAMES[:5]  # The paper has five, and does not say which.


def cached_file() -> Path:
    return cache_folder() / "cifar10.npz"


def cifar10(*, path: str | None = None, n: int | None = _PAPER_DRAW, pca: bool = True, seed: int = 0) -> Dataset:
    """Draw n images uniformly, as their principal components or else as their whole embeddings.

    Without a path they come from the file that the user has prepared, and failing that from a shipped one: that of
    the lossless images if they are enough, and else that of the JPEG copies.
    """
    shipped = LOSSLESS_FILE if n is not None and n <= _LOSSLESS_IMAGES else SHIPPED_FILE
    file = Path(path) if path is not None else cached_file() if cached_file().is_file() else shipped
    optional = ["classes", "provenance"] if pca else ["classes", "provenance", "embeddings"]
    stored = read_arrays(file, ("format_version", "features", "labels", "stand_in"), ORIGIN, optional)
    if stored["format_version"] > FORMAT_VERSION:
        raise ValueError(f"{file.name} was written by a newer riemeans. Upgrade to read it.")
    rows = draw_rows(len(stored["labels"]), n, seed, f"images in {file.name}")
    if (features := stored.get("features" if pca else "embeddings")) is None:
        raise MissingDataError(f"{file.name} has no features before PCA. Run {ORIGIN}.")
    classes = tuple(stored.get("classes", ["unnamed classes"]))
    copied = JPEG_COPIES if _JPEG_PIXELS in str(stored.get("provenance")) else ""
    return Dataset(
        name="cifar10" if pca else "cifar10 before PCA",
        features=features[rows].astype(np.float64),
        labels=stored["labels"][rows],
        n_clusters=int(stored["labels"].max()) + 1,
        stand_in=str(stored["stand_in"]) or copied or _other_selection(classes, features.shape, len(rows)),
    )


def _other_selection(classes: tuple[str, ...], shape: tuple[int, ...], n_drawn: int) -> str:
    """Say how a draw from features of the paper's model differs from the paper's, if it does."""
    if (shape, classes, n_drawn) == ((_PAPER_IMAGES, _PAPER_COMPONENTS), _PAPER_CLASSES, _PAPER_DRAW):
        return ""
    overlap = f", so that two draws overlap by {n_drawn / shape[0]:.0%}" if n_drawn < shape[0] < _PAPER_IMAGES else ""
    return (
        f"{n_drawn:,} of {shape[0]:,} CIFAR-10 images ({', '.join(classes)}) in {shape[1]} components{overlap}, "
        f"for the paper's {_PAPER_DRAW:,} of {_PAPER_IMAGES:,} in {_PAPER_COMPONENTS}"
    )


def other_model(backbone: str, weights: Path | None, n_images: int) -> str:
    """Say how the embedding differs from the paper's, if it does. A file of weights may hold anything."""
    is_vit = backbone in (PAPER_BACKBONE, _TIMM_VIT)
    if is_vit and weights is None:
        return ""
    origin = " with local weights" if is_vit else ""
    return f"{backbone} features of {n_images:,} CIFAR-10 images{origin}, for the paper's ViT-B/16 features of 25,000"


def load_images(source: Path | None) -> tuple[np.ndarray, np.ndarray]:
    """Return the training images and their labels, from a local source or downloaded by torchvision."""
    return read_images(source, _class_number)


def prepare(options: argparse.Namespace) -> Path:
    from data_prep import embedding

    classes = [_class_number(name) for name in options.classes]
    if len(set(classes)) != len(classes) or min(options.batch_size, options.components) < 1:
        raise ValueError("The classes must differ, and --batch-size and --components must be positive.")
    output = options.output or cached_file()
    if any(given and given.resolve() == output.resolve() for given in (options.images, options.weights)):
        raise ValueError("--output would overwrite an input file.")
    images, labels = load_images(options.images)
    if absent := [CLASS_NAMES[number] for number in classes if number not in labels]:
        raise ValueError(f"There is no image of {', '.join(absent)}.")
    chosen = np.isin(labels, classes)
    name = options.backbone or (_TIMM_VIT if options.weights else PAPER_BACKBONE)
    backbone = embedding.load_backbone(name, options.weights)
    batches = cache_folder() / "embeddings"
    embedded = embedding.embed(images[chosen], backbone, batches, options.batch_size, options.precision)
    components = PCA(min(options.components, *embedded.shape), svd_solver="full").fit_transform(embedded)
    origin = {
        "backbone": name,
        "weights": options.weights and options.weights.name,
        "precision": options.precision,
        "images": options.images.name if options.images else "torchvision's CIFAR-10",
        "pixels_sha256": hashlib.sha256(images[chosen].tobytes()).hexdigest(),
        "packages": embedding.versions(backbone),
    }
    before_pca: dict[str, Any] = {} if options.components_only else {"embeddings": embedded}
    with replacing(output) as temporary, temporary.open("wb") as stream:
        np.savez_compressed(
            stream,
            format_version=FORMAT_VERSION,
            features=components,
            labels=np.searchsorted(np.sort(classes), labels[chosen]),
            classes=[CLASS_NAMES[number] for number in sorted(classes)],
            stand_in=other_model(name, options.weights, int(chosen.sum())) or JPEG_COPIES * holds_jpeg(options.images),
            provenance=json.dumps(origin),
            **before_pca,
        )
    return output


def _class_number(name: str) -> int:
    if name in CLASS_NAMES:
        return CLASS_NAMES.index(name)
    if name.isdigit() and int(name) < len(CLASS_NAMES):
        return int(name)
    raise ValueError(f"{name!r} is no class. Use 0 to 9, or {', '.join(CLASS_NAMES)}.")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m data_prep.cifar10", description="Embed CIFAR-10 for +exp=cifar10.")
    add = parser.add_argument
    add(
        "--images",
        type=Path,
        help="a folder or zip with a subfolder for each class, an .npz of images and labels, or torchvision's folder "
        "(default: download)",
    )
    add("--classes", nargs="+", default=_PAPER_CLASSES, help="names or numbers (default: the first five)")
    add("--backbone", help=f"a timm model, or a Hugging Face classifier as OWNER/NAME (default: {PAPER_BACKBONE})")
    add("--weights", type=Path, help=f"a local weights file for a timm model, which then defaults to {_TIMM_VIT}")
    add("--precision", default="float32", choices=["float32", "bfloat16"], help="bfloat16 is faster on recent hardware")
    add("--components", type=int, default=_PAPER_COMPONENTS, help="principal components to keep (default: %(default)s)")
    add("--components-only", action="store_true", help="leave the embeddings before PCA out of the file")
    add("--batch-size", type=int, default=64)
    add("--output", type=Path, help="where to write (default: the cache, where the experiment looks)")
    try:
        output = prepare(parser.parse_args(arguments))
    except ModuleNotFoundError as error:
        print(f"{error.name} is not installed. In the checkout, run: pip install '.[vision]'", file=sys.stderr)
        return 1
    except (OSError, RuntimeError, ValueError) as error:
        print(f"Could not prepare CIFAR-10: {error}", file=sys.stderr)
        return 1
    print(f"The CIFAR-10 features are ready in {output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
