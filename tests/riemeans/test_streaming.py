"""Tables that are too large to hold, here by limits that are made small."""

import io
import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from decimal import Decimal
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pyarrow import parquet
from sklearn.datasets import make_blobs

from data_prep.readers import read_table, select_features
from data_prep.readers.table import store
from riemeans.cli.main import main
from tests.helpers import ROOT

N = 48
X, BLOB = make_blobs(N, 4, centers=3, random_state=0)
STREAMED = "The table is large, so it was streamed through temporary files."


def but(values, rows, value):
    return [value if row in rows else own for row, own in enumerate(values)]


# Each goes wrong, or changes its look, only beyond the first batches.
COLUMNS = {
    "name": [f"n{row}" for row in range(N)],
    "counter": range(N),
    "counts_at_first": but(range(N), range(9, N), 3),
    "null_at_first": but(X[:, 2], range(30), None),
    "null_at_last": but((10 * X[:, 2]).astype(int), [40], None),
    "flag": but(BLOB == 1, [33], None),
    "vector": but(X.tolist(), [31], None),
    "empty_at_first": but(X.tolist(), range(9), []),
    "ragged": [[1.5] * (1 + (row > 20)) for row in range(N)],
    "printed": but(map(str, X.round(2).tolist()), [44], "[1.5]"),
    "offset": [Decimal(10**9) + Decimal(f"{value:.2f}") for value in X[:, 3]],
    "damaged": but((f"{value:.2f}" for value in X[:, 3]), range(15, N), "n.k."),
    "marked": but((f"{value:.2f}" for value in X[:, 3]), [41], "n.k."),
    "filled": but(X[:, 3], [29, 37], -999.0),
    "vast": but(range(0, 7 * N, 7), [39], 2**60 + 1),
    "infinite": but(X[:, 3], [35], np.inf),
}
TASKS = ["-k 3", "-k 2:3", "--labels blob", "-k 3 --classes blob"]
OPTIONS = ["--drop-missing", "--weights w", "--standardize", "--normalize", "--asinh 5", "--with-input"]
OPTIONS += ["--exclude-rows 1:8 42", "--missing=-999"]


@contextmanager
def streaming(batch_rows=7):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "_PIECE_ROWS", (batch_rows, batch_rows))
        patch.setattr(store, "_ALWAYS_FITS", 0)
        patch.setattr("riemeans.cli.main._memory_limit", lambda: 0)
        yield


def seen(*arguments):
    """The result and the written labels, or the refusal."""
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(io.StringIO()) as refusal:
        code = main([*arguments, "--json", "-o", "out.csv"])
    return refusal.getvalue() if code else json.loads(printed.getvalue()) | {"out": Path("out.csv").read_text()}


def assert_streams_as_held(*arguments, batch_rows=7):
    held = seen(*arguments)
    with streaming(batch_rows):
        streamed = seen(*arguments)
    if isinstance(held, dict):
        streamed["notes"].remove(STREAMED)
        if "--labels" in arguments:  # Their means are summed by pieces, so they may differ by roundoff.
            for key in ("centers", "centers_in_file_units", "column_shares", "variance_explained"):
                np.testing.assert_allclose(streamed.pop(key), held.pop(key), rtol=1e-6, atol=1e-12)
            if "--with-input" in arguments:
                streamed["out"], held["out"] = (
                    [*map(without_distance, r["out"].split("\n"))] for r in (streamed, held)
                )
    assert streamed == held
    return held


def without_distance(line):
    return line.rpartition(",")[0]


def write(path, names, rows=slice(0, N)):
    columns = {"x": X[:, 0], "y": X[:, 1].astype(np.float32), "blob": BLOB, "w": but(1 + BLOB, range(15), 0)}
    table = pa.table(columns | {name: list(COLUMNS[name]) for name in names})
    parquet.write_table(table[rows], path, row_group_size=20)


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(list(COLUMNS)), max_size=4, unique=True),
    st.sampled_from(TASKS),
    st.lists(st.sampled_from(OPTIONS), max_size=4, unique=True),
    st.integers(1, 20),
    st.booleans(),
)
@example(["vector", "flag", "printed", "name"], "-k 2:3", ["--drop-missing", "--weights w", "--with-input"], 5, True)
def test_a_streamed_table_gives_what_a_held_one_does(tmp_path_factory, names, task, options, batch_rows, is_folder):
    with chdir(tmp_path_factory.mktemp("streamed")):
        if is_folder:
            Path("rows").mkdir()
            write("rows/a.parquet", names, slice(0, 25)), write("rows/b.parquet", names, slice(25, N))
        else:
            write("rows", names)
        assert_streams_as_held("rows", *" ".join([task, *options]).split(), "--effort", "0.01", batch_rows=batch_rows)


@pytest.mark.parametrize(
    ("names", "options", "expected"),
    [
        (["null_at_first"], "", "30 of 48 rows are incomplete"),
        ([], "--weights w --standardize", 48),
        (["vector"], "--weights w --drop-missing", 47),
        (["ragged"], "", 48),
        (["offset"], "--columns offset", 48),
    ],
)
def test_what_changes_after_the_first_batch(run, names, options, expected):
    write("rows.parquet", names)
    result = assert_streams_as_held("rows.parquet", "-k", "3", *options.split())
    assert (
        expected in result
        if isinstance(expected, str)
        else (result["n_samples"], result["gap"] < 0.01) == (expected, True)
    )


@pytest.mark.parametrize("rows", [X, np.asfortranarray(X), X.astype(">f4"), (9 * X).astype(np.int16), X[:, 0]])
@pytest.mark.parametrize("options", ["--with-input", "--standardize --exclude-rows 7 40"])
def test_an_npy_file_streams_in_any_layout(run, rows, options):
    np.save("rows.npy", rows)
    assert assert_streams_as_held("rows.npy", "-k", "3", *options.split())["n_clusters"] == 3


def test_a_streamed_result_is_reported_saved_checked_and_applied(run):
    write("rows.parquet", ["name", "vector"])
    with streaming():
        record = run("rows.parquet", "-k", 3, "--drop-missing", "--save", "model.json", "--report", "page.html")
        assert run("rows.parquet", "--model", "model.json", "--check")["confirmed"]
    assert run("rows.parquet", "--model", "model.json", "--check")["confirmed"]
    assert assert_streams_as_held("rows.parquet", "--model", "model.json", "--drop-missing")["sizes"] == record["sizes"]
    assert "The mean silhouette is" in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("exclude", [[], [2]])
def test_a_large_matrix_is_mapped_in_its_own_precision_and_leaves_no_file(tmp_path, monkeypatch, exclude):
    np.save(tmp_path / "rows.npy", X.astype(np.float32))
    monkeypatch.setattr(store, "LARGE", 100)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    held, streamed = (
        select_features(read_table(tmp_path / "rows.npy", may_stream=may_stream), exclude=exclude).values
        for may_stream in (False, True)
    )
    assert isinstance(streamed, np.memmap) and streamed.dtype == held.dtype == np.float32
    np.testing.assert_array_equal(streamed, held)
    assert [path.name for path in tmp_path.iterdir()] == ["rows.npy"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ulimit")
@pytest.mark.parametrize("task", TASKS)
def test_nothing_is_mapped_under_a_limit_on_the_address_space(run, monkeypatch, task):
    write("rows.parquet", [])
    monkeypatch.setattr("resource.getrlimit", lambda _: (2**46, 2**46))
    monkeypatch.setattr(np.memmap, "__new__", lambda *_: pytest.fail("A file was mapped."))
    assert assert_streams_as_held("rows.parquet", *task.split())["n_samples"] == N


def test_a_disk_without_room_is_named_at_once(run, monkeypatch):
    np.save("rows.npy", X)
    monkeypatch.setattr("shutil.disk_usage", lambda _: type("Usage", (), {"free": 10}))
    with streaming():
        assert "Set TMPDIR" in run("rows.npy", "-k", 3, code=2)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
@pytest.mark.parametrize("stage", ["fitting._cluster", "label_file._mark_unless_ascii"])
def test_sigterm_leaves_no_file(tmp_path, stage):
    write(tmp_path / "rows.parquet", ["name"])
    code = (
        "import signal; from data_prep.readers.table import store; from riemeans.cli import fitting, main\n"
        "from riemeans.cli.output import label_file\n"
        f"store.LARGE = 0; {stage} = lambda *_: signal.raise_signal(signal.SIGTERM)\n"
        "main.main('rows.parquet -k 3 --tol 1 -o out.csv'.split())"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    ended = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment)
    assert ended.returncode in (-signal.SIGTERM, 128 + signal.SIGTERM)
    assert [path.name for path in tmp_path.iterdir()] == ["rows.parquet"]
