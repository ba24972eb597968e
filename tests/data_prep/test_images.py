"""CIFAR-10 without PyTorch: reading images, the shipped components, and the pairs of copies."""

import json
import shutil

import numpy as np
import pytest
from PIL import Image

from data_prep import cifar10
from data_prep.cifar10_copies import copies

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


def test_the_shipped_components_are_the_papers_until_the_user_prepares_a_file():
    data = cifar10.cifar10()
    assert (data.features.shape, data.n_clusters, data.stand_in) == ((1000, 50), 5, "")
    with np.load(cifar10.SHIPPED_FILE) as shipped:
        assert np.bincount(shipped["labels"]).tolist() == [5000] * 5
        assert json.loads(str(shipped["provenance"]))["backbone"] == cifar10.PAPER_BACKBONE
    np.savez(cifar10.cached_file(), format_version=1, features=np.eye(4), labels=[0, 1, 0, 1], stand_in="mine")
    assert cifar10.cifar10(n=None).stand_in == "mine"


def test_each_lossless_image_is_paired_with_its_own_copy(tmp_path):
    rng, classes = np.random.default_rng(0), np.repeat([0, 1], 10)
    embeddings, firsts = rng.standard_normal((20, 5)), [10, 0, 1, 11, 12, 2]
    np.savez(cifar10.cached_file(), embeddings=embeddings, labels=classes)
    np.savez(tmp_path / "few.npz", features=np.ones((6, 3)), embeddings=embeddings[firsts], labels=classes[firsts])
    both = [copies(kind=kind, path=tmp_path / "few.npz", n=4).features for kind in ("lossless", "jpeg")]
    np.testing.assert_allclose(*both)
