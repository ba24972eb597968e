"""--equal-sizes, --min-size and --max-size."""

import doctest
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from riemeans.cli.main import main
from riemeans.cli.options import make_parser, parse
from tests.helpers import ROOT


@pytest.fixture
def frame(run):
    rng = np.random.default_rng(0)
    values = np.repeat([[0, 0], [9, 0], [0, 9]], [14, 10, 6], axis=0) + rng.standard_normal((30, 2))
    frame = pd.DataFrame(values, columns=["a", "b"])
    frame.to_csv("rows.csv", index=False)
    return frame


def test_equal_sizes_are_saved_applied_and_checked(run, frame):
    free, found = run("rows.csv", "-k", 3), run("rows.csv", "-k", 3, "--equal-sizes", "--save", "model.json")
    assert (found["sizes"], found["size_limits"]) == ([10, 10, 10], {"size_min": 10, "size_max": 10})
    assert found["cost_without_limits"] == pytest.approx(free["cost"])
    assert free["cost"] < found["lower_bound"] <= found["cost"]
    assert "size_limits" not in free

    assigned = run("rows.csv", "--model", "model.json")
    assert (assigned["sizes"], assigned["cost"]) == ([10, 10, 10], pytest.approx(found["cost"]))
    frame[:12].to_csv("new.csv", index=False)
    assert run("new.csv", "--model", "model.json", "--equal-sizes")["sizes"] == [4, 4, 4]
    assert run("rows.csv", "--model", "model.json", "--check")["confirmed"]

    model = json.loads(Path("model.json").read_text())
    assert model["format_version"] == 4
    Path("model.json").write_text(json.dumps(model | {"size_limits": {"size_min": None, "size_max": 20}}))
    assert not run("rows.csv", "--model", "model.json", "--check", code=1)["confirmed"]
    Path("model.json").write_text(json.dumps(model | {"offsets": [0]}))
    assert "damaged model" in run("rows.csv", "--model", "model.json", code=2)


def test_the_output_and_the_report_say_what_the_limits_cost(frame, capsys):
    assert main(["rows.csv", "-k", "3", "--max-size", "11", "--tol", "0.05", "--report", "page.html"]) == 0
    for text in (capsys.readouterr().out, Path("page.html").read_text(encoding="utf-8")):
        assert re.search(r"at most 11 rows\. The best clustering found without them costs [\d.]+, so they add", text)
        assert "3 clusters within the limits" in text


def test_weights_make_the_limits_capacities(run, frame):
    frame.assign(load=np.linspace(1, 3, 30)).to_csv("rows.csv", index=False)
    common = "rows.csv", "-k", 3, "--weights", "load", "--tol", 1
    assert max(run(*common, "--max-size", 20.5)["weights"]) <= 20.5
    assert run(*common, "--equal-sizes")["weights"] == pytest.approx([20] * 3, abs=3)


def test_another_tools_labels_are_bounded_within_the_limits(run, frame):
    frame.assign(team=np.repeat(["x", "y", "z"], 10)).to_csv("rows.csv", index=False)
    found = run("rows.csv", "--labels", "team", "--equal-sizes", "--tol", 0.5)
    assert found["cost_without_limits"] < found["lower_bound"] <= found["cost"]
    assert "3 clusters of at most 9 cannot hold 30 rows" in run("rows.csv", "--labels", "team", "--max-size", 9, code=2)
    frame.assign(team=np.repeat(["x", "y"], [18, 12])).to_csv("rows.csv", index=False)
    assert "cluster x has a size of 18" in run("rows.csv", "--labels", "team", "--max-size", 16, code=2)


def test_another_tools_totals_count_as_equal_within_one_heaviest_row(run, frame):
    frame.assign(team=[*"xyz"] * 10, load=[3, *[1] * 29]).to_csv("rows.csv", index=False)
    assert run("rows.csv", "--labels", "team", "--weights", "load", "--equal-sizes", "--tol", 1)["loads"] == [
        12,
        10,
        10,
    ]


def test_each_cluster_may_have_its_own_limits(run, frame, capsys):
    found = run("rows.csv", "-k", 3, "--max-size", "6,14,10", "--save", "model.json", "--tol", 0.5)
    assert (found["sizes"], found["size_limits"]["size_max"]) == ([6, 14, 10], [6, 14, 10])
    assert run("rows.csv", "--model", "model.json", "--check")["confirmed"]
    assert run("rows.csv", "--model", "model.json", "--min-size", "20,5,5")["sizes"] == [20, 5, 5]
    assert "one for each of the 3 clusters" in run("rows.csv", "-k", 3, "--max-size", "1,000", code=2)
    assert main(["rows.csv", "-k", "3", "--min-size", "2,2,20", "--max-size", "25", "--tol", "1"]) == 0
    assert "the clusters have at least 2, 2, 20 and at most 25 rows" in capsys.readouterr().out


def test_a_range_of_k_leaves_out_those_that_cannot_keep_the_limits(run, frame):
    found = run("rows.csv", "-k", "1:6", "--min-size", 6, "--max-size", 15, "--tol", 1, "--report", "page.html")
    assert [fit["n_clusters"] for fit in found["choice"]["fits"]] == [2, 3, 4, 5]
    assert (found["n_clusters"], found["sizes"]) == (2, [15, 15])
    assert re.match(r"Left out K = 1, 6\. .*cannot hold.*cannot be filled", found["notes"][0])
    assert "cost ratio" not in Path("page.html").read_text(encoding="utf-8")
    assert run("rows.csv", "-k", "2:4", "--max-size", 15, "--tol", 1, "--rule", "silhouette")["n_clusters"] == 3
    assert run("rows.csv", "-k", "2:4", "--equal-sizes", "--tol", 1)["sizes"] == [10, 10, 10]
    assert "No K from 2 to 3 keeps the limits" in run("rows.csv", "-k", "2:3", "--max-size", 5, code=2)


@pytest.mark.parametrize("task", [["-k", 3], ["-k", "2:3"], ["-k", 3, "--equal-sizes"], ["--labels", "team"]])
def test_no_bound_is_sought_or_advised_without_a_certificate(run, task):
    rows = pd.DataFrame(np.random.default_rng(0).random((60, 3)), columns=[*"abc"])
    rows.assign(team=[*"xyz"] * 20).to_csv("rows.csv", index=False)
    found = run("rows.csv", *task, "--certificate", "none")
    assert not found["optimal"]
    assert not any("tighten" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-k 2:4 --max-size 5,9", "needs one K"),
        ("-k 2:4 --equal-sizes --rule evidence", "cannot go with --rule evidence"),
        ("-k 2 --max-size 5,", "a list such as"),
        ("-k 2 --fill", "needs --model"),
        ("--model m.json --fill --equal-sizes", "Give the new limit with --max-size"),
        ("--model m.json --save n.json", "unless --fill"),
        ("-k 2 --certificate none --sdp", "cannot go with --certificate none"),
        ("-k 2 --certificate none --tol 0.1", "seeks no bound"),
        ("-k 2 --equal-sizes --min-size 3", "cannot go with --equal-sizes"),
        ("--model m.json --check --max-size 3", "takes the saved limits"),
        ("-k 2 --max-size nan", "not a finite number"),
    ],
)
def test_options_that_cannot_apply_are_refused(arguments, cause, capsys):
    with pytest.raises(SystemExit):
        main(["rows.csv", *arguments.split()])
    assert cause in capsys.readouterr().err


def test_released_abbreviations_keep_their_meaning():
    options = parse(make_parser(), ["rows.csv", "-k", "2", "--max", "5", "--mi", "x"])
    assert (options.max_time, options.missing, options.max_size) == (5, ["x"], None)


def test_the_manuals_examples():
    failed, attempted = doctest.testfile(str(ROOT / "docs/sizes.md"), module_relative=False)
    assert attempted
    assert not failed
