"""The registry, and the command that fetches its files. Every download is from a loopback server."""

import gzip
import hashlib
import io
import json
import runpy
import shutil
import subprocess
import sys
import threading
import zipfile
from dataclasses import replace
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import flowio
import h5py
import numpy as np
import pytest
from PIL import Image
from scipy import sparse
from sklearn.feature_extraction.text import TfidfTransformer

from data_prep import conversions, cytof, fetch, himc
from data_prep.balanced import balanced
from data_prep.dataset import MissingDataError, cache_folder
from data_prep.instances import benchmark
from data_prep.registry import ENTRIES, digest_of_arrays, find
from data_prep.standard import instances
from data_prep.workloads import workloads
from tests.helpers import made_up_cells

LISTED = {entry.name: entry for entry in ENTRIES}
ROWS = np.random.default_rng(0).integers(1, 200, (6, 13))
HIMC_FILE = "02Feb18_Helios2_Plate3_Sample1_HIMCctrl_{}.fcs"


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def fcs(cells, aliases=None):
    names = [f"C{place}" for place in range(cells.shape[1])]
    flowio.create_fcs(stream := io.BytesIO(), cells.astype(float).ravel(), names, aliases)
    return stream.getvalue()


def letter(rows):
    head = "@relation letter\n" + "".join(f"@attribute 'a{j}' integer\n" for j in range(rows.shape[1]))
    return f"{head}@attribute class {{A, B}}\n@data\n{lines(([*row, 'B'] for row in rows.astype(int)), ',')}".encode()


def yeast(rows):
    head = "@RELATION yeast\n@ATTRIBUTE name STRING\n" + "".join(f"@ATTRIBUTE a{j} REAL\n" for j in range(len(rows.T)))
    body = lines((["ADT1_YEAST", *row, "MIT"] for row in rows), "  ")
    return f"{head}@ATTRIBUTE class {{MIT,NUC}}\n@DATA\n{body}".encode()


def tsplib(rows):
    nodes = lines([number, *row] for number, row in enumerate(rows.astype(int), 1))
    return f"NAME : d\nDIMENSION : {len(rows)}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{nodes}EOF\n".encode()


def cluto(counts):
    rows = ([row.nnz, *np.c_[row.indices, row.data.astype(int)].ravel(), ""] for row in sparse.csr_matrix(counts))
    return lines([counts.shape, *rows]).encode()


def nilsson(rows):
    return gzip.compress(fcs(np.insert(rows, [0, 0, 0, 0, 3, 13], -1, axis=1)))


def png(rows):
    Image.fromarray(rows.reshape(2, -1, 3)).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


def safetensors(rows):
    tensor = {"dtype": "F16", "shape": rows.shape, "data_offsets": [0, rows.nbytes]}
    header = json.dumps({"embedding.weight": tensor}).encode()
    return len(header).to_bytes(8, "little") + header + rows.tobytes()


def h5ad(rows):
    with h5py.File(stream := io.BytesIO(), "w") as stored:
        stored.create_dataset("X", data=rows, compression="gzip")
    return stream.getvalue()


# For each workload: what writes its published format, and a small array of its type.
FORMATS = {
    "letter": (letter, ROWS.astype(float)),
    "yeast": (yeast, ROWS / 100),
    "birch1": (lambda rows: gzip.compress(lines(rows).encode()), ROWS[:, :2].astype(float)),
    "d15112": (tsplib, ROWS[:, :2].astype(float)),
    "nilsson_rare": (nilsson, (ROWS / 7).astype(np.float32)),
    "cluto_re0": (cluto, sparse.csr_array(ROWS % 3, dtype=np.float32)),
    "cluto_k1b": (cluto, sparse.csr_array(ROWS % 5 * (np.arange(6) != 2)[:, None], dtype=np.float32)),
    "photo_coffee": (png, ROWS[:, :3].astype(np.uint8)),
    "pbmc68k_reduced": (h5ad, (ROWS / 7).astype(np.float32)),
    "wordllama_256": (safetensors, (ROWS / 7).astype(np.float16)),
}


def saved(file, rows):
    sparse.save_npz(file, rows) if sparse.issparse(rows) else np.savez_compressed(file, X=rows)
    with np.load(file) as stored:
        return digest_of_arrays(stored)


class Publisher:
    """Serves made-up files at the places of the real ones, and lists their digests in the registry's place."""

    def __init__(self, folder, url):
        self.folder, self.url, self.entries = folder, url, []

    def publish(self, name, contents, **changes):
        entry = replace(LISTED[name], files={file: sha256(content) for file, content in contents.items()})
        if entry.wheel:
            stem = entry.wheel.replace("-", "_").replace("==", "-")
            package, version = entry.wheel.split("==")
            about = {"METADATA": f"Metadata-Version: 2.1\nName: {package}\nVersion: {version}\n"}
            about["WHEEL"] = "Wheel-Version: 1.0\n"
            members = contents | {f"{stem}.dist-info/{key}": text for key, text in about.items()}
            folder, contents = self.folder / "simple" / package, {f"{stem}-py3-none-any.whl": zipped(members)}
        else:
            folder = self.folder / entry.repository
        folder.mkdir(parents=True, exist_ok=True)
        for file, content in contents.items():
            (folder / file).write_bytes(content)
        self.entries[:] = [*(other for other in self.entries if other.name != name), replace(entry, **changes)]
        return folder

    def publish_workload(self, name, **changes):
        write, rows = FORMATS[name]
        (file,) = LISTED[name].files
        changes = {"arrays": saved(self.folder / "expected.npz", rows)} | changes
        return self.publish(name, {file: write(rows)}, **changes) / file


@pytest.fixture
def publisher(tmp_path, monkeypatch):
    (folder := tmp_path / "served").mkdir()
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        publisher = Publisher(folder, f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(fetch, "ENTRIES", publisher.entries)
        monkeypatch.setattr(fetch, "_GITHUB", publisher.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("PIP_CONFIG_FILE", "/dev/null")
        monkeypatch.setenv("PIP_INDEX_URL", f"{publisher.url}/simple")
        for name in ("PIP_NO_CACHE_DIR", "PIP_DISABLE_PIP_VERSION_CHECK"):
            monkeypatch.setenv(name, "1")
        for name in ("PIP_EXTRA_INDEX_URL", "PIP_FIND_LINKS", "PIP_NO_INDEX", "PIP_CONSTRAINT"):
            monkeypatch.delenv(name, raising=False)
        yield publisher
        server.shutdown()


def cached():
    return sorted(file.relative_to(cache_folder()).as_posix() for file in cache_folder().rglob("*") if file.is_file())


def test_every_conversion_of_the_registry_is_tested_here():
    assert {entry.name for entry in ENTRIES if entry.conversion} == {*FORMATS, "cytof_himc"}


@pytest.mark.parametrize("name", FORMATS)
def test_a_workload_is_fetched_converted_and_found(publisher, name):
    publisher.publish_workload(name)
    with pytest.raises(MissingDataError, match=rf"{name}\.npz. Run `python -m data_prep\.fetch`"):
        workloads(cases=[(name, 2)])
    assert fetch.main([]) == 0
    (found,), rows = workloads(cases=[(name, 2)]), FORMATS[name][1]
    if sparse.issparse(rows):
        np.testing.assert_array_equal(
            found.features.toarray(), TfidfTransformer().fit_transform(rows.astype(float)).toarray()
        )
    else:
        np.testing.assert_array_equal(found.features, rows)
        assert found.features.dtype == (np.float32 if name == "wordllama_256" else np.float64)


@pytest.mark.parametrize(("fault", "cause"), [("cut", "lacks the digest"), ("gone", "404"), ("arrays", "arrays lack")])
def test_a_wrong_file_is_not_kept_and_does_not_stop_the_others(publisher, capsys, fault, cause):
    file = publisher.publish_workload("letter", **({"arrays": "0" * 64} if fault == "arrays" else {}))
    publisher.publish_workload("birch1")
    if fault == "cut":
        file.write_bytes(file.read_bytes()[:-9])
    if fault == "gone":
        file.unlink()
    assert fetch.main([]) == 1
    assert cause in capsys.readouterr().err.partition("Could not get letter.npz")[2]
    assert [name for name in cached() if "published" not in name] == ["birch1.npz"]
    assert ("published/letter.arff" in cached()) == (fault == "arrays")


def test_a_good_file_is_not_fetched_again_and_a_damaged_one_is(publisher):
    publisher.publish_workload("birch1")
    assert fetch.main([]) == 0
    shutil.rmtree(cache_folder() / "published")
    assert fetch.main(["--url", f"{publisher.url}/absent"]) == 0
    (cache_folder() / "birch1.npz").write_bytes(b"PK\x03\x04 cut short")
    assert fetch.main(["--url", f"{publisher.url}/absent"]) == 1
    assert fetch.main([]) == 0
    np.testing.assert_array_equal(workloads(cases=[("birch1", 2)])[0].features, FORMATS["birch1"][1])


def test_a_missing_wheel_or_library_is_named(publisher, monkeypatch, capsys):
    publisher.publish_workload("pbmc68k_reduced")
    publisher.publish_workload("photo_coffee", wheel="scikit-image==0.1")
    monkeypatch.setitem(sys.modules, "h5py", None)
    assert fetch.main([]) == 1
    errors = capsys.readouterr().err
    assert "pip install h5py" in errors
    assert "pip could not download scikit-image==0.1" in errors


def test_a_folder_may_hold_the_published_or_the_converted_files(publisher, tmp_path, capsys):
    (local := tmp_path / "local/deep/down").mkdir(parents=True)
    shutil.move(publisher.publish_workload("birch1"), local)
    for name in ("letter", "yeast"):
        publisher.publish_workload(name)
    saved(local / "letter.npz", FORMATS["letter"][1])
    arguments = ["--from", str(tmp_path / "local")]
    assert fetch.main(arguments) == 0
    assert "Left out yeast.npz" in capsys.readouterr().err
    assert cached() == ["birch1.npz", "letter.npz", "published/birch1.data.gz"]
    assert fetch.main(["letter", "yeast", *arguments]) == 1
    saved(local / "yeast.npz", FORMATS["yeast"][1][::-1])
    assert fetch.main(arguments) == 1
    assert "Could not get yeast.npz: its arrays lack" in capsys.readouterr().err
    assert not find("yeast.npz")


def test_a_file_without_a_download_fails_only_if_it_is_named(publisher, capsys):
    publisher.publish_workload("birch1")
    publisher.entries.append(LISTED["cytof_excerpt"])
    assert (fetch.main([]), fetch.main(["cytof_excerpt"])) == (0, 1)
    assert "has no download" in capsys.readouterr().err


@pytest.mark.parametrize(("arguments", "cause"), [(["leter"], "Valid: cytof"), (["--from", "absent"], "not a folder")])
def test_bad_arguments_are_refused(arguments, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        fetch.main(arguments)
    assert cause in capsys.readouterr().err


def test_levines_file_is_checked_by_its_git_blob_id(publisher, capsys):
    content = b"cells" * 40_000
    blob_id = subprocess.check_output(["git", "hash-object", "--stdin"], input=content).decode().strip()
    publisher.publish("cytof", {"Levine_32dim.fcs": content}, files={"Levine_32dim.fcs": blob_id})
    (publisher.folder / "cut").write_bytes(content[:500])
    (publisher.folder / "mirror").write_bytes(content)
    assert cytof.main(["--url", f"{publisher.url}/cut"]) == 1
    assert "digest" in capsys.readouterr().err
    assert cached() == []
    for arguments in ([], ["--url", f"{publisher.url}/mirror"]):
        assert cytof.main(arguments) == 0
        assert cytof.cached_file().read_bytes() == content
        cytof.cached_file().unlink()


def test_the_excerpt_serves_only_draws_that_it_can_fill_and_only_without_the_full_file():
    cells = made_up_cells()
    cells.to_csv(cache_folder() / "levine32_some.csv", index=False)
    assert "excerpt" in cytof.cytof(n=50).stand_in
    with pytest.raises(MissingDataError, match=r"data\.n is 1800"):
        cytof.cytof()
    with cytof.cached_file().open("wb") as stream:
        flowio.create_fcs(stream, np.tile(cells.to_numpy().ravel(), 3).tolist(), list(cells.columns))
    assert len(cytof.cytof().features) == 1800


def test_the_touching_cases_run_without_the_excerpt_and_say_so():
    for name in ("pbmc68k_reduced", "cluto_re0", "yeast"):
        saved(cache_folder() / f"{name}.npz", FORMATS[name][1])
    found = benchmark(cases="touching")
    assert [case.name for case in found] == ["pbmc68k_reduced", "cluto_re0", "yeast", "digits"]
    assert "levine32*.csv" in found[-1].notes[0]


def test_instances_are_fetched_by_their_own_command_too_and_then_found(publisher, tmp_path, monkeypatch):
    text = b"4 1\n0 1 5 6\n"
    publisher.publish("instances", {"iris.txt": text, "glass.zip": zipped({"glass.txt": text})})
    publisher.publish("balanced", {"iris.csv": b"2,1,2\n3\n4\n"})
    with pytest.raises(MissingDataError, match=r"python -m data_prep\.fetch"):
        benchmark()
    monkeypatch.setattr(sys, "argv", ["instances", "--url", publisher.url, "--out", str(tmp_path / "own")])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module("data_prep.instances", run_name="__main__")
    assert sorted(file.name for file in (tmp_path / "own").iterdir()) == ["glass.zip", "iris.txt"]
    assert fetch.main([]) == 0
    found = instances()
    assert [(case.name, case.n_clusters) for case in found][-2:] == [("iris", 10), ("glass", 6)]
    assert found[-1].features.ravel().tolist() == [0, 1, 5, 6]
    assert "differs from the published file" in found[0].stand_in
    assert found[0].reference_cost is None
    assert "ruspini.txt" in found[0].notes[0]
    assert [(case.name, case.features.tolist()) for case in balanced()] == [("iris", [[3], [4]])]


def test_the_himc_cells_are_fetched_and_then_found_as_a_workload_too(publisher):
    aliases = ["140Ce_Beads", *(f"1X_{name.replace('HLADR', 'HLA-DR')}" for name in himc.MARKERS[::-1])]
    gates = ["B-naive", "CD4CD8dblneg", "CD4-CM", "NKT", "NK", "CD8-EM"]
    cells = 100 * np.arange(6)[:, None, None] + np.tile(np.arange(38), (3, 1))
    files = {HIMC_FILE.format(gate): fcs(own, aliases) for gate, own in zip(gates, cells, strict=True)}
    markers = np.vstack(cells)[:, :0:-1].astype(np.float32)
    arrays = {"X": markers, "y": np.arange(18) // 3, "classes": np.array(gates), "markers": np.array(himc.MARKERS)}
    publisher.publish("cytof_himc", files, arrays=digest_of_arrays(arrays))
    with pytest.raises(MissingDataError, match=r"python -m data_prep\.fetch"):
        himc.himc()
    assert himc.main(["--url", publisher.url]) == 0
    drawn = himc.himc(n=None)
    assert drawn.labels.tolist() == np.repeat([3, 1, 0, 2], 3).tolist()
    np.testing.assert_allclose(5 * np.sinh(drawn.features[3]), 200 + np.arange(37, 0, -1))
    assert "12 of 12 HIMC cells" in drawn.stand_in
    np.testing.assert_allclose(5 * np.sinh(workloads(cases=[("cytof_himc", 28)])[0].features), markers)


@pytest.mark.parametrize(
    "change",
    [{"X": ROWS + np.eye(6, 13)}, {"X": ROWS.astype(np.float32)}, {"X": 1.0 * ROWS.reshape(13, 6)}, {"y": ROWS[1]}],
)
def test_the_digest_of_arrays_sees_values_precision_shape_and_gates(change):
    arrays = {"X": 1.0 * ROWS, "y": ROWS[0], "classes": np.array(["NK"])}
    assert digest_of_arrays(arrays | {"y": ROWS[0].astype(np.uint8)}) == digest_of_arrays(arrays)
    assert digest_of_arrays(arrays | change) != digest_of_arrays(arrays)


def test_a_file_is_found_in_its_own_folder_first_and_then_as_high_as_it_lies(tmp_path):
    for place in ("a/b/iris.csv", "z/iris.csv", "iris.csv", "balanced/iris.csv"):
        (tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / place).touch()
        assert find("balanced/iris.csv", tmp_path) == tmp_path / place
    with pytest.raises(ValueError, match="not a folder"):
        find("iris.csv", tmp_path / "absent")


def test_the_registry_has_the_digests_of_the_data_of_the_stored_results(shared_data, capsys):
    assert fetch.main(["--from", str(shared_data)]) == 0
    assert capsys.readouterr().err.splitlines() == [f"Left out Levine_32dim.fcs: it is not in {shared_data}."]
    sets = {cases: benchmark(cases=cases) for cases in ("standard", "planar", "wide")} | {"balanced": balanced()}
    assert [len(found) for found in sets.values()] == [68, 40, 21, 16]
    assert not any(case.stand_in or case.notes for found in sets.values() for case in found)
    listed = instances(path=str(shared_data / "kmeans-instances"))
    assert [case.digest() for case in listed] == [case.digest() for case in sets["standard"]]
    assert "1,800 of 59,853" in himc.himc().stand_in


@pytest.mark.parametrize("name", FORMATS)
def test_a_real_workload_in_its_published_format_converts_to_the_listed_digest(shared_data, tmp_path, name):
    entry, source = LISTED[name], shared_data / f"workloads/{name}.npz"
    rows = sparse.load_npz(source) if name.startswith("cluto") else np.load(source)["X"]
    file = tmp_path / Path(*entry.files).name
    file.write_bytes(FORMATS[name][0](rows))
    assert digest_of_arrays(getattr(conversions, entry.conversion)(file)) == entry.arrays
    if name.startswith("cluto"):  # These are written again byte for byte.
        assert [sha256(file.read_bytes())] == list(entry.files.values())


def test_the_himc_reader_and_digests_match_the_real_files(shared_data):
    with np.load(shared_data / "workloads/cytof_himc.npz") as archive:
        assert list(map(HIMC_FILE.format, archive["classes"])) == list(LISTED["cytof_himc"].files)
        assert tuple(archive["markers"]) == himc.MARKERS
        expected = archive["X"][archive["y"] == 27]
    file = shared_data / "workloads/himc_upstream" / HIMC_FILE.format("pDCs")
    assert sha256(file.read_bytes()) == LISTED["cytof_himc"].files[file.name]
    np.testing.assert_array_equal(conversions.himc_populations(file)["X"], expected)
