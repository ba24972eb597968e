import sys
from functools import partial

import flowio
import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics.pairwise import rbf_kernel

from data_prep import cytof as levine
from data_prep.atomic import replacing
from data_prep.cifar10 import cifar10
from data_prep.cifar10 import main as prepare_cifar10
from data_prep.dataset import MissingDataError
from data_prep.mixture import mixture, recovery_threshold
from data_prep.shapes import shapes
from data_prep.standard import instances
from data_prep.user_file import user_file
from tests.helpers import made_up_cells


def test_the_mixture_has_its_separation_weights_and_variance():
    data = mixture(n=40_000, gamma=0.8, weights=[1, 2, 2, 5])
    centres = np.array([data.features[data.labels == k].mean(axis=0) for k in range(4)])
    assert np.bincount(data.labels).tolist() == [4000, 8000, 8000, 20_000]
    np.testing.assert_allclose(pdist(centres, "sqeuclidean"), 0.8 * 8 * np.log(40_000), rtol=0.02)
    assert (data.features - centres[data.labels]).std() == pytest.approx(1, abs=0.01)
    assert recovery_threshold(100, 4, 10) == pytest.approx(37.625, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"d": 3}, "n_clusters ≤ d"),
        ({"gamma": -1}, "gamma"),
        ({"weights": [1, 2]}, "4 positive"),
        ({"weights": [1, 1, 1, 999]}, "empty"),
    ],
)
def test_a_bad_mixture_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        mixture(n=50, **options)


def test_exact_kernel_features_reproduce_the_kernel_and_are_limited():
    data = shapes(shape="moons", n=150, features="exact")
    np.testing.assert_allclose(data.features @ data.features.T, rbf_kernel(data.coordinates, gamma=15), atol=1e-9)
    with pytest.raises(ValueError, match="limited to 5000 rows"):
        shapes(shape="moons", n=10**6, features="exact")


def test_raw_csv_and_transformed_fcs_give_the_same_cells(tmp_path):
    cells = made_up_cells()
    cells.to_csv(tmp_path / "raw.csv", index=False)
    cells[list(levine.MARKERS)] = np.arcsinh(cells[list(levine.MARKERS)] / 5)
    with (tmp_path / "transformed.fcs").open("wb") as stream:
        flowio.create_fcs(stream, cells.to_numpy().ravel().tolist(), list(cells.columns))
    raw, transformed = (levine.cytof(path=tmp_path / name, n=None) for name in ("raw.csv", "transformed.fcs"))
    wanted = cells[cells["label"].isin([2, 7, 8, 9]) & (cells["individual"] == 1)]
    np.testing.assert_allclose(raw.features, wanted[list(levine.MARKERS)])
    np.testing.assert_allclose(transformed.features, raw.features, rtol=1e-6)
    np.testing.assert_array_equal(np.array([2, 7, 8, 9])[raw.labels], wanted["label"])
    assert "excerpt" in raw.stand_in
    with pytest.raises(ValueError, match=f"Cannot draw 1800 of the {len(wanted)} cells"):
        levine.cytof(path=tmp_path / "raw.csv")


def test_the_real_excerpt_has_its_documented_populations(shared_data):
    cells = levine.cytof(path=shared_data / "levine32/levine32_labelled_notransform.csv", n=None)
    assert np.bincount(cells.labels).tolist() == [103, 209, 174, 172]


@pytest.mark.parametrize(
    ("load", "command"),
    [
        (levine.cytof, "data_prep.fetch"),
        (partial(cifar10, n=None, pca=False), "data_prep.cifar10"),
        (user_file, "data.path="),
    ],
)
def test_missing_data_names_the_command(load, command):
    with pytest.raises(MissingDataError, match=command):
        load()


def test_without_the_vision_extra_one_message_has_the_install_command(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "timm", None)
    monkeypatch.delitem(sys.modules, "data_prep.embedding", raising=False)
    monkeypatch.delattr("data_prep.embedding", raising=False)
    assert prepare_cifar10([]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert "pip install '.[vision]'" in message


def test_instances_come_from_a_folder_or_are_iris(tmp_path):
    (tmp_path / "reference.csv").write_text("file,n_clusters,cost\nline.txt,2,0.5\n")
    (tmp_path / "line.txt").write_text("3 1\n0\n1\n9\n")
    (line,) = instances(path=tmp_path)
    assert (line.name, line.features.tolist(), line.n_clusters, line.reference_cost) == (
        "line",
        [[0], [1], [9]],
        2,
        0.5,
    )
    assert [iris.n_clusters for iris in instances()] == list(range(2, 11))
    (tmp_path / "line.txt").write_text("4 1\n0\n1\n9\n")
    with pytest.raises(ValueError, match=r"line\.txt"):
        instances(path=tmp_path)


def test_a_users_label_column_is_no_feature(tmp_path):
    (tmp_path / "own.csv").write_text("x,kind,y\n1.5,7,2\n2.5,3,4\n0.5,7,1\n")
    data = user_file(path=tmp_path / "own.csv", labels="kind")
    assert (data.features.tolist(), data.labels.tolist(), data.n_clusters) == (
        [[1.5, 2], [2.5, 4], [0.5, 1]],
        [1, 0, 1],
        2,
    )


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    (tmp_path / "kept").write_text("old")
    with pytest.raises(OSError, match="No space"), replacing(tmp_path / "kept") as temporary:
        temporary.write_text("half")
        raise OSError("No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]
