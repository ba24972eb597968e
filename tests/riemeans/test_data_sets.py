"""Folders and lists of files as one table, and Parquet as output."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs

X = make_blobs(30, 2, centers=3, random_state=0)[0].round(3)
FRAME = pd.DataFrame(X, columns=["x", "y"]).assign(name=[f"={row:03}" for row in range(30)])


@pytest.fixture
def whole(run):
    """The result for one file. The same rows are also in a folder, whose last part has no rows."""
    FRAME.to_parquet("whole.parquet")
    Path("set").mkdir()
    for place in (2, 0, 3, 1):
        FRAME[10 * place : 10 * place + 10].to_parquet(f"set/part-{place}.parquet", index=False)
    for litter in ("_SUCCESS", ".part-0.parquet.crc"):
        Path("set", litter).touch()
    return run("whole.parquet", "-k", 3, "-o", "whole.csv")


def test_a_folder_is_one_table_and_the_output_names_each_rows_file(run, whole):
    Path("set/README.md").write_text("About these rows.")
    record = run("set", "-k", 3, "-o", "labels.parquet")
    assert record | {"notes": []} == whole | {"notes": []}
    assert "Passed over what is not Parquet: README.md." in record["notes"]
    labels = pd.read_parquet("labels.parquet")
    assert list(labels) == ["row", "file", "row in file", "name", "cluster"]
    assert labels.iloc[12, :4].tolist() == [13, "part-1.parquet", 3, "=012"]
    assert labels.cluster.tolist() == pd.read_csv("whole.csv").cluster.tolist()


def test_a_folder_may_be_the_current_one_or_have_a_name_like_litter(run, whole, monkeypatch):
    monkeypatch.chdir(Path("set").rename("_set"))
    assert run(".", "-k", 3, "-o", "labels.csv")["cost"] == run("../_set", "-k", 3)["cost"] == whole["cost"]


def test_keys_of_folders_are_columns_that_are_not_clustered(run, whole):
    FRAME.assign(year=np.repeat([2020, 2021], 15), site="a/b").to_parquet("keyed", partition_cols=["year", "site"])
    record = run("keyed", "-k", 3, "--classes", "year", "-o", "labels.csv")
    assert (record["cost"], record["classes"]["names"]) == (whole["cost"], ["2020", "2021"])
    assert {"name": "site", "reason": "a partition key"} in record["columns_left_out"]
    assert pd.read_csv("labels.csv").loc[20, ["year", "site"]].tolist() == [2021, "a/b"]
    assert run("keyed", "-k", 2, "--columns", "year")["centers"] == [[2020], [2021]]


def test_files_of_any_formats_are_joined_by_name_in_the_order_given(run, whole):
    FRAME[:10].to_csv("z.csv", index=False)
    FRAME[20:][["name", "y", "x"]].to_excel("a.xlsx", index=False)
    files = ["z.csv", "set/part-1.parquet", "a.xlsx"]
    assert run(*files, "-k", 3, "-o", "labels.csv", "--save", "model.json")["centers"] == whole["centers"]
    assert pd.read_csv("labels.csv").file.tolist() == np.repeat(files, 10).tolist()
    assert run("whole.parquet", "--model", "model.json", "--check")["confirmed"]
    FRAME[:10].assign(y=[1.5, None] * 5).to_csv("z.csv", index=False)
    assert "row 12 (line 3 of z.csv), column 'y'" in run("a.xlsx", "z.csv", "-k", 3, code=2)


def test_a_long_and_a_short_text_file(run):
    rows = pd.DataFrame(np.random.default_rng(0).random((1300, 2)).round(4), columns=["x", "y"])
    for name, part in (("a.csv", rows[:1200]), ("b.csv", rows[1200:])):
        part.to_csv(name, index=False, sep=";", decimal=",")
    run("a.csv", "b.csv", "-k", 1, "-o", "labels.csv", "--with-input")
    pd.testing.assert_frame_equal(pd.read_csv("labels.csv")[["x", "y"]], rows)
    rows.to_csv("c.csv", index=False)
    assert "b.csv has decimal commas, and c.csv does not" in run("b.csv", "c.csv", "-k", 1, code=2)


@pytest.mark.parametrize(
    ("damage", "arguments", "cause"),
    [
        (lambda: FRAME.rename(columns={"y": "z"}).to_parquet("set/b.parquet"), "set", "lacks 'z' and also has 'y'"),
        (lambda: FRAME[["x", "name"]].to_parquet("set/q.parquet"), "set", "q.parquet lacks 'y'"),
        (lambda: Path("set/q.parquet").touch(), "set", "q.parquet is empty"),
        (lambda: Path("set/_delta_log").mkdir(), "set", "a Delta table"),
        (lambda: Path("none").mkdir(), "none", "a folder without Parquet files"),
        (lambda: None, "set set/part-1.parquet", "is given twice"),
        (lambda: None, "set -o set/labels.parquet", "lies in the input folder"),
        (lambda: None, "set whole.parquet -o whole.parquet", "is the input file"),
    ],
)
def test_what_is_wrong_with_a_data_set_is_named(run, whole, damage, arguments, cause):
    damage()
    assert cause in run(*arguments.split(), "-k", 3, code=2)


@pytest.mark.parametrize("name", ["rows.parquet", "rows.csv"])
def test_parquet_output_has_types_and_nulls(run, name):
    frame = FRAME.assign(x=FRAME.x.mask(FRAME.index == 4), id=2**60 + np.arange(30))
    getattr(frame, f"to_{name[5:]}")(name, index=False)
    run(name, "-k", 3, "--drop-missing", "--with-input", "-o", "labels.parquet")
    labels = pd.read_parquet("labels.parquet", dtype_backend="numpy_nullable")
    assert (labels.cluster.dtype, labels.cluster.isna().tolist()) == ("Int64", frame.x.isna().tolist())
    assert (labels.y.tolist(), labels.name.tolist()) == (frame.y.tolist(), frame.name.tolist())
    assert list(map(int, labels.id)) == frame.id.tolist()


def test_parquet_output_keeps_a_damaged_column_as_text(run):
    FRAME.assign(z=["n.k.", *["1.5"] * 29]).to_csv("rows.csv", index=False)
    run("rows.csv", "-k", 3, "--exclude", "z", "--with-input", "-o", "labels.parquet")
    assert pd.read_parquet("labels.parquet").z[:2].tolist() == ["n.k.", "1.5"]


def test_an_unknown_ending_gets_a_note(run, whole):
    assert "labels.feather is written as CSV text" in run("whole.parquet", "-k", 3, "-o", "labels.feather")["notes"][-1]
    assert Path("labels.feather").read_text() == Path("whole.csv").read_text()
