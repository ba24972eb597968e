"""The input's own columns in the output, known classes, rows of unit length, and the export to ONNX."""

import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from sklearn.preprocessing import normalize

from riemeans import RiemannianKMeans
from tests.helpers import ROOT


def test_the_input_and_the_distance_stand_beside_the_cluster(run):
    Path("rows.csv").write_text("name;distance;pay\n=a;-1,5e0;-€3\nb;-3,5;-€3\nc;;€1\nd;90,5;€7\n", encoding="utf-8")
    for name in ("out.csv", "out.xlsx"):
        run("rows.csv", "-k", 2, "--drop-missing", "-o", name, "--with-input")
    assert Path("out.csv").read_text(encoding="utf-8").splitlines() == [
        "\ufeffrow,name,input distance,pay,cluster,distance",
        "1,'=a,-1.5,-€3,0,1.0",
        "2,b,-3.5,-€3,0,1.0",
        "3,c,,€1,,",
        "4,d,90.5,€7,1,0.0",
    ]
    assert [cell.value for cell in openpyxl.load_workbook("out.xlsx").active[2]] == [1, "=a", -1.5, -3, 0, 1]


def test_known_classes_are_counted_and_not_clustered(run):
    load_iris(as_frame=True).frame.to_csv("iris.csv", index=False)
    expected = {"names": ["0", "1", "2"], "rows": [[50, 0, 0], [0, 48, 14], [0, 2, 36]]}
    record = run("iris.csv", "-k", 3, "--classes", "target", "--save", "model.json")
    assert (record["classes"], len(record["columns_used"])) == (expected, 4)
    assert run("iris.csv", "--model", "model.json", "--classes", "target")["classes"] == expected


@pytest.mark.parametrize("more", [[], ["--standardize"]])
def test_rows_of_unit_length_are_clustered_saved_and_checked(run, more):
    X = load_iris().data
    np.save("iris.npy", X)
    record = run(
        "iris.npy", "-k", 3, "--normalize", *more, "--save", "model.json", "-o", "out.csv", "--report", "page.html"
    )
    expected = RiemannianKMeans(3, random_state=0).fit(normalize((X - X.mean(axis=0)) / X.std(axis=0) if more else X))
    labels = pd.read_csv("out.csv")["cluster"]
    assert (record["cost"], record["optimal"]) == (pytest.approx(expected.inertia_), True)
    np.testing.assert_allclose(record["centers_in_file_units"], pd.DataFrame(X).groupby(labels).mean())
    assert run("iris.npy", "--model", "model.json", "--check")["confirmed"]
    np.save("longer.npy", X if more else 7 * X)
    assert run("longer.npy", "--model", "model.json")["sizes"] == record["sizes"]

    saved = json.loads(Path("model.json").read_text())
    assert saved["format_version"] == 2
    Path("model.json").write_text(json.dumps(saved | {"transform": saved["transform"] | {"normalize": False}}))
    assert not run("iris.npy", "--model", "model.json", "--check", code=1)["confirmed"]


def test_a_row_of_zeros_has_no_direction_and_roundoff_proves_nothing(run):
    np.save("rows.npy", [[0.0, 0], [1, 3], [0.1, 0.3], [5, 1]])
    record = run("rows.npy", "-k", 3, "--normalize")
    assert any("leaves row 1 at zero" in note for note in record["notes"])
    assert (record["sizes"], record["optimal"]) == ([1, 2, 1], False)


def test_abbreviations_of_a_release_still_work(run):
    np.save("rows.npy", [[0.0, 1, 1], [1, 3, 2], [9, 1, 1]])
    assert run("rows.npy", "--cl", 2, "--co=1:2", "--exc", 2, "--w", 3)["weights"] == [3, 1]


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    pytest.importorskip("skl2onnx"), pytest.importorskip("onnxruntime")
    monkeypatch.chdir(tmp_path)
    section = (ROOT / "docs/library.md").read_text().partition("### Pipelines and ONNX")[2].partition("\n#")[0]
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", section, re.DOTALL)), names)
    np.testing.assert_array_equal(names["labels"], names["pipeline"].predict(names["X"]))
