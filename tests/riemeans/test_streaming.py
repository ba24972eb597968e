"""Files that are too large to hold, here by a limit that is made small."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs

from riemeans.cli import streaming

X = make_blobs(3000, 4, centers=3, random_state=0)[0].astype(np.float32)


@pytest.fixture
def streamed(run, monkeypatch):
    def streamed(*arguments, **more):
        with monkeypatch.context() as patch:
            patch.setattr(streaming, "fits_in_memory", lambda *_: False)
            patch.setattr(streaming, "_BATCH_BYTES", 20_000)
            patch.setattr("core.rows.chunks.MOST_FETCHED", 0)
            return run(*arguments, **more)

    return streamed


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("rows.npy", ""),
        ("columns.npy", "--with-input"),
        ("rows.npy", "--exclude 2 --asinh 5 --standardize --exclude-rows 7 2900"),
        ("rows.parquet", "--drop-missing --weights w --standardize --normalize"),
    ],
)
def test_a_streamed_file_gives_what_a_held_one_does(run, streamed, file, options):
    np.save("rows.npy", X)
    np.save("columns.npy", np.asfortranarray(X))
    frame = pd.DataFrame(X, columns=list("abcd")).assign(name=[f"n{row}" for row in range(3000)], w=np.arange(3000) % 3)
    frame.loc[2500, "b"] = np.nan
    frame.to_parquet("rows.parquet", row_group_size=700)
    task = [file, "-k", 3, "--effort", 0.1, *options.split()]
    held = run(*task, "-o", "held.csv")
    record = streamed(*task, "-o", "streamed.csv", "--save", "model.json", "--report", "page.html")
    assert any("was streamed" in note for note in record["notes"])
    for key in ("n_samples", "n_rows_left_out", "columns_used", "sizes"):
        assert record[key] == held[key]
    assert 0 < record["lower_bound"] <= record["cost"] == pytest.approx(held["cost"], rel=1e-9)
    np.testing.assert_allclose(record["centers_in_file_units"], held["centers_in_file_units"], rtol=1e-9)
    pd.testing.assert_frame_equal(pd.read_csv("streamed.csv"), pd.read_csv("held.csv"))

    assert json.loads(Path("model.json").read_text())["proof"] is None
    again = [file, "--model", "model.json", "--drop-missing"]
    assert streamed(*again)["sizes"] == run(*again)["sizes"]
    assert "holds no proof" in run(file, "--model", "model.json", "--check", code=2)


def test_a_late_gap_is_named_and_what_needs_all_rows_is_refused(streamed):
    np.save("rows.npy", np.where(np.arange(3000)[:, None] == 2777, np.nan, X))
    assert "row 2778, column 'column 1': the value is missing" in streamed("rows.npy", "-k", 3, code=2)
    assert "not with a range of K" in streamed("rows.npy", "-k", "2:4", code=2)
