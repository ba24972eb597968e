"""CIFAR-10 without PyTorch: reading images, the shipped components, and the pairs of copies."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image
from scipy.spatial.distance import pdist

from data_prep import cifar10
from data_prep.cifar10_copies import copies
from data_prep.images import holds_jpeg

PIXELS = np.random.default_rng(0).integers(256, size=(3, 8, 8, 3), dtype=np.uint8)


@pytest.fixture
def folder(tmp_path):
    for name, image in zip(("Cat/0.png", "bird/1.png", "bird/0.png"), PIXELS, strict=True):
        (tmp_path / "train" / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(image).save(tmp_path / "train" / name)
    (tmp_path / "train/bird/._0.png").write_text("an archiver's note")
    return tmp_path / "train"


def test_a_folder_and_its_zip_give_the_same_images(folder, tmp_path_factory):
    archive = shutil.make_archive(tmp_path_factory.mktemp("zip") / "all", "zip", folder.parent)
    for source in (folder, type(folder)(archive)):
        images, labels = cifar10.load_images(source)
        assert np.array_equal(images, PIXELS[[0, 2, 1]])
        assert labels.tolist() == [3, 2, 2]


def test_jpeg_files_are_noticed(folder, tmp_path_factory):
    assert not holds_jpeg(folder) and not holds_jpeg(None)
    Image.fromarray(PIXELS[0]).save(folder / "bird/2.JPG")
    archive = shutil.make_archive(tmp_path_factory.mktemp("zip") / "all", "zip", folder.parent)
    assert holds_jpeg(folder) and holds_jpeg(type(folder)(archive))
    (folder / "cifar-10-batches-py").mkdir()  # The images then come from there alone.
    assert not holds_jpeg(folder)


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [
        ("yak/0.png", 8, "yak/0.png.*is no class"),
        ("bird/2.png", 9, "one size, but bird/2.png"),
        ("bird/2.png", 0, "Cannot use bird/2.png"),
        ("test/bird/0.png", 8, "Pass one of them"),
    ],
)
def test_a_bad_image_is_named(folder, name, size, cause):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    Image.new("RGB", (size, size)).save(folder / name) if size else (folder / name).write_text("no image")
    with pytest.raises(ValueError, match=cause):
        cifar10.load_images(folder)


def test_the_shipped_images_are_named_as_stand_ins_until_the_user_prepares_a_file():
    data = cifar10.cifar10()
    assert (data.features.shape, data.n_clusters, cifar10.cifar10(pca=False).features.shape[1]) == ((1000, 50), 5, 768)
    assert "overlap by 50%" in data.stand_in and "JPEG" not in cifar10.cifar10(n=1988).stand_in
    for copied in (cifar10.cifar10(n=1989), cifar10.cifar10(path=cifar10.SHIPPED_FILE), copies(kind="jpeg")):
        assert "JPEG" in copied.stand_in
    assert np.bincount(cifar10.cifar10(n=None).labels).tolist() == [5000] * 5
    for file in (cifar10.SHIPPED_FILE, cifar10.LOSSLESS_FILE):
        with np.load(file) as shipped:
            assert json.loads(str(shipped["provenance"]))["backbone"] == cifar10.PAPER_BACKBONE
    np.savez(cifar10.cached_file(), format_version=1, features=np.eye(4), labels=[0, 1, 0, 1], stand_in="mine")
    assert cifar10.cifar10(n=None).stand_in == "mine"


def test_each_lossless_image_is_paired_with_its_own_copy():
    """Within a class, the distances between images are alike in both kinds only if the rows are paired."""
    lossless, jpeg = (copies(kind=kind, seed=3) for kind in ("lossless", "jpeg"))
    assert np.array_equal(lossless.labels, jpeg.labels)
    for label in range(5):
        distances = [pdist(each.features[each.labels == label]) for each in (lossless, jpeg)]
        assert np.corrcoef(distances)[0, 1] > 0.3
