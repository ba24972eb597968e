import hashlib
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import flowio
import numpy as np
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics.pairwise import rbf_kernel

from data_prep import cytof as levine
from data_prep import himc, himc_sources
from data_prep.atomic import replacing
from data_prep.cifar10 import cifar10
from data_prep.cifar10 import main as prepare_cifar10
from data_prep.dataset import MissingDataError
from data_prep.instances import __main__ as instances_command
from data_prep.instances import benchmark, cached_folder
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
    [(levine.cytof, "data_prep.cytof"), (partial(cifar10, pca=False), "data_prep.cifar10"), (user_file, "data.path=")],
)
def test_missing_data_names_the_command(load, command):
    with pytest.raises(MissingDataError, match=command):
        load()


@pytest.fixture
def server(tmp_path):
    (tmp_path / "served").mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")) as httpd:
        threading.Thread(target=httpd.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        yield tmp_path / "served", f"http://127.0.0.1:{httpd.server_port}"
        httpd.shutdown()


def test_a_download_is_kept_only_if_its_digest_matches(server, monkeypatch, capsys):
    folder, address = server
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (folder / "good").write_bytes(b"cells" * 40_000)
    (folder / "cut").write_bytes(b"cells" * 100)
    monkeypatch.setattr(
        levine, "BLOB_ID", subprocess.check_output(["git", "hash-object", folder / "good"], text=True).strip()
    )
    for name, cause in (("cut", "digest"), ("absent", "404")):
        assert levine.main(["--url", f"{address}/{name}"]) == 1
        assert cause in capsys.readouterr().err
        assert not list(levine.cached_file().parent.glob("*"))
    assert levine.main(["--url", f"{address}/good"]) == 0
    assert levine.cached_file().read_bytes() == b"cells" * 40_000
    assert levine.main(["--url", f"{address}/absent"]) == 0  # A good copy is not fetched again.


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


def test_instances_are_downloaded_checked_and_then_found(server, monkeypatch, capsys):
    served, url = server
    (served / "owner/repo/commit/data").mkdir(parents=True)
    text = b"4 1\n0 1 5 6\n"
    (served / "owner/repo/commit/data/iris.txt").write_bytes(text)
    with zipfile.ZipFile(served / "owner/repo/commit/data/glass.zip", "w") as archive:
        archive.writestr("glass.txt", text)
    digests = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in served.glob("*/*/*/*/*")}
    with pytest.raises(MissingDataError, match=r"python -m data_prep\.instances"):
        benchmark()

    wrong = digests | {"iris.txt": "0" * 64, "absent.txt": "0" * 64}
    monkeypatch.setattr(instances_command, "SOURCES", {"owner/repo/commit/data": wrong})
    assert instances_command.main(["--url", url]) == 1
    assert "Missing: iris.txt, absent.txt" in capsys.readouterr().err
    assert [file.name for file in cached_folder().iterdir()] == ["glass.zip"]

    monkeypatch.setattr(instances_command, "SOURCES", {"owner/repo/commit/data": digests})
    assert instances_command.main(["--url", url]) == 0
    found = instances()
    assert [(case.name, case.n_clusters) for case in found][-2:] == [("iris", 10), ("glass", 6)]
    assert found[-1].features.ravel().tolist() == [0, 1, 5, 6]
    assert "differs from the published file" in found[0].stand_in
    assert found[0].reference_cost is None
    assert "ruspini.txt" in found[0].notes[0]


def test_the_catalogue_matches_the_published_files(shared_data):
    sets = {cases: benchmark(cases=cases, path=str(shared_data)) for cases in ("standard", "planar", "wide")}
    assert [len(found) for found in sets.values()] == [68, 40, 21]
    assert not any(case.stand_in or case.notes for found in sets.values() for case in found)
    listed = instances(path=str(shared_data / "kmeans-instances"))
    assert {case.digest() for case in listed} == {case.digest() for case in sets["standard"]}


def test_the_himc_cells_are_downloaded_checked_and_drawn(server, monkeypatch, capsys):
    served, url = server
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (folder := served / himc_sources.FOLDER).mkdir(parents=True)
    aliases, digests = ["140Ce_Beads", *(f"1X_{name.replace('HLADR', 'HLA-DR')}" for name in himc.MARKERS[::-1])], {}
    for value, population in enumerate(["B-naive", "CD4CD8dblneg", "CD4-CM", "NKT", "NK", "CD8-EM"]):
        file, cells = folder / himc_sources.FILE_NAME.format(population), 100.0 * value + np.tile(np.arange(38), 3)
        with file.open("wb") as stream:
            flowio.create_fcs(stream, cells, [f"C{place}" for place in range(38)], aliases)
        digests[population] = hashlib.sha256(file.read_bytes()).hexdigest()
    with pytest.raises(MissingDataError, match=r"python -m data_prep\.himc"):
        himc.himc()

    monkeypatch.setattr(himc_sources, "POPULATIONS", digests | {"NK": "0" * 64})
    assert himc.main(["--url", url]) == 1
    assert "digest" in capsys.readouterr().err
    assert not himc.cached_file().exists()

    monkeypatch.setattr(himc_sources, "POPULATIONS", digests)
    assert himc.main(["--url", url]) == 0
    drawn = himc.himc(n=None)
    assert drawn.labels.tolist() == np.repeat([3, 1, 0, 2], 3).tolist()
    np.testing.assert_allclose(5 * np.sinh(drawn.features[3]), 200 + np.arange(37, 0, -1))
    assert "12 of 12 HIMC cells" in drawn.stand_in


def test_the_himc_reader_and_digests_match_the_real_files(shared_data):
    whole = shared_data / "workloads/cytof_himc.npz"
    with np.load(whole) as archive:
        assert archive["classes"].tolist() == list(himc_sources.POPULATIONS)
        expected = archive["X"][archive["y"] == 27]
    file = shared_data / "workloads/himc_upstream" / himc_sources.FILE_NAME.format("pDCs")
    assert hashlib.sha256(file.read_bytes()).hexdigest() == himc_sources.POPULATIONS["pDCs"]
    np.testing.assert_array_equal(himc.read_markers(file), expected)
    assert "1,800 of 59,853" in himc.himc(path=whole).stand_in
