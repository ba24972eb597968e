"""Made-up delivery stops, from the first file to the late orders."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from riemeans.cli.main import main

CASES = Path(__file__).parent / "cases"
STOPS, LATE = CASES / "stops.csv", CASES / "late_orders.csv"
VANS = "--columns", "lat", "lon", "--weights", "parcel_kg", "--tol", 1


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("vans") / "vans.json"
    assert main([*map(str, (STOPS, "-k", 8, *VANS, "--max-size", 500, "--save", path))]) == 0
    return path


@pytest.fixture
def model(run, saved, capsys):
    capsys.readouterr()
    shutil.copy(saved, "vans.json")
    return json.loads(saved.read_text())


def written_loads(file):
    return np.bincount(pd.read_csv("out.csv").cluster, pd.read_csv(file).parcel_kg, 8)


def warnings(found):
    return [note for note in found["notes"] if note.startswith("Warning") and "--geographic" not in note]


def test_weights_that_leave_crumbs_get_an_answer(run):
    assert max(run(CASES / "packing.csv", "-k", 6, "--weights", "kg", "--max-size", 110, "--tol", 1)["weights"]) <= 110


def test_a_model_remembers_its_weights_limits_and_loads(run, model):
    assert (model["format_version"], model["size_limits"]["size_max"]) == (4, 500)
    assert model["loads"] == pytest.approx(np.bincount(model["proof"]["labels"], pd.read_csv(STOPS).parcel_kg))
    found = run(STOPS, "--model", "vans.json", "--max-size", 500, "-o", "out.csv")
    assert found["loads"] == pytest.approx(written_loads(STOPS))
    assert max(found["loads"]) <= 500 + 1e-9
    assert not warnings(found)


def test_the_fitted_rows_are_not_counted_twice(run, model):
    assert sum(run(STOPS, "--model", "vans.json")["loads"]) == pytest.approx(sum(model["loads"]))


def test_late_orders_show_the_loads_and_warn_of_those_that_are_over(run, model, capsys):
    found = run(LATE, "--model", "vans.json", "-o", "out.csv")
    totals = model["loads"] + written_loads(LATE)
    assert found["loads"] == pytest.approx(totals)
    assert found["over_limit"] == np.flatnonzero(totals > 500).tolist() != []
    assert re.search("over their limits.*--fill", *warnings(found))
    assert main([str(LATE), "--model", "vans.json", "--report", "page.html"]) == 0
    for text in (capsys.readouterr().out, Path("page.html").read_text(encoding="utf-8")):
        assert "total load" in text
        assert f"{totals.max():.7g}" in text


def test_late_orders_fill_the_room_that_is_left_in_two_batches(run, model):
    late, totals, name = pd.read_csv(LATE), np.array(model["loads"]), "vans.json"
    for batch, rows in enumerate([late[:25], late[25:]]):
        rows.to_csv("late.csv", index=False)
        found = run("late.csv", "--model", name, "--fill", "-o", "out.csv", "--save", name := f"{batch}.json")
        totals += written_loads("late.csv")
        assert found["loads"] == pytest.approx(totals)
        assert totals.max() <= 500 + 1e-9
        assert not warnings(found)
    assert run(STOPS, "--model", name, "--check")["confirmed"]
    assert "room that is left" in run(LATE, "--model", name, "--fill", code=2)
    assert 500 < max(run(LATE, "--model", name, "--fill", "--max-size", 520)["loads"]) <= 520 + 1e-9


def test_a_row_that_fits_exactly_is_placed(run):
    Path("first.csv").write_text("x,kg\n0.5,0.1\n1.5,0.1\n9.5,0.3\n")
    run("first.csv", "-k", 2, "--weights", "kg", "--max-size", 0.3, "--save", "vans.json")
    Path("late.csv").write_text("x,kg\n9.5,0.1\n")
    assert run("late.csv", "--model", "vans.json", "--fill")["sizes"] == [1, 0]


def test_late_rows_without_weights_fill_the_free_seats(run):
    first = run(CASES / "students.csv", "-k", 8, "--equal-sizes", "--tol", 1, "--save", "classes.json")
    Path("late.csv").write_text("maths,reading\n50,50\n")
    found = run("late.csv", "--model", "classes.json", "--fill")
    assert (found["earlier_loads"], found["loads"]) == (first["sizes"], [4] * 8)


@pytest.mark.parametrize("change", [lambda late: late.drop(columns="parcel_kg"), lambda late: late.replace(0.9, None)])
def test_weights_are_needed_only_to_keep_limits(run, model, change):
    change(pd.read_csv(LATE)).to_csv("late.csv", index=False)
    found = run("late.csv", "--model", "vans.json")
    assert found["sizes"] == run(LATE, "--model", "vans.json")["sizes"]
    assert "the loads are unknown" in warnings(found)[0]
    for option in (["--fill"], ["--max-size", 500]):
        assert "limits are on the weights in 'parcel_kg'" in run("late.csv", "--model", "vans.json", *option, code=2)


def test_the_weights_may_have_another_name(run, model):
    pd.read_csv(LATE).rename(columns={"parcel_kg": "kg"}).to_csv("late.csv", index=False)
    assert (
        run("late.csv", "--model", "vans.json", "--weights", "kg")["loads"]
        == run(LATE, "--model", "vans.json")["loads"]
    )


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda model: {"size_limits": {"size_min": None, "size_max": 460}}, "the limits"),
        (lambda model: {"size_limits": {"size_min": None, "size_max": 600}}, "the offsets"),
        (lambda model: {"offsets": [0] * 8}, "the offsets"),
        (lambda model: {"offsets": model["offsets"][::-1]}, "the offsets"),
        (lambda model: {"offsets": None}, "the offsets"),
        (lambda model: {"loads": [400] * 8}, "the loads"),
    ],
)
def test_a_check_verifies_the_limits_the_offsets_and_the_loads(run, model, change, named):
    assert run(STOPS, "--model", "vans.json", "--check")["confirmed"]
    Path("vans.json").write_text(json.dumps(model | change(model)))
    assert any(named in note for note in run(STOPS, "--model", "vans.json", "--check", code=1)["notes"])


def test_the_offsets_prove_the_value_of_the_transport_problem(run):
    run(CASES / "students.csv", "-k", 4, "--equal-sizes", "--tol", 1, "--save", "classes.json")
    model = json.loads(Path("classes.json").read_text())
    costs = cdist(pd.read_csv(CASES / "students.csv")[["maths", "reading"]], model["centers"], "sqeuclidean")
    by_row, by_cluster = np.kron(np.eye(31), np.ones(4)), np.kron(np.ones(31), np.eye(4))
    best = linprog(costs.ravel(), np.vstack([by_cluster, -by_cluster]), [8] * 4 + [-7] * 4, by_row, np.ones(31)).fun
    assert 0.97 * best <= model["proof"]["assignment_bound"] <= best * (1 + 1e-9)


def test_equal_loads_are_within_a_few_percent(run):
    loads = run(STOPS, "-k", 8, *VANS, "--equal-sizes")["weights"]
    assert max(loads) <= 1.03 * min(loads)


def test_a_range_gives_the_cost_at_each_k_that_can_hold_the_load(run):
    found = run(STOPS, "-k", "7:10", *VANS, "--max-size", 450)
    fits = found["choice"]["fits"]
    assert [fit["n_clusters"] for fit in fits] == [8, 9, 10]
    assert found["cost"] == fits[0]["cost"] > fits[1]["cost"] > fits[2]["cost"]
    assert max(found["weights"]) <= 450 + 1e-9
    assert found["notes"][0].startswith("Left out K = 7. 7 clusters of at most 450 cannot hold")


def test_a_gap_that_is_the_bounds_own_gets_no_advice_of_more_effort(run):
    found = run(CASES / "students.csv", "-k", 8, "--equal-sizes")
    assert found["gap"] > 0.05
    assert "the bound's own" in found["notes"][-1]
    assert not any("--effort" in note for note in found["notes"])


@pytest.mark.parametrize(
    "task", [["-k", 3, "--max-size", 200], ["-k", "1:2", "--max-size", 9], ["-k", 1, "--max-size", 400]]
)
def test_a_row_of_totals_is_named(run, task):
    message = run(CASES / "total_row.csv", "--weights", "parcel_kg", *task, code=2)
    assert "row 25 (Total) is the sum of the others. To leave it out, pass --exclude-rows 25" in message


def test_a_row_that_is_too_heavy_is_named_as_the_file_numbers_it(run, model):
    late = pd.read_csv(LATE)
    late.loc[6, "parcel_kg"] = 650
    late.to_csv("late.csv", index=False)
    for task in (["-k", 3, *VANS], ["--model", "vans.json"]):
        message = run("late.csv", *task, "--max-size", 500, "--exclude-rows", 1, code=2)
        assert "row 7 (A00406) weighs 650" in message


def test_the_report_under_limits_has_no_column_of_dashes(run):
    run(STOPS, "-k", 8, *VANS, "--max-size", 500, "--report", "page.html")
    page = Path("page.html").read_text(encoding="utf-8")
    assert "<th>Silhouette</th>" in page
    assert "<td>-</td>" not in page
    assert "stability" not in re.sub('base64,[^"]*', "", page).lower()
