import gzip
import io
import json
import re
import sys
import threading
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import make_blobs

from riemeans import RiemannianKMeans
from riemeans.cli import digits, progress
from riemeans.cli.main import main

TABLE = 'name,x,y\n=1+1,0,0.5\n@b,0,1.5\n\n"c, d",9,0.5\n007,9,1.5\n'


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text(TABLE)
    return tmp_path / "points.csv"


def test_it_prints_columns_sizes_cost_and_proof(table, capsys):
    assert main(["points.csv", "-k", "2"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Read 4 rows from points.csv.",
        "Skipped 1 empty row, the first at line 4.",
        "Columns used: x, y",
        "Columns left out: name (text)",
        "Warning: column 'x' holds nearly all the variance (99%), so it decides the clusters, and 1 of 2 counts for "
        "nothing. Pass --standardize, or --exclude x",
        "Cluster sizes: 2, 2",
        "Centres in the file's units:",
        "  cluster  rows  x  y",
        "        0     2  0  1",
        "        1     2  9  1",
        "The clusters are parted by x: 100%; 1 of 2 columns counts for nothing",
        "Cost (sum of squared distances to the centres): 1",
        "Proof: this clustering is optimal. No split into 2 clusters costs less.",
    ]


def test_an_open_gap_is_not_called_a_proof(table, capsys):
    np.save("noise.npy", np.random.default_rng(0).standard_normal((200, 40)))
    main(["noise.npy", "-k", "3", "--effort", "0.1"])
    assert "that is not proved" in capsys.readouterr().out


def test_json_stays_clean_beside_progress_and_files(table, capsys):
    assert main(["points.csv", "-k", "2", "--json", "-v", "--plot", "--columns", "x,y", "--standardize"]) == 0
    printed = capsys.readouterr()
    record = json.loads(printed.out)
    assert (record["cost"], record["optimal"], record["sizes"], record["columns_used"]) == (4, True, [2, 2], ["x", "y"])
    assert "done" in printed.err
    assert table.with_name("points_clusters.png").read_bytes().startswith(b"\x89PNG")


def test_copied_text_stays_text(table):
    main(["points.csv", "-k", "2", "-o", "new/labels.csv"])
    assert (
        table.parent / "new/labels.csv"
    ).read_text() == "row,name,cluster\n1,'=1+1,0\n2,'@b,0\n3,\"c, d\",1\n4,007,1\n"
    main(["points.csv", "-k", "2", "-o", "labels.xlsx"])
    cells = openpyxl.load_workbook("labels.xlsx").active["B"]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        (text, "s") for text in ("name", "=1+1", "@b", "c, d", "007")
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["points.csv", "-k", "2", "-o", "./points.csv"], "is the input file"),
        (["points.csv", "-k", "2", "-o", "link.csv"], "is the input file"),
        (["points.csv", "-k", "2", "--plot", "picture.doc"], "--plot needs"),
        (["points.csv", "-k", "5"], "number of rows, 4"),
        (["points.csv", "-k", "2", "--asinh", "0"], "cofactor"),
        (["points.csv", "-k", "2", "--columns", "name"], "'=1+1' is not a finite number"),
        (["points.csv", "-k", "2", "--report", "page.txt"], "--report needs"),
        (["points.csv", "-k", "2", "-o", "m.json", "--save", "m.json"], "-o and --save name the same file"),
        (["points.csv", "-k", "2", "-o", "points.csv/labels.csv"], "Cannot write"),
        (["points.csv", "--model", "m.json"], "Cannot read m.json"),
        (["points.csv", "--model", "points.csv"], "is not a model"),
        (["points.csv", "--labels", "y", "-k", "3"], "has 2 labels"),
        (["absent.csv", "-k", "2"], "Cannot read absent.csv"),
    ],
)
def test_a_mistake_gets_one_message_and_loses_nothing(table, arguments, cause, capsys):
    table.with_name("link.csv").symlink_to(table)
    assert main(arguments) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert table.read_text() == TABLE


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "give -k K"),
        ("-k 5:2", "must rise"),
        ("-k two", "neither a whole number nor a range"),
        ("-k 2 --check", "--check needs --model"),
        ("-k 2 --rule silhouette", "needs a range of K"),
        ("-k 2 --with-input", "needs -o"),
        ("-k 2 --exclude-rows 5:2", "rising ranges"),
        ("-k 2 --effort -1", "--effort must be"),
        ("-k 2 --tol 5", "0.01 for 1%"),
        ("-k 2 --max-time 0", "--max-time must be"),
        ("-k 2:3 --labels y", "cannot go with --labels"),
        ("--model m.json --standardize", "--standardize cannot go with --model"),
        ("--model m.json --sdp", "--sdp has no effect"),
    ],
)
def test_options_that_do_not_go_together_are_refused(arguments, cause, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["points.csv", *arguments.split()])
    assert cause in capsys.readouterr().err


def test_standard_input_may_be_compressed(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TABLE.encode()))))
    assert run("-", "-k", 2, "--plot")["cost"] == 1
    assert Path("clusters.png").exists()


def test_the_file_behind_standard_input_is_not_overwritten(run, table, monkeypatch):
    with table.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "is the input file" in run("-", "-k", 2, "-o", table, code=2)


def test_a_name_cannot_steer_the_terminal(table, capsys):
    table.write_text("x\x1b[2J,y\n1.5,2\n2.5,3\n")
    main(["points.csv", "-k", "1"])
    assert "Columns used: x [2J, y" in capsys.readouterr().out


@given(st.floats(1e-300, 1e300), st.floats(1e-9, 1))
def test_a_printed_bound_is_rounded_down_and_a_gap_up(bound, gap):
    assert bound * (1 - 1e-6) <= Fraction(digits.bound(bound)) <= Fraction(bound)
    assert Fraction(gap) <= Fraction(digits.gap(gap).removesuffix("%")) / 100 <= gap * 1.0101


def test_centres_keep_the_digits_in_which_they_differ():
    assert digits.column(np.array([1700000001.25, 1700000002.5])) == ["1700000001.25", "1700000002.5"]
    assert digits.column(np.array([1 / 3, 123456.7, 1e20])) == ["0.3333", "123457", "1e+20"]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_shows_progress(monkeypatch, is_terminal, capsys):
    written = threading.Event()

    class Stream(io.StringIO):
        def isatty(self):
            return is_terminal

        def flush(self):
            written.set()

    monkeypatch.setattr(sys, "stderr", Stream())
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with progress.clock("Reading"), progress.keeping_stages(verbose=False):
        print("A stage")
        written.wait(30 if is_terminal else 0.05)
    assert re.fullmatch(r"(\rReading: \d+ s)+\r +\r" if is_terminal else "", sys.stderr.getvalue())
    assert progress.is_wanted(verbose=False) == is_terminal
    assert not capsys.readouterr().out


def test_whole_weights_equal_repeated_rows(run):
    rows = [("0.5,1", 3), ("2.5,4", 1), ("9.5,2", 2), ("7.5,9", 1), ("90,90", 0)]
    Path("weighted.csv").write_text("x,y,n\n" + "".join(f"{row},{count}\n" for row, count in rows))
    Path("repeated.csv").write_text("x,y\n" + "".join(f"{row}\n" * count for row, count in rows))
    for task in (["-k", 2], ["-k", "2:3", "--standardize"]):
        weighted = run("weighted.csv", *task, "--weights", "n", "--save", "model.json", "--report", "page.html")
        repeated = run("repeated.csv", *task)
        assert (weighted["cost"], weighted["weights"]) == (pytest.approx(repeated["cost"]), repeated["sizes"])
        np.testing.assert_allclose(weighted["centers_in_file_units"], repeated["centers_in_file_units"])
        assert run("weighted.csv", "--model", "model.json", "--check")["cost"] == pytest.approx(repeated["cost"])


def test_a_range_gives_a_table_and_the_suggested_clustering(run, capsys):
    np.save("rows.npy", make_blobs(90, centers=[[0, 0], [9, 0], [0, 9]], random_state=0)[0])
    record = run("rows.npy", "-k", "1:5", "--plot", "elbow.svg", "--report", "page.html", "-o", "out.csv")
    fits = record["choice"]["fits"]
    assert (record["n_clusters"], record["sizes"], record["cost"]) == (3, [30] * 3, fits[2]["cost"])
    assert ([fit["n_clusters"] for fit in fits], fits[0]["silhouette"]) == ([1, 2, 3, 4, 5], None)
    assert "Proved lower bound" in Path("elbow.svg").read_text()
    assert Path("page.html").read_text(encoding="utf-8").count("<img") == 2
    main(["rows.npy", "-k", "2:4"])
    assert re.search(r"\n +3 .* optimal( +\d\.\d+){3}\n.*\nSuggested K: 3\. It costs", capsys.readouterr().out)
    assert "number of rows, 90, not 91" in run("rows.npy", "-k", "91:92", code=2)


@pytest.mark.parametrize("task", [["-k", 4], ["-k", "3:4"], ["--labels", 3]])
def test_a_tolerance_or_a_deadline_stops_short_of_a_proof(run, task):
    rows = np.random.default_rng(0).random((300, 2))
    labels = RiemannianKMeans(4, random_state=0).fit(rows).labels_
    np.save("rows.npy", np.column_stack([rows, labels]))
    arguments = ["rows.npy", *task, "--columns", "1:2"]
    assert run(*arguments)["optimal"]
    assert 1e-9 < run(*arguments, "--tol", 0.1)["gap"] <= 0.1
    assert not run(*arguments, "--max-time", 1e-6)["optimal"]
